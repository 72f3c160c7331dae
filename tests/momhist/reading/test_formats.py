"""Workbooks, JSON, npy and Parquet, written by the libraries that people use."""

import datetime
import io
import struct
import sys
from contextlib import ExitStack
from decimal import Decimal

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlwt

from momhist.errors import InputError, LimitError
from momhist.reading import read

ROWS = [["name", "x"], ["a", 1.234], ["b", -2], ["c", 0.1]]
EXPECTED = [Decimal("1.234"), -2, Decimal("0.1")]
JULIAN_1970 = 2_440_588


def saved(save):
    stream = io.BytesIO()
    save(stream)
    return io.BytesIO(stream.getvalue())


def xlsx(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def xls(data):
    book = xlwt.Workbook()
    sheet = book.add_sheet("data")
    for number, row in enumerate(data):
        for index, value in enumerate(row):
            sheet.write(number, index, value)
    return saved(book.save)


def ods(data):
    frame = pd.DataFrame(data[1:], columns=data[0])
    return saved(lambda stream: frame.to_excel(stream, engine="odf", index=False))


def npy(array):
    return saved(lambda stream: np.save(stream, array))


def parquet(**columns):
    return saved(lambda stream: pq.write_table(pa.table(columns), stream))


@pytest.mark.parametrize("workbook", [xlsx, xls, ods])
def test_a_cell_is_read_as_its_shortest_decimal(workbook):
    assert list(read(workbook(data=ROWS))) == EXPECTED


def test_a_number_typed_as_text_does_not_change_the_real_ones():
    assert list(read(xlsx(data=[["x"], [1.234], ["2,5"]]))) == [Decimal("1.234"), Decimal("2.5")]


def test_a_table_may_start_anywhere_under_a_title():
    rows = [[], [None, "Sales in 2020"], [], *([None, *row] for row in ROWS)]
    assert list(read(xlsx(notes=[["Read me"]], data=rows), "X")) == EXPECTED


def test_several_sheets_with_data_need_the_option():
    sheets = {"old": [[1], [2]], "New data": ROWS}
    with pytest.raises(InputError, match='sheet one of: "old", "New data"'):
        read(xlsx(**sheets))
    assert list(read(xlsx(**sheets), sheet="new data")) == EXPECTED
    assert list(read(xlsx(**sheets), sheet=2)) == [1, 2]


@pytest.mark.parametrize(
    ("value", "text"), [("#DIV/0!", "#DIV/0!"), ("=A2+A3", "=A2+A3"), (True, "True")]
)
def test_a_broken_cell_is_not_taken_for_an_empty_one(value, text):
    with pytest.raises(InputError) as refusal:
        read(xlsx(data=[["x"], [1], [2], [value]]))
    assert f'row 4, column "x": "{text}"' in str(refusal.value)


def test_gaps_in_a_lone_column_are_counted():
    assert read(xlsx(data=[["x"], [1], [None], ["#N/A"], [2]])).missing == 2


def test_dates_and_durations_in_a_sheet_keep_their_type():
    day, long = datetime.datetime(2020, 3, 4, 5, 6), datetime.timedelta(hours=30)
    rows = [["when", "long"], [day, long], [day.date(), datetime.time(1)]]
    assert list(read(xlsx(data=rows), 1)) == [np.datetime64(day), np.datetime64("2020-03-04")]
    assert list(read(xlsx(data=rows), 2)) == [np.timedelta64(30, "h"), np.timedelta64(1, "h")]


def formatted(days, number_format, epoch=None):
    book = openpyxl.Workbook()
    book.epoch = epoch or book.epoch
    for row, value in enumerate(days, 1):
        book.active.cell(row, 1, value).number_format = number_format
    return saved(book.save)


@pytest.mark.parametrize("epoch", [None, datetime.datetime(1904, 1, 1)])
@pytest.mark.parametrize("number_format", ["h:mm", "h:mm:ss", "mm:ss", '[$-409]hh:mm" today"'])
@pytest.mark.parametrize("days", [[1.0, 1.25, 1.5], [0.5, 59.5, 60.5, 400]])
def test_times_of_a_day_or_more_are_durations(days, number_format, epoch):
    expected = [np.timedelta64(int(24 * day), "h") for day in days]
    assert list(read(formatted(days, number_format, epoch))) == expected


def test_dates_stay_dates_in_1900_and_where_only_their_time_is_shown():
    assert read(formatted([1.5, 2.5], "yyyy-mm-dd h:mm"))[0] == np.datetime64("1900-01-01T12")
    assert read(formatted([43831.5, 43832], "h:mm"))[0] == np.datetime64("2020-01-01T12")


@pytest.mark.parametrize("version", [114, 117, 118])
def test_a_stata_file_is_named_and_the_advice_converts_it(version, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pd.DataFrame({"x": [1.5, 2]}).to_stata("survey", version=version, write_index=False)
    with pytest.raises(InputError, match="is a Stata file") as refusal:
        read("survey")
    code = str(refusal.value).partition("in Python with ")[2].removesuffix(".")
    exec(code, {"pandas": pd, "path": "survey"})
    assert list(read("data.csv")) == [1.5, 2]


@pytest.mark.parametrize(
    ("start", "name"),
    [
        (b"$FL2@(#) SPSS DATA FILE", "an SPSS file.*read_spss"),
        (b"$FL3@(#) IBM SPSS STATISTICS", "an SPSS file.*read_spss"),
        (bytes(12) + bytes.fromhex("c2ea8160b31411cf"), "a SAS file.*sas7bdat"),
        (b"HEADER RECORD*******LIBRARY HEADER RECORD", "a SAS transport file.*xport"),
        (b"RDX3\nX\n", "an R data file.*read_r"),
    ],
)
def test_the_files_of_other_statistical_programs_are_named(start, name):
    with pytest.raises(InputError, match=name):
        read(io.BytesIO(start + bytes(range(256))))


def test_a_stray_cell_in_the_far_corner_is_refused_before_it_fills_the_memory():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    with pytest.raises(LimitError, match="1,048,576 rows"):
        read(saved(book.save))


@pytest.mark.parametrize(
    "text",
    [
        "[1.234, -2, 1e-1]",
        '["1.234", "-2", 0.1]',
        '{"unit": "mm", "tags": ["a"], "x": [1.234, -2, 0.1]}',
        '{"a": 1.234, "b": -2, "c": 0.1}',
        '[["name", "x"], ["a", 1.234], ["b", -2], ["c", 0.1]]',
        '{"count": 3, "result": {"rows": [{"x": 1.234}, {"x": -2}, {"x": 0.1}]}}',
        '{"m": {"x": 1.234}}\n\n{"m": {"x": -2}, "ok": true}\n{"m": {"x": 0.1}}\n',
        '// by hand\n[{"x": 1.234, "u": "a//b,]"}, /* odd */ {"x": -2,}, {"x": 0.1},\n]',
    ],
)
def test_json_is_read_in_its_usual_layouts(text):
    column = read(io.StringIO(text))
    assert (list(column), column.missing) == (EXPECTED, 0)


@pytest.mark.parametrize("orient", ["columns", "index", "records", "split", "table"])
def test_json_from_pandas_is_read(orient):
    text = pd.DataFrame(ROWS[1:], columns=ROWS[0]).to_json(orient=orient)
    assert list(read(io.StringIO(text), "x")) == EXPECTED


def test_json_numbers_keep_all_their_digits():
    column = read(io.StringIO('[{"x": 0.10000000000000000001}, {"x": null}, {}, {"x": NaN}]'))
    assert (list(column), column.missing) == ([Decimal("0.10000000000000000001")], 3)


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("[1, 2, true]", 'row 3, column 1: "true"'),
        ("[1, 2, [3]]", "row 3"),
        ("[1, 2, 3", "not valid JSON"),
        ("[1, 2,, 3]", "not valid JSON"),
        ('[{"x": 1, "x": 2}]', "twice"),
        ('{"a": [{"x": 1}], "b": [{"x": 2}]}', "sheet one of"),
        ('{"a": [1, 2], "b": [{"x": 2}, {"x": 3}]}', "sheet one of"),
        ("[" * 500_000, "nested too deeply"),
    ],
    ids=lambda text: text[:20],
)
def test_faulty_or_unclear_json_is_refused(text, problem):
    with pytest.raises(InputError, match=problem):
        read(io.StringIO(text))


