"""Finding the table among titles, prose, footers and other tables, and choosing its rows."""

import io

import pytest

from momhist.errors import InputError, InputTypeError
from momhist.reading import read
from tests.momhist.reading.test_text import decimals, of, refusal_of

YEARS_BELOW_TITLES = (
    '"Source","Survey",\n\n"Updated","2020-03-18",\n\n"Name","Code","2017","2018",\n'
    '"A","AAA","10","11",\n"B","BBB","20","22",\n"C","CCC","30","35",'
)
TWO_TABLES = "m,r\n202001,1.5\n202002,-2\n202003,0.5\n\nAnnual\nm,r\n2020,30"
PROSE = 'Rain at station 42\nThe gauge is 5" wide, and "old\nSee the notes of 1990 to 2000\n'


@pytest.mark.parametrize("column", ["2018", 4])
def test_years_below_several_titles_are_headings(column):
    found = of(YEARS_BELOW_TITLES, column)
    assert (found.name, list(found)) == ("2018", [11, 22, 35])


@pytest.mark.parametrize("delimiter", "\t ,;")
def test_the_names_of_rows_need_no_heading(delimiter):
    text = "h\tw\ng1\t170\t65.5\ng2\t180\t80.1".replace("\t", delimiter)
    assert list(of(text, "w")) == decimals("65.5 80.1")


def test_comments_that_start_with_a_percent_sign_are_titles():
    column = of("% made in 2013\n% by hand\n1 2.5\n2 3.5", 2)
    assert list(column) == decimals("2.5 3.5")
    assert column.notes == ('Skipped row 1 ("% made in 2013") and 1 more above the data.',)


@pytest.mark.parametrize("pages", [1, 100])
@pytest.mark.parametrize("delimiter", " ,\t")
def test_a_table_is_found_below_prose_with_a_stray_quote(pages, delimiter):
    rows = "".join(f"{2001 + n} {n}.5\n" for n in range(6))
    text = PROSE * pages + f"year mm\n{rows}".replace(" ", delimiter)
    assert 'one of: "year", "mm".' in refusal_of(text)
    assert list(of(text, "mm")) == decimals("0.5 1.5 2.5 3.5 4.5 5.5")


def test_a_remark_after_a_row_is_noted_and_its_values_are_kept():
    column = of("y t\n1 2.5\n2 3.5\n3 7.5 Provisional", "t")
    assert list(column) == decimals("2.5 3.5 7.5")
    assert '"Provisional" in row 4' in column.notes[0]


@pytest.mark.parametrize("word", ["million", "S"])
def test_a_word_that_changes_the_number_is_no_remark(word):
    assert "row 4 has more cells" in refusal_of(f"y t\n1 2.5\n2 3.5\n3 7.5 {word}", "t")


def test_a_footer_below_a_blank_line_is_skipped_with_a_note():
    column = of("x,site\n1.5,a\n2.5,b\n4,c\n\nSource: the water board\nPrinted in 2020\n")
    assert list(column) == decimals("1.5 2.5 4")
    assert column.notes == ('Skipped row 6 ("Source: the water board") and 1 more below the data.',)


def test_a_footer_that_touches_the_data_is_asked_about():
    assert "--rows 2:4" in refusal_of("x,site\n1.5,a\n2.5,b\n4,c\nSource: the water board\n")


def test_a_second_table_is_seen_and_each_can_be_read():
    advice = "starts a second table. Add --rows 2:4 for the first, or --rows 8: for the second."
    assert refusal_of(TWO_TABLES, "r").endswith(advice)
    assert list(of(TWO_TABLES, "r", rows=(2, 4))) == decimals("1.5 -2 0.5")
    assert list(of(TWO_TABLES, "r", rows=(8, None))) == [30]


@pytest.mark.parametrize("size", [3, 20_000])
def test_a_second_table_with_only_numbers_in_the_column_is_not_merged(size):
    table = "site,2019,2020\n" + "".join(f"s{n},{n}.5,{n}.25\n" for n in range(size))
    assert f"--rows 2:{size + 1} " in refusal_of(f"{table}\nMeans\n{table}", "2020")


def test_a_short_table_above_a_long_one_is_not_taken_for_titles():
    second = "".join(f"{1832 + n} 284.{n}\n" for n in range(20))
    text = f"a 1.5 2 3\nb 2.5 3 4\nc 3.5 4 5\n\nMean age of the air, smoothed\n\n{second}"
    assert refusal_of(text, 2).endswith("--rows 1:3 for the first, or --rows 7: for the second.")
    assert list(of(text, 2, rows=(1, 3))) == decimals("1.5 2.5 3.5")
    assert len(of(text, 2, rows=(7, None))) == 20


def test_a_short_line_of_details_with_numbers_is_a_title():
    rows = "".join(f"{n},1,2,3,4,5,{n}.5\n" for n in range(4))
    column = of(f"7231,Greensboro,36.1\nhour,a,b,c,d,e,sun\n{rows}", 7)
    assert (column.name, list(column)) == ("sun", decimals("0.5 1.5 2.5 3.5"))
    assert column.notes[0].startswith("Skipped row 1 ")


