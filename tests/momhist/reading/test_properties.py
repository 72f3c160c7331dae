"""Random tables read back exactly, and random bytes never crash the reader."""

import csv
import io
from decimal import Decimal

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from momhist.errors import InputError
from momhist.reading import read

NUMBERS = st.builds(
    lambda digits, places: Decimal(f"{digits}e-{places}"),
    st.integers(-(10**7), 10**7) | st.integers(-(10**30), 10**30),
    st.integers(0, 6),
)
LABELS = st.text('abé ,;|\t"\n', max_size=6).map(lambda text: f"k{text}z")


@st.composite
def saved_tables(draw):
    """Return a file, the values in its column "Net value", and its decimal mark."""
    values = draw(st.lists(NUMBERS | st.none(), min_size=2, max_size=12).filter(any))
    mark = draw(st.sampled_from(".,"))
    group = draw(st.sampled_from(["", "\xa0", "'", "," if mark == "." else "."]))
    marks = str.maketrans({".": mark, ",": group, "-": draw(st.sampled_from("-−"))})
    form = draw(st.sampled_from(["{:,f}", " {:,f} ", "{:,f} €", "${:,f}", "{:.35e}"]))
    gap = draw(st.sampled_from(["NA", "#N/A", "null"]))
    columns = [
        ["Net value", *(gap if v is None else form.format(v).translate(marks) for v in values)],
        ["label", *(draw(LABELS) for _ in values)],
        ["id", *range(len(values))],
    ]
    columns = draw(st.permutations(columns[: draw(st.integers(1, 3))]))

    text = io.StringIO()
    end = draw(st.sampled_from(["\n", "\r\n", "\r"]))
    text.write(draw(st.sampled_from(["", f"Annual report{end}{end}", f"# a comment{end}"])))
    quoting = draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
    delimiter = draw(st.sampled_from(",;\t|"))
    for row in zip(*columns, strict=True):
        line = io.StringIO()
        csv.writer(line, delimiter=delimiter, quoting=quoting).writerow(row)
        text.write(line.getvalue().removesuffix("\r\n") + end * draw(st.sampled_from([1, 1, 2])))
    encoding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]))
    return text.getvalue().encode(encoding), values, mark


@settings(max_examples=200)
@given(saved_tables())
def test_a_table_in_any_dialect_reads_back_exactly(table):
    content, values, mark = table
    expected = [value for value in values if value is not None]
    column = read(io.BytesIO(content), "net value", decimal=mark)
    assert (list(column), column.missing) == (expected, values.count(None))

    # Any number of decimal places but three shows which mark it is.
    if any(value.as_tuple().exponent not in (0, -3) for value in expected):
        assert list(read(io.BytesIO(content), "net value")) == expected


@given(st.lists(st.datetimes(), min_size=1, max_size=8), st.sampled_from("T "))
def test_iso_times_read_back_exactly(times, separator):
    text = "\n".join(time.isoformat(separator) for time in times)
    assert list(read(io.StringIO(text))) == [np.datetime64(time) for time in times]


PIECES = [*'0123456789,,;;\t|  ""\n\n\n\r.-+e#%$()[]{}:/x\0é', "NA", "2020-01-02", "sep=", "Total"]
STARTS = [b"", b"\xff\xfe", b"\x1f\x8b", b"PK\x03\x04", b"\x93NUMPY\x01\x00", b"PAR1\0", b"["]
SOUP = st.lists(st.sampled_from(PIECES), max_size=40).map(lambda parts: "".join(parts).encode())
OPTIONS = st.fixed_dictionaries(
    {},
    optional={
        "column": st.sampled_from([1, 2, "x"]),
        "weights": st.just(2),
        "header": st.integers(0, 2),
        "skip_rows": st.sampled_from([1, -1]),
    },
)


@settings(max_examples=600)
@given(SOUP | st.builds(bytes.__add__, st.sampled_from(STARTS), st.binary()), OPTIONS)
def test_random_bytes_give_values_or_one_printable_message(content, options):
    try:
        column = read(io.BytesIO(content), **options)
    except InputError as error:
        message = str(error)
    else:
        message = " ".join(column.notes)
        assert len(np.asarray(column)) == len(list(column)) > 0
    assert message.isprintable()
