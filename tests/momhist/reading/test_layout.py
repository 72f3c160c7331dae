"""Rows that can be divided in more than one way, and the first option that a message gives."""

import pytest

from momhist.errors import InputError
from tests.momhist.reading.test_advice import offers_of
from tests.momhist.reading.test_text import decimals, of, refusal_of

DATED = "".join(f"2020-0{month},{month}.5\n" for month in range(1, 7))
RATES = decimals("1.5 2.5 3.5 4.5 5.5 6.5")


def on_first_advice(text, column, **options):
    """Return what is read by always adding the first option that an error gives."""
    for _ in range(5):
        try:
            return of(text, column, **options)
        except InputError as error:
            offer = offers_of(error)[0]
            options[offer.name] = offer.value
    raise AssertionError(options)


def first_advice(text, column):
    with pytest.raises(InputError) as refusal:
        of(text, column)
    return str(offers_of(refusal.value)[0])


@pytest.mark.parametrize("header", [",1,2,3", "\t1\t2\t3", "1 2 3"])
def test_numbers_beside_an_empty_corner_are_headings(header):
    mark = header[-2]
    rows = "A,510,620,730\nB,540,650,760\nC,570,680,790".replace(",", mark)
    column = on_first_advice(f"{header}\n{rows}", "2")
    assert (column.name, list(column)) == ("2", [620, 650, 680])


@pytest.mark.parametrize("header", [",0.5,1,4", "well,1,2,3", "nm,400,410,420"])
def test_other_numbers_that_may_be_headings_are_asked_about(header):
    text = f"{header}\nA,510,620,735\nB,540,655,760\nC,570,685,790"
    assert first_advice(text, 2) == "header=1"
    assert list(on_first_advice(text, 2)) == [510, 540, 570]


def test_rows_that_all_count_upwards_are_data():
    assert list(of("a,1,2,3,4\nb,4,5,6,7\nc,7,8,9,10", 2)) == [1, 4, 7]


@pytest.mark.parametrize("title", ["Towns, by census year, in thousands", "Towns,census,thousands"])
def test_early_years_below_a_title_with_commas_are_no_values(title):
    column = on_first_advice(f"{title}\nname,1850,1860\nAsh,12,15\nElm,31,44\nOak,7,9", 2)
    assert (column.name, list(column)) == ("1850", [12, 31, 7])


@pytest.mark.parametrize("upper", ["", ",Real,Cyclic\n,Total,Mean\n,,Adjusted\nA,B,C\n"])
def test_a_name_in_two_rows_of_headings_is_asked_about_the_lowest_first(upper):
    text = f"{upper},Price,Ratio\nYear,Ratio,Change\n2001,31.5,0.02\n2002,28.5,0.04\n2003,25,0.01"
    lowest = 2 + upper.count("\n")
    assert first_advice(text, "Ratio") == f"header={lowest}"
    assert list(of(text, "Ratio", header=lowest)) == decimals("31.5 28.5 25")
    assert list(of(text, "Change")) == decimals("0.02 0.04 0.01")


@pytest.mark.parametrize("colon", [":", ""])
@pytest.mark.parametrize("rows", [DATED, DATED.replace("-0", "Q")], ids=["months", "quarters"])
def test_a_number_among_rows_of_headings_is_no_value(colon, rows):
    top = "Series,Rate\nUnit:,Percent\nMultiplier:,1\nCode:,AB12\nPeriod,rate\n".replace(":", colon)
    assert list(of(top + rows, "2")) == RATES


def test_counts_and_dates_among_many_rows_of_headings_are_no_data():
    top = (
        ",Hours,Wages\nUnit,Thousands,Dollars\nType,Flow,Flow\nMonth,3,3\n"
        "Start,1984-12-01,1984-12-01\nEnd,2021-09-01,2021-09-01\nCount,6,6\nSeries,A84K,A85K\n"
    )
    assert list(on_first_advice(top + DATED.replace("\n", ",7\n"), 2)) == RATES