def test_a_narrow_table_that_touches_a_wide_one_is_told_apart():
    wide = "".join(f"t{n},{n}.5,1,2,3,4\n" for n in range(300))
    text = f"Latitude: 45.0\nmonth,year\n1,2018\n2,2007\n3,2009\ntime,heat,a,b,c,d\n{wide}"
    for column in (2, "year"):
        assert "--rows 3:5 for the first, or --rows 7: for the second" in refusal_of(text, column)
    assert list(of(text, "year", rows=(3, 5))) == [2018, 2007, 2009]
    assert list(of(text, "heat")) == [n + 0.5 for n in range(300)]


@pytest.mark.parametrize("spaced", [1, 3, 9])
@pytest.mark.parametrize("tail", ["0.0", "0." + "3" * 40])
def test_rows_with_spaces_above_rows_with_tabs_are_no_titles(spaced, tail):
    rows = [(" " if n < spaced else "\t").join([f"{n}.5", "1.0", tail]) for n in range(20)]
    assert list(of("\n".join(rows), 1)) == [n + 0.5 for n in range(20)]


@pytest.mark.parametrize("marks", ["\t\t  ", "  \t\t", " \t ", "\t\t "])
def test_labelled_rows_may_mix_tabs_and_spaces(marks):
    rows = [mark.join([f"s{n}", f"{n}.5", "7"]) for n, mark in enumerate(marks)]
    expected = [n + 0.5 for n in range(len(marks))]
    assert list(of("\n".join(["site x n", *rows]), "x")) == list(of("\n".join(rows), 2)) == expected


def test_a_year_above_other_years_is_not_taken_for_a_heading():
    assert "may be a heading or a value" in refusal_of("high,2014\n<5,2012\n", 2)


def test_a_second_table_starts_at_its_first_row_even_if_that_has_a_flag():
    text = "a b\n1.5 2\n2.5 3\n3.5 4\n\nMeans\na b\n7.5 p 8\n8.5 9\n9.5 1\n"
    assert refusal_of(text, 1).endswith("--rows 8: for the second.")
    assert list(of(text, 1, rows=(8, None), flags="p")) == decimals("7.5 8.5 9.5")


def test_a_sentence_with_a_comma_does_not_make_a_heading_of_one_year_data():
    text = "Measured at the old farm, high above the sea\n\nsite,2015\na,1.5\nb,2.5\nc,4\n"
    assert "Add --header 3 if" in refusal_of(text, 2)
    assert list(of(text, 2, header=3)) == list(of(text, 2, rows=(4, 6))) == decimals("1.5 2.5 4")
    assert list(of(text, 2, rows=(3, None))) == decimals("2015 1.5 2.5 4")


@pytest.mark.parametrize(
    "text",
    [
        "Compiled by the survey office, Leeds.\nsite,2015\na,1.5\nb,2.5\nc,4\n",
        "Rain at the farm\nsite 2015 2016 2017\na 1.5 1 2\nb 2.5 3 4\nc 4 5 6\n",
    ],
)
def test_a_title_as_wide_as_the_table_does_not_make_years_data(text):
    assert "Add --header 2 if" in refusal_of(text, 2)
    assert list(of(text, 2, header=2)) == decimals("1.5 2.5 4")


def test_the_field_types_of_an_rdb_file_are_no_data():
    text = "agency\tday\tflow\n5s\t10d\t8s\nUSGS\t2020-01-01\t364\nUSGS\t2020-01-02\t380\n"
    assert list(of(text, "flow")) == [364, 380]
    assert list(of("a,b,c\n5s,6s,7s\n1s,2s,3s\n", "c", flags="s")) == [7, 3]


def test_a_row_with_only_a_unit_gets_the_option_that_skips_it():
    text = "item,Jan,Feb\n,10 m,\nfood,163.9,166\nrent,157.6,158\n"
    assert refusal_of(text, "Jan").endswith("add --skip-row 2.")


def test_a_table_of_another_width_above_the_data_is_pointed_out():
    message = refusal_of("a,x\nb,1\nc,2\n\nk,y,z\n1,2,3\n4,5,6\n7,8,9\n1,2,3", "x")
    assert message.endswith("add --rows 6:, or give --rows the rows of a table above it.")