def test_npy_floats_keep_their_own_type():
    column = read(npy(np.array([0.1, np.nan, 2.5, -999], ">f4")), missing=["-999"])
    assert column.values.dtype == np.float32
    assert (list(column), column.missing) == ([np.float32(0.1), 2.5], 2)


def test_npy_tables_have_columns():
    assert list(read(npy(np.array([[1, 2**64 - 1], [3, 4]], np.uint64)), 2)) == [2**64 - 1, 4]
    column = read(npy(np.array([(1.5, 2), (2.5, 3)], [("x", "f8"), ("n", "f4")])), weights="n")
    assert (list(column), column.weights.tolist()) == ([1.5, 2.5], [2, 3])


@pytest.mark.parametrize(
    "array", [np.array([1, None]), np.zeros((2, 2, 2)), np.array([1, np.inf]), np.array([1j, 2])]
)
def test_an_npy_that_is_no_sample_is_refused(array):
    with pytest.raises(InputError):
        read(npy(array))


@pytest.mark.parametrize(
    "values",
    [
        [2**62 + 1, None, 3],
        [Decimal("1.234"), None, Decimal("12345678901234567890.500")],
        [0.25, None, 0.5],
        [datetime.datetime(2020, 1, 2, 3), None, datetime.datetime(2021, 1, 1)],
        [datetime.date(2020, 1, 2), None, datetime.date(2021, 1, 1)],
    ],
)
def test_parquet_values_survive_their_nulls(values):
    column = read(parquet(name=["a", "b", "c"], x=values))
    assert (list(column), column.missing) == ([values[0], values[2]], 1)