def test_rows_of_units_below_the_names_are_skipped():
    top = "time,volts,heat\nTS,V,Deg C\n"
    column = of(top + DATED.replace("\n", ",7\n"), "volts")
    assert (list(column), column.missing) == (RATES, 0)


def test_the_place_of_an_instrument_is_no_row_of_its_readings():
    text = "Alamosa\n37.70 105.92 2317\n" + "".join(f"1 {n}.5 2 3 4 5 6 {n}\n" for n in range(1, 7))
    assert list(on_first_advice(text, 2)) == RATES
    assert list(of(text, 8)) == [1, 2, 3, 4, 5, 6]


def test_many_rows_that_lack_their_last_cell_are_no_titles():
    text = "site,x,note\n" + "a,1\n" * 40 + "b,2,late\n" * 90
    assert list(of(text, 2)) == [1] * 40 + [2] * 90


@pytest.mark.parametrize("groups", [3, 250, 20_000])
@pytest.mark.parametrize("header", ["town,2019,2020", "Means\ntown,2019,2020", ",1,2", "town,,y"])
def test_a_second_table_is_seen_after_any_number_of_blank_lines(groups, header):
    text = "site,x,y\n" + "a,1.5,2\nb,2.5,3\nc,3.5,4\n\n" * groups + f"{header}\nd,7,8\ne,9,6\n"
    assert f"--rows 2:{4 * groups} for the first" in refusal_of(text, "x")


@pytest.mark.parametrize("size", [30, 3000])
@pytest.mark.parametrize("below", ["", "\nOthers\nk,z\np,1\nq,2\n"])
def test_a_column_of_a_later_table_is_given_its_rows(size, below):
    first = "site,x\n" + "".join(f"a,{n}.5\n" for n in range(size))
    text = first + "\nYields\nyear,wheat,rye\n1,5,7\n2,6,8\n3,4,9\n" + below
    assert first_advice(text, "Rye") == f"rows=({size + 5}, {size + 7 if below else None})"
    assert list(on_first_advice(text, "Rye")) == [7, 8, 9]


def test_a_column_of_an_earlier_table_is_given_its_rows():
    text = "a,x\nb,1\nc,2\n\nk,y,z\n1,2,3\n4,5,6\n7,8,9\n1,2,3"
    assert list(on_first_advice(text, "x")) == [1, 2]


def test_a_label_is_not_taken_for_the_heading_of_another_table():
    assert 'has no column "b"' in refusal_of("site,x\na,1\nb,2\nc,3\nd,4\n", "b")


def test_a_misspelt_column_of_json_lists_gets_a_suggestion():
    assert 'Did you mean "rain"' in refusal_of('[["site", "rain"], ["a", 1], ["b", 2]]', "rian")


def test_a_column_is_not_sought_in_a_row_that_the_user_has_left_out():
    assert 'has no column "y"' in refusal_of("y,z\nsite,x\na,1\nb,2\n", "y", skip_rows=[1])


def test_a_header_repeated_above_a_summary_ends_the_table():
    text = "year a b c\n1 1.5 2 3\n2 2.5 2 3\n3 3.5 2 3\nyear a b c\n\nTrend 7 8\n\nNOTE: revised\n"
    assert list(on_first_advice(text, "a")) == decimals("1.5 2.5 3.5")


def test_a_sentence_that_touches_the_table_is_left_out_unless_the_user_says_otherwise():
    text = "site a b c d\np 1.5 2 3 4\nq 2.5 2 3 4\nr 3.5 2 3 4\nStation 42 opened in 1953"
    assert list(of(text, "a")) == decimals("1.5 2.5 3.5")
    assert of(text, "a").notes[0].endswith("If it is data, add rows=(2, 5).")
    assert list(of(text, "a", rows=(2, 5))) == decimals("1.5 2.5 3.5 42")