@pytest.mark.parametrize(
    ("text", "column", "expected"),
    [
        ("Results 2020\n\nname x n\na 1.5 3\nb 2.5 4\n", "x", "1.5 2.5"),
        ("year mm #version 2\n1992.9 -5.8\n1993.1 -7.5\n", "mm", "-5.8 -7.5"),
        ("<5,1998,a\n12,2019,b\n<5,2006,c\n12,2022,d\n", 2, "1998 2019 2006 2022"),
        ("Results 2020\na\t1.5\nb\t2.5\nc\t3\n", 2, "1.5 2.5 3"),
        ("site\tx\nGroup 1\na\t1.5\nb\t2.5\nGroup 2\nc\t3\nd\t4\n", "x", "1.5 2.5 3 4"),
        ("June 1998\nSource: the water board\n\na 1.5 3\nb 2.5 4\nc 3 5\n", 2, "1.5 2.5 3"),
        (",1997\n,2023\n,1997\n9,2021\n", 2, "1997 2023 1997 2021"),
        (",2005,2018-01-15\n9,2008,2021-04-17\n4.5,1994,2020-01-17\n", 2, "2005 2008 1994"),
        ("high;1.5\n12;2\nn.d.;3\n<5;4\nn.d.;5\nn.d.;6\n", 2, "1.5 2 3 4 5 6"),
        ("1991\t\n2007\t\n2008\t\n2015\tlate\n", 1, "1991 2007 2008 2015"),
        ("a,x\nb,1\nc,2\n\n\nd,3\ne,4", "x", "1 2 3 4"),
    ],
)
def test_data_that_resembles_a_header_or_a_break_stays_data(text, column, expected):
    assert list(of(text, column)) == decimals(expected)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ((5, 6), "20 30"),
        ((None, 4), "10"),
        ((1, 5), "10 20"),
        ((6, None), "30 40"),
        ((-2, -1), "30 40"),
        ((5, -2), "20 30"),
        ((7, 99), "40"),
    ],
)
def test_rows_count_lines_and_the_header_is_found_above_them(rows, expected):
    column = of("Survey\n\nid,x\n1,10\n2,20\n3,30\n4,40\n", "x", rows=rows)
    assert (column.name, list(column)) == ("x", decimals(expected))


def test_rows_and_skipped_rows_count_alike_far_into_a_long_file():
    text = "x\n" + "\n".join(map(str, range(2, 90_000)))
    column = of(text, rows=(70_000, 70_003), skip_rows=[70_001])
    assert (column.name, list(column)) == ("x", [70_000, 70_002, 70_003])


def test_rows_are_places_in_a_json_list():
    assert list(of("[10, 20, 30, 40]", rows=(2, -2))) == [20, 30]


def test_what_lies_outside_the_rows_cannot_fail():
    assert list(of('a,x\nb,oops\nc,1\nd,2\n"e,1,234,\n', rows=(3, 4))) == [1, 2]


@pytest.mark.parametrize("rows", [(0, 2), (3, 2), (9, 12), (2, -9)])
def test_rows_that_hold_nothing_are_refused(rows):
    with pytest.raises(InputError, match="rows"):
        of("x\n1\n2\n", rows=rows)


@pytest.mark.parametrize("rows", [2, "2:3", (1, 2, 3), (1.5, 2)])
def test_rows_are_a_pair_of_whole_numbers(rows):
    with pytest.raises(InputTypeError, match="rows"):
        read(io.StringIO("x\n1\n2\n"), rows=rows)


FIVE_COLUMNS = "site a b c d\np 1.5 2 3 4\nq 2.5 2 3 4\nr 3.5 2 3 4\n"


def test_a_footer_is_skipped_though_it_has_a_number_in_the_column():
    column = of(FIVE_COLUMNS + "\nStation 42 opened in 1953", "a")
    assert list(column) == decimals("1.5 2.5 3.5")
    assert column.notes == ('Skipped row 6 ("Station 42 opened in 1953") below the data.',)


def test_such_a_footer_gets_a_note_if_it_touches_the_data():
    text = FIVE_COLUMNS + "Station 42 opened in 1953"
    assert "rows=(2, 4)" in of(text, "a").notes[0]
    assert not of(text, "a", rows=(2, 5)).notes


@pytest.mark.parametrize("title", ["Monthly rainfall", "monthly rainfall\n"])
def test_a_year_between_a_title_and_fractions_is_asked_about(title):
    assert "may be a heading" in refusal_of(f"{title}\nsite 2015\np 1.5\nq 2.5\nr 3.5", 2)


@pytest.mark.parametrize(
    ("header", "rest"), [("site rain", "1.5 2.5"), ("Site Rain", "1.5 2.5"), ("Site rain", "15 25")]
)
def test_a_first_value_may_look_like_a_year(header, rest):
    text = "{}\np 2015\nq {}\nr {}".format(header, *rest.split())
    assert list(of(text, 2)) == decimals(f"2015 {rest}")


def test_long_prose_does_not_hide_a_second_table_under_years():
    table = "2015,2016\n1.5,2.5\n3.5,4.5\n5.5,6.5\n7.5,8.5\n"
    prose = "Compiled by the office, Leeds.\nMonthly rainfall at the harbour\n" * 10
    text = f"{prose}\n{table}\nAnnual means\n{table}"
    assert "starts a second table" in refusal_of(text, "2016")


def test_a_short_table_with_tabs_is_not_taken_for_the_titles_of_its_footer():
    text = (
        "west\t355.4\t258.8\t4.7\nport\t775.3 (r)\t790.2\t6.9\nsouth\t287.6\t65.6\t5.1\n"
        "Compiled by the survey office, Leeds.\n"
        "Values are provisional until checked, as a rule\n"
        "Location: 51.7 north, 63 metres above the sea"
    )
    assert list(of(text, 3)) == decimals("258.8 790.2 65.6")
