"""Delimited text: encodings, dialects, headers and the rows that are not data."""

import bz2
import gzip
import io
import lzma
from decimal import Decimal

import pytest

from momhist.cli.messages import flag
from momhist.errors import InputError, InputTypeError
from momhist.reading import read


def of(content, *column, **options):
    data = content.encode() if isinstance(content, str) else content
    return read(io.BytesIO(data), *column, **options)


def refusal_of(content, *column, **options):
    """Return the error as the command words it."""
    with pytest.raises(InputError) as refusal:
        of(content, *column, **options)
    return refusal.value.args[0].spelled(flag)


def decimals(words):
    return [Decimal(word) for word in words.split()]


@pytest.mark.parametrize(
    "text",
    [
        "1.5\n-2\n30.25\n",
        "1.5\r-2\r30.25",
        "x\r\r\n1.5\r\r\n-2\r\r\n30.25\r\r\n\x1a",
        "\n\n 1.5 \n   \n\t-2\n30.25\n\n",
        "1.5 -2 30.25",
        "1.5, -2, 30.25\n",
        "1,5;-2;30,25",
        "1.5,\n-2,\n30.25,\n",
        "1,5\n-2\n30,25\n",
        "net price\n1,5\n-2,0\n30,25\n",
        '"x"\n"1,5"\n"-2"\n"30,25"\n',
        "[mm]\n1.5\n-2\n30.25\n",
        "Weight, kg\n1.5\n-2\n30.25\n",
        "Trial run, 3 May\nx\n1.5\n-2\n30.25\n",
        "Results\n\nx\n(mm)\n1.5\n-2\n30.25\n",
        '# a "note, unclosed\n1.5\n#2\n-2\n####\n30.25\n',
        "```csv\nx\n1.5\n-2\n30.25\n```\n",
        "sep=;\nname;x\na;1,5\nb;-2\nc;30,25\n",
        "name;x, in mm\na;1,5\nb;-2,0\nc;30,25\n",
        "a;1,5\nb;-2,0\nc;30,25\n",
        "name|x\na|1.5\nb|-2\nc|30.25\n",
        "| name | x |\n|---|---:|\n| a | 1.5 |\n| b | -2 |\n| c | 30.25 |\n",
        "name\tx\nRoom 1\t1.5\nRoom 2\t-2\nRoom 3\t30.25\n",
        "Room 1\t1.5\nRoom 2\t-2\nRoom 3\t30.25\n",
        "room name,x\nRoom 101,1.5\nRoom 102,-2\nRoom 103,30.25\n",
        'name    x\n"a b"   1,5\nc      -2\nd   30,25\n',
        "tags,x\na|b;c,1.5\nd|e;f,-2\ng|h;i,30.25\n",
        'note,x\n"two\n# lines, ""so""",1.5\n5" nail,-2\n"c" , 30.25\n',
        "name,x,\na,1.5,\n,,\nb,-2,\nc,30.25,\n,,\n",
        "x,note\n1.5,a\n-2\n30.25\n",
        ",x\n0,1.5\n1,-2\n2,30.25\n",
        ",0\n0,1.5\n1,-2\n2,30.25\n",
        '"","x"\n"1",1.5\n"2",-2\n"3",30.25\n',
        '"name" "x"\n"1" "a" 1.5\n"2" "b" -2\n"3" "c" 30.25\n',
        "Rows:,3\nname,x\na,1.5\nb,-2\nc,30.25\n",
        "Device,A7\nRows,3\n\nname,day,x\na,2020-01-01,1.5\nb,2020-01-02,-2\nc,2020-01-03,30.25\n",
        "colour,x\n#ff0000,1.5\n#00ff00,-2\n#0000ff,30.25\n",
        "PAR1\n1.5\n-2\n30.25\n",
        "x\n1,50 €\n-2,00 €\n30,25 €\n",
    ],
)
def test_an_ordinary_file_needs_no_option(text):
    column = of(text)
    assert list(column) == decimals("1.5 -2 30.25")
    assert column.missing == 0