def int96(*times, writer=b"parquet-mr ", round_down=True):
    """Return a file of INT96 times and a null. Each time is a date and its added nanoseconds."""
    stand_ins = np.arange(1, len(times) + 1) * 7777
    table = pa.table({"x": pa.array([*stand_ins.tolist(), None], pa.timestamp("ns"))})
    plain = {"compression": "none", "use_dictionary": False, "flavor": "spark"}
    content = saved(lambda stream: pq.write_table(table, stream, **plain)).getvalue()
    for stand_in, (date, nanoseconds) in zip(stand_ins, times, strict=True):
        day = int(np.datetime64(date, "D").astype(int))
        if day < 0 < nanoseconds and not round_down:
            day, nanoseconds = day + 1, nanoseconds - 86_400 * 10**9
        old, new = (stand_in, JULIAN_1970), (nanoseconds, JULIAN_1970 + day)
        content = content.replace(struct.pack("<qi", *old), struct.pack("<qi", *new))
    return io.BytesIO(content.replace(b"parquet-cpp", writer))


@pytest.mark.parametrize(
    "written",
    [{}, {"writer": b"parquet-cpp"}, {"writer": b"parquet-cpp", "round_down": False}],
    ids=["Spark", "Arrow", "older Arrow"],
)
@pytest.mark.parametrize(
    ("times", "expected"),
    [
        ([("9999-12-31", 0), ("2500-01-02", 0)], ["9999-12-31", "2500-01-02"]),
        (
            [("0001-01-01", 1000), ("1960-01-01", 10**9)],
            ["0001-01-01T00:00:00.000001", "1960-01-01T00:00:01"],
        ),
        ([("1960-01-01", 10**9), ("2020-01-01", 0)], ["1960-01-01T00:00:01", "2020-01-01"]),
        ([("1969-12-31", 1), ("2261-01-01", 0)], ["1969-12-31T00:00:00.000000001", "2261-01-01"]),
    ],
)
def test_int96_times_keep_their_year_and_their_last_digit(times, expected, written):
    column = read(int96(*times, **written))
    # As text, since numpy would wrap both sides around to compare them.
    assert [time.rstrip("0:.T") for time in map(str, column)] == expected
    assert column.missing == 1


def test_int96_times_that_no_unit_holds_are_refused():
    with pytest.raises(InputError, match=r'^the input, column "x": times to the nanosecond'):
        read(int96(("9999-12-31", 1)))


def test_parquet_times_of_day_keep_their_nanoseconds():
    ticks = [1, None, 86_399_999_999_999]
    column = read(parquet(x=pa.array(ticks, "time64[ns]")))
    assert list(column) == [np.timedelta64(ticks[0], "ns"), np.timedelta64(ticks[2], "ns")]


def test_a_frames_unnamed_index_is_data_only_on_request():
    frame = pd.DataFrame({"x": [0.5, 2]}, index=pd.MultiIndex.from_tuples([(1, 5), (2, 7)]))
    assert list(read(saved(frame.to_parquet))) == [0.5, 2]
    assert list(read(saved(frame.to_parquet), "__index_level_1__")) == [5, 7]


@pytest.mark.parametrize("pandas_loaded", [True, False])
def test_periods_are_not_read_as_their_serial_numbers(pandas_loaded):
    frame = pd.DataFrame({"month": pd.period_range("2020-01", periods=2, freq="M"), "x": [3, 4]})
    content = saved(frame.to_parquet).getvalue()
    periods = pq.read_schema(io.BytesIO(content)).field("month").type
    with ExitStack() as restoring:
        if not pandas_loaded:
            pa.unregister_extension_type(periods.extension_name)
            restoring.callback(pa.register_extension_type, periods)
        assert list(read(io.BytesIO(content))) == [3, 4]
        with pytest.raises(InputError, match="to_timestamp"):
            read(io.BytesIO(content), "month")


def test_a_type_that_pyarrow_lacks_is_not_called_damage():
    frame = pl.DataFrame({"x": pl.Series([1, 2], dtype=pl.Int128)})
    with pytest.raises(InputError, match=r"pyarrow cannot read.*64-bit"):
        read(saved(frame.write_parquet))


def test_parquet_without_its_extra_says_how_to_get_it(monkeypatch):
    file = parquet(x=[1, 2])
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(InputError, match=r"momhist\[parquet\]"):
        read(file)


@pytest.mark.parametrize(
    "make",
    [lambda: xlsx(data=ROWS), lambda: xls(ROWS), lambda: npy([1, 2]), lambda: parquet(x=[1])],
)
def test_half_a_file_is_refused(make):
    content = make().getvalue()
    with pytest.raises(InputError, match="damaged"):
        read(io.BytesIO(content[: len(content) // 2]))


def test_zoned_times_in_parquet_are_said_to_be_in_utc():
    times = pd.to_datetime(["2024-01-31T09:00+09:00", "2024-01-31T10:00+09:00"])
    column = read(parquet(time=times))
    assert column[0] == np.datetime64("2024-01-31T00:00")
    assert column.notes == ("Converted the times to UTC.",)
    assert read(parquet(time=times.tz_localize(None))).notes == ()
