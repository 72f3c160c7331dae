"""Cells that can be read in two ways: a dash, a number like 20240131, and a long time in xls."""

import datetime
from decimal import Decimal

import numpy as np
import pytest
import xlwt

from momhist.errors import InputError, InputTypeError
from tests.momhist.cli.running import run
from tests.momhist.reading.test_formats import npy, saved
from tests.momhist.reading.test_text import decimals, of, refusal_of

CHANGES = "month;change\nMay;+0.4\nJune;-\nJuly;-0.2\n"


def test_a_dash_gets_both_readings():
    assert refusal_of(CHANGES).endswith(
        'Add --missing "-" if it means no value, or --read-as "-=0" if it means zero.'
    )
    assert list(of(CHANGES, missing="-")) == decimals("0.4 -0.2")
    column = of(CHANGES, read_as={"-": 0})
    assert (list(column), column.missing) == (decimals("0.4 0 -0.2"), 0)


@pytest.mark.parametrize("words", [["--read-as", "-=0"], ["--read-as=-=0"]])
def test_the_command_takes_its_own_advice_on_a_dash(words, tmp_path):
    (file := tmp_path / "changes.csv").write_text(CHANGES)
    assert "3 values" in run("bins", str(file), *words).out


@pytest.mark.parametrize("number", [0.125, "0.125", Decimal("0.125"), "125e-3"])
@pytest.mark.parametrize("form", ["{},5", "{}.5", "{},5 %"])
def test_a_mark_takes_its_number_exactly_in_any_notation_of_the_column(number, form):
    text = f"day;rain\na;{form.format(1)}\nb;trace\nc;{form.format(2)}\nd;trace"
    assert list(of(text, read_as={"trace": number})) == decimals("1.5 0.125 2.5 0.125")


def test_a_mark_may_fill_the_first_rows_and_the_weights():
    text = "x,n\n" + "nil,nil\n" * 300 + "2.5,3\n"
    column = of(text, "x", weights="n", read_as={"nil": 0})
    assert (list(column), column.weights.tolist()) == ([0] * 300 + [2.5], [0] * 300 + [3])


@pytest.mark.parametrize(
    ("options", "problem"),
    [
        ({"read_as": {"-": "none"}}, "Give a mark that is no number, and a number"),
        ({"read_as": {"-": float("nan")}}, "Give a mark that is no number, and a number"),
        ({"read_as": {"0.4": 0}}, "Give a mark that is no number, and a number"),
        ({"read_as": {"-": 0}, "missing": "-"}, "Give it to one of them"),
        ({"read_as": "-"}, "takes marks and numbers"),
    ],
)
def test_an_unusable_reading_of_a_mark_is_refused(options, problem):
    with pytest.raises((InputError, InputTypeError), match=problem):
        of(CHANGES, **options)


def test_a_first_row_of_dashes_may_be_units():
    assert refusal_of("x,y\n-,-\n1.5,2\n2.5,3", "x").endswith("gives units, add --skip-row 2.")


def test_a_dash_among_dates_is_never_zero():
    text = "site,day\na,2020-01-01\nb,-\nc,2020-01-03"
    assert "--read-as" not in refusal_of(text)
    assert "is among dates" in refusal_of(text, read_as={"-": 0})


@pytest.mark.parametrize(
    ("numbers", "dates"),
    [
        ([20240131, 20240201, 20240229], ["2024-01-31", "2024-02-01", "2024-02-29"]),
        ([192607, 202412], ["1926-07-01", "2024-12-01"]),
        ([2024013123, 2024020100], ["2024-01-31T23:00", "2024-02-01T00:00"]),
        ([20240131235958, 19690201000001], ["2024-01-31T23:59:58", "1969-02-01T00:00:01"]),
    ],
)
def test_numbers_that_look_like_dates_get_a_note_whose_advice_works(numbers, dates):
    for content in "day\nNA\n" + "\n".join(map(str, numbers)), npy(np.array(numbers)).read():
        assert list(of(content)) == numbers
        assert of(content).notes[0].endswith('To read them so, add date_order="ymd".')
        assert list(of(content, date_order="ymd")) == list(map(np.datetime64, dates))


@pytest.mark.parametrize("order", [None, "ymd"])
@pytest.mark.parametrize("text", ["20240131\n20245500\n19990000", "10000101\n30000101"])
def test_other_numbers_of_eight_digits_stay_numbers(text, order):
    column = of(text, date_order=order)
    assert (list(column), column.notes) == (decimals(text), ())


def test_a_number_among_such_dates_that_is_no_date_is_refused():
    text = "day\n20230227\n20230228\n20230229"
    assert 'row 4, column "day": "20230229" is not a real' in refusal_of(text, date_order="ymd")
    assert len(of(text, date_order="ymd", missing=20230229)) == 2


def clocks_in_xls(hours, *, from_1904=False):
    book = xlwt.Workbook()
    book.dates_1904 = from_1904
    sheet, clock = book.add_sheet("data"), xlwt.easyxf(num_format_str="h:mm")
    sheet.write(0, 0, "time")
    sheet.write(0, 1, "laps")
    for row, length in enumerate(hours, 1):
        sheet.write(row, 0, length / 24, clock)
        sheet.write(row, 1, row)
    return saved(book.save).read()


@pytest.mark.parametrize("from_1904", [False, True])
def test_long_times_among_short_ones_in_xls_are_durations(from_1904):
    hours = [3.5, 24, 26.25, 1000]
    column = of(clocks_in_xls(hours, from_1904=from_1904), "time")
    assert column.values.tolist() == [datetime.timedelta(hours=length) for length in hours]


def test_long_times_alone_in_xls_get_a_note_in_their_own_column():
    content = clocks_in_xls([25, 26.5, 30])
    assert "may be times of 24 hours or more" in of(content, "time").notes[0]
    assert of(content, "laps").notes == ()