@pytest.mark.parametrize(
    ("text", "problem", "options", "expected"),
    [
        ("x\n1,234\n12\n", "--decimal", {"decimal": "."}, "1234 12"),
        ("1,234\n5,678\n", "--decimal", {"decimal": ","}, "1.234 5.678"),
        ("1,234\n5,678\n", "--decimal", {"decimal": "point"}, "1234 5678"),
        ("1,234\n5,678\n", "--delimiter", {"delimiter": ",", "column": 2}, "234 678"),
        ("1,5\n2,7\n", "--delimiter", {"delimiter": "none"}, "1.5 2.7"),
        ("Weight, kg\n1,5\n2,7\n", "--decimal", {"decimal": "comma"}, "1.5 2.7"),
        ("1 234\n5 678\n", "--delimiter", {"delimiter": "none"}, "1234 5678"),
        ("a;x\nb;1.234\nc;12\n", "--decimal", {"decimal": ","}, "1234 12"),
        ("x\n1.234 €\n12 €\n", "--decimal", {"decimal": ","}, "1234 12"),
        ("Jan 2020,5\nFeb 2020,7\n", "--delimiter", {"delimiter": ","}, "5 7"),
        ("land,2020\na,5\nb,7\n", "--header", {"header": 1}, "5 7"),
        ("land,2020\na,5\nb,7\n", "--header", {"column": "2020"}, "5 7"),
        ("about 0.37\n5\n7\n", "--header", {"header": 1}, "5 7"),
        ("a,x\nb,5\n#c,6\nd,7\n", "--comment", {"comment": "#"}, "5 7"),
        ("a,x\nb,5\n#c,6\nd,7\n", "--comment", {"comment": "none"}, "5 6 7"),
        ("a,x\nb,5\nc,7\nTotal,12\n", "--skip-row 4", {"skip_rows": [-1]}, "5 7"),
        ("a,x\nb,5\nTotal,1\nc,7\n", "--keep-totals", {"keep_totals": True}, "5 1 7"),
        ("a,x\nb,5\nc,7\nAverage,6\n", "--skip-row 4", {"skip_rows": 4}, "5 7"),
        ("a,x\nb,5\nc,7\n,12\n", "sum of the rows", {"skip_rows": [4]}, "5 7"),
        ("a,x\n-,kg\nb,5\nc,7\n", "--skip-row 2", {"skip_rows": [2]}, "5 7"),
        ("x\n5\nn/a?\n7\n", '--missing "n/a?"', {"missing": "n/a?"}, "5 7"),
        ("a,b\n1,5\n2,7\n", '--column one of: "a", "b"', {"column": " B"}, "5 7"),
        ("a,x\n1,5 kg\n2,7 kg\n", "--column", {"column": "a"}, "1 2"),
        ("x,x\n1,5\n2,7\n", "--column", {"column": "#2"}, "5 7"),
    ],
)
def test_a_refusal_names_an_option_that_settles_it(text, problem, options, expected):
    assert problem in refusal_of(text)
    assert list(of(text, **options)) == decimals(expected)


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("x\n1\n\nTotal\n", 'row 4, column "x": "Total"'),
        ("x\noops\n1\n2\n", 'row 2, column "x": "oops"'),
        ("net price\n?\n1\n2\n", 'row 2, column "net price": "?"'),
        ("<0.5\n1\n2\n", 'row 1, column 1: "<0.5"'),
        ("-\n1\n2\n", 'row 1, column 1: "-"'),
        ("x\n1\n#DIV/0!\n2\n", 'row 3, column "x": "#DIV/0!"'),
        ("x\n1\ninf\n", 'row 3, column "x": "inf"'),
        ("x\n12 kg\n500 g\n", 'row 2, column "x": "12 kg"'),
        ("a,x\nb,oops\nc,1\nd,2\n", 'row 2, column "x": "oops"'),
        (",x\nb,oops\nc,1\nd,2\n", 'row 2, column "x": "oops"'),
        ("a,x\nb,1\nc,2\n\na,x\nd,3\ne,4\n", 'row 5 ("a x") repeats the header'),
        ('a,x\n"b\nb",1\nc,2\nd,?\n', 'row 5, column "x": "?"'),
        ("a,x\nb,1\nc,1,234\nd,2\n", "row 3 has more cells"),
        ("x,note\n1,234,\n5,a\n6,b\n7,c\n8,d\n", "row 2 has more cells"),
        ("x\n1\n2\nTotal 3\n", 'row 4, column "x": "Total 3"'),
        ("a x b\nc 1 d\ne 2\nf 3 g\n", "row 3 has fewer cells"),
        ('a,x\nb,1\n"c,2\nd,3\n', "row 3: a quote"),
        ('a,x\nb,1\n"c,2\nd,3\n"e",4\n', "row 3: a quote"),
        ("x\n1\n2\n\x1b[31m\n", r'"\x1b[31m"'),
    ],
)
def test_a_bad_cell_is_reported_with_its_place(text, place):
    assert place in refusal_of(text)


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("utf-8-sig", "Größe"),
        ("utf-16", "Größe"),
        ("utf-16-le", "Größe"),
        ("utf-16-be", "Größe"),
        ("utf-32", "Größe"),
        ("cp1252", "Größe"),
        ("mac_roman", "Größe"),
        ("cp1250", "Długość"),
        ("cp1251", "Длина"),
        ("cp932", "表の長さ"),
        ("gbk", "长度"),
    ],
)
def test_a_heading_is_found_in_any_encoding(encoding, name):
    column = of(f"id;{name}\r\n1;2,5\r\n2;3\r\n".encode(encoding), name)
    assert (column.name, list(column)) == (name, decimals("2.5 3"))