@pytest.mark.parametrize(
    "text",
    [
        "Height:,18,\n1,1.5,7\n2,2.5,8\n3,3.5,9",
        "Latitude: 45.0\na 1.5 7\nb 2.5 8\nc 3.5 9",
        "Results\na 1.5\nb 2.5\nc 3.5",
        "rain gauge\n1 1.5 7 1\n2 2.5 8 1\n3 3.5 9 1",
        "day rain sun wind\nmm hours\n1 1.5 7 1\n2 2.5 8 1\n3 3.5 9 1",
        "1 1.5 not yet checked\n2 2.5\n3 3.5",
        "a 1.5\nb 2.5\nc 3.5\n\nUpdated on 2020-03-18",
        "My data\n1\t1.5\t420\n2\t2.5\t530\n3\t3.5\t540",
        '"Title","Output"\n"Release date","23-12-2024"\n"Unit","m"\n1948,1.5\n1949,2.5\n1950,3.5',
        "\tPt\tV\n\t0\t1.5\n\t1\t2.5\n\t2\t3.5",
    ],
)
def test_what_surrounds_a_table_needs_no_option(text):
    assert list(of(text, 3 if text[0] == "\t" else 2)) == decimals("1.5 2.5 3.5")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a,1750\nb,12\nc,30", [1750, 12, 30]),
        ("".join(f"{n};{n};{n if n % 3 else 'BDL'}\n" for n in range(12)), [*range(12)]),
        ("Monday,146,151,156\nTuesday,244,181,231\nFriday,233,161,194", [146, 244, 233]),
    ],
)
def test_a_first_row_that_is_only_a_little_odd_is_data(text, expected):
    assert list(of(text, 2)) == expected


@pytest.mark.parametrize(
    "text",
    [
        "1.5 2.00000000000000000001 3.00000000000000000001\n2.5,3,4\n3.5,4,5\n4.5,5,6\n5.5,6,7",
        "New York City 1.5\nOslo 2.5\nRome 3.5\nBern 4.5",
        "Towns, in thousands\nname,1950\nAsh,12\nElm,31",
    ],
)
def test_a_first_row_that_may_hold_a_value_is_not_settled_in_silence(text):
    assert refusal_of(text, 1 if text[0] == "1" else 2).startswith("the input, row ")


def test_a_remark_that_ends_every_row_needs_no_heading():
    assert list(of("day rain\n5 1.5 ok\n7 2.5 ok\n9 3.5 late", "rain")) == decimals("1.5 2.5 3.5")


def test_flags_in_most_rows_are_not_taken_for_a_column():
    text = "site 2015 2016\na 1 1.5 p\nb 2 2.5\nc 3 3.5 p\nd 4 4.5 p\ne 5 5.5\nf 6 6.5 p"
    assert list(on_first_advice(text, "2016")) == RATES


def test_a_title_may_have_as_many_words_as_the_table_has_labels():
    text = "Survey of 2019, all regions\n\n1 L C F1\n2 L C F2\n3 L C F3\n4 L C F4"
    assert list(of(text, 1)) == [1, 2, 3, 4]


def test_a_title_among_the_data_gets_a_note():
    column = of("site,x\na,1\nb,2\n\nSouth\nc,3\nd,4", "x")
    assert list(column) == [1, 2, 3, 4]
    assert column.notes[0].endswith("If a second table starts there, add rows=(2, 3).")


def test_a_remark_does_not_hide_a_second_table():
    first = "".join(f"s{n} {n}.5 7\n" for n in range(300)) + "t 1.5 7 Provisional\n"
    assert "--rows 2:302 " in refusal_of(f"site x y\n{first}\ntown 2019 2020\na 1 2\nb 3 4", "x")


def test_a_long_list_below_a_table_is_not_merged_with_it():
    table = "".join(f"{n}.5\t1\t2\n" for n in range(300))
    text = f"w\td\ts\n{table}End of the spectrum\n" + "0.25\n" * 2500
    assert first_advice(text, "w") == "rows=(2, 301)"