def test_a_euro_sign_in_a_code_page_is_a_currency():
    assert list(of("x\n1\xa0234,50\xa0€\n2,00\xa0€\n".encode("cp1252"))) == decimals("1234.5 2")


def test_one_stray_byte_does_not_garble_utf8():
    column = of("name,größe\n".encode() + b"Ren\xe9,\xe2\x88\x921\nAnn,2\n")
    assert (column.name, list(column)) == ("größe", [-1, 2])


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_a_packed_file_is_read_whole_or_refused(pack):
    packed = pack(b"x\n1\n2\n")
    assert list(of(packed)) == [1, 2]
    with pytest.raises(InputError, match="damaged"):
        of(packed[:-6])


def test_a_header_in_a_comment_names_the_columns():
    assert list(of("# made today\n# t v\n1 5\n2 7\n", "v")) == [5, 7]
    assert list(of("#,v\n1,5\n2,7\n", "v")) == [5, 7]


def test_the_row_of_names_wins_over_a_row_of_groups():
    assert of("size,size,other\nw,h,name\n1,5,a\n2,7,b\n", 2).name == "h"


@pytest.mark.parametrize(("cell", "value"), [("3,5", "3.5"), ("3 500", "3500")])
def test_one_number_with_a_mark_does_not_split_a_list(cell, value):
    assert list(of(f"x\n1\n2\n{cell}\n")) == decimals(f"1 2 {value}")


def test_passing_over_an_empty_column_is_noted():
    assert 'Read column "id"' in of("id,x\n1,\n2,\n").notes[0]


def test_an_index_printed_by_r_is_not_counted_as_a_value():
    with pytest.raises(InputError):
        of("[1] 5 6 7\n")


def test_a_skipped_title_is_noted():
    assert of("My data\nx\n1\n2\n").notes == ('Skipped row 1 ("My data") above the data.',)


def test_a_misspelt_column_gets_a_suggestion():
    with pytest.raises(InputError, match='Did you mean "Net price"'):
        of("id,Net price\n1,2\n3,4\n", "net prise")


def test_missing_values_are_counted():
    column = of("x,a\nNA,a\n1,a\n,a\nNaN,a\n#N/A,a\nnull,a\n-999.0,a\n2,a\n", missing=[-999])
    assert (list(column), column.missing) == ([1, 2], 6)


def test_a_frequency_table_keeps_values_and_weights_together():
    column = of("x,n\n1.5,2\nNA,9\n2.5,\n3.5,0\n4.5,1e3\n", weights="n")
    assert list(column) == decimals("1.5 3.5 4.5")
    assert (column.weights.tolist(), column.missing) == ([2, 0, 1000], 2)
    assert of("1,5\n2,7\n", weights=2).weights.tolist() == [5, 7]


@pytest.mark.parametrize("weight", ["-1", "-0.5", "1e400"])
def test_a_weight_must_be_0_or_more(weight):
    with pytest.raises(InputError, match=f'row 3, column "n": "{weight}" is not a weight'):
        of(f"x,n\n1,2\n2,{weight}\n", weights="n")


@pytest.mark.parametrize("text", ["", "\n \n", "x\n", "x\nNA\nNA\n", "# only this\n"])
def test_a_file_without_values_is_refused(text):
    with pytest.raises(InputError, match=r"no data|no values"):
        of(text)


@pytest.mark.parametrize("row", ["n,{}", '"n",{}', '"n\nn",{}', "n {}", "{}"])
def test_row_numbers_hold_far_into_a_long_file(row):
    rows = [row.format("x"), *map(row.format, range(60_000))]
    text = "\n".join(rows) + "\n"
    assert of(text).values.tolist() == list(range(60_000))
    with pytest.raises(InputError, match=f"row {text.count(chr(10)) + 2}, "):
        of(text + "\n" + row.format("oops"))


def test_paths_and_text_files_are_read(tmp_path):
    path = tmp_path / "données 1.XLS"
    path.write_text("x\n1\n2\n")
    with path.open() as stream:
        assert list(read(stream)) == list(read(path)) == list(read(str(path))) == [1, 2]


@pytest.mark.parametrize("name", ["absent.csv", ".", "a\0b"])
def test_an_unreadable_path_is_an_input_error(tmp_path, name):
    with pytest.raises(InputError, match="Cannot read"):
        read(tmp_path / name)


@pytest.mark.parametrize(
    "options",
    [
        {"column": 0},
        {"decimal": ";"},
        {"delimiter": "ab"},
        {"date_order": "dym"},
        {"encoding": "klingon"},
        {"header": -1},
        {"header": 9},
        {"sheet": 1},
        {"weights": 1},
    ],
)
def test_an_unusable_option_is_named(options):
    assert "--" + next(iter(options)).replace("_", "-") in refusal_of("x\n1\n2\n", **options)


def test_python_is_told_of_keywords_and_the_command_of_flags():
    with pytest.raises(InputError, match=r"add missing=\['ND'\] or skip_rows=\[4\]\.$"):
        of("x\n1\n2\nND\n3\n")
    assert refusal_of("x\n1\n2\nND\n3\n").endswith('add --missing "ND" or --skip-row 4.')


def test_arguments_of_the_wrong_type_are_type_errors():
    with pytest.raises(InputTypeError):
        read([1, 2])
    with pytest.raises(InputTypeError):
        of("1\n2\n", 1.0)


@pytest.mark.parametrize("delimiter", ", ")
def test_empty_lines_do_not_shift_the_numbers_of_rows(delimiter):
    text = "a,x\n1,2\n\n\n3,4\n\n5,oops\n7,8\n".replace(",", delimiter)
    assert "row 7," in refusal_of(text, "x")


@pytest.mark.parametrize("delimiter", "; ")
def test_a_long_row_does_not_make_up_for_a_short_one(delimiter):
    text = "a;x\n1;2\n3;4;5\n6\n7;8\n9;1\n".replace(";", delimiter)
    assert "row 3 has more cells" in refusal_of(text, "x")
