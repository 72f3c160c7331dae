"""Made-up files in the layouts of central banks, statistical offices and observatories."""

import random
from decimal import Decimal

import pytest

from momhist.errors import InputError
from tests.momhist.reading.test_advice import offers_of
from tests.momhist.reading.test_formats import xlsx
from tests.momhist.reading.test_text import decimals, of, refusal_of

TOKEN = ";RATE;FLAG\n;Price of a token;\nDecimals;2;\nScale;One;\nUnit;Crown;\nSource;Town hall;\n"
DAYS = "".join(f"2020-01-{day:02};1,{day + 10};\n" for day in range(1, 31))
PRICES = [Decimal(day + 110) / 100 for day in range(1, 31)]
METADATA = [
    ("Decimals", "2"),
    ("No. Obs", "30"),
    ("Base year", "2015"),
    ("Scale", "One"),
    ("Unit", "Crown"),
    ("Series Type", "Original"),
    ("Series Start", "1948-09-01"),
    ("Last update", "14.04.2022 16:01:15 Uhr"),
    ("Comment", "The town hall publishes these rates on each working day."),
]


@pytest.mark.parametrize("column", [None, 2, "RATE", "Price of a token"])
def test_metadata_below_the_header_is_no_data(column):
    found = of(TOKEN + DAYS, column)
    assert list(found) == PRICES
    assert found.name == ("RATE" if column == "RATE" else "Price of a token")


def test_metadata_is_seen_beside_an_empty_margin():
    text = "".join(f";{line}\n" for line in (TOKEN + DAYS).splitlines())
    assert list(of(text, "RATE")) == PRICES


@pytest.mark.parametrize(
    "text",
    [
        "Day;RATE;FLAG\nDecimals;2;\n\nScale;One;\nUnit;Crown;\n" + DAYS,
        "Day;RATE;FLAG\nDecimals;2;\nScale;One;\nUnit;Crown;\n" + DAYS.replace("2020-01-", "440"),
    ],
    ids=["with a gap", "with no dates"],
)
def test_one_row_of_metadata_is_never_offered_as_a_table(text):
    with pytest.raises(InputError, match="If both describe the columns") as refusal:
        of(text, "RATE")
    advice = {offer.name: offer.value for offer in offers_of(refusal.value)}
    assert list(of(text, "RATE", **advice)) == PRICES


def test_any_length_of_metadata_is_skipped():
    notes = "".join(f"Note {letter};About {letter};\n" for letter in "abcdefghijklmnopqrst")
    assert list(of(TOKEN + notes + DAYS, "RATE")) == PRICES


def test_a_header_that_ends_in_its_delimiter_still_wins_over_the_rows_above():
    assert of("Station;Ash;Kent\nDate;Rate;\n" + DAYS).name == "Rate"


@pytest.mark.parametrize("column", ["Index ; Ashby ;", "A17K", 2])
def test_a_sheet_with_counts_and_dates_among_its_headings_is_read_by_any_of_them(column):
    top = [
        [None, "Index ; Ashby ;", "Index ; Elmham ;"],
        ["Unit", "Index Numbers", "Index Numbers"],
        ["Series Type", "Original", "Original"],
        ["Collection Month", 3, 3],
        ["Series Start", "1990-03-01", "1990-03-01"],
        ["Series End", "2019-03-01", "2019-03-01"],
        ["No. Obs", 30, 30],
        ["Series ID", "A17K", "A18C"],
    ]
    data = [[f"{1990 + n}-03-01", n + 0.5, 7.5] for n in range(30)]
    assert list(of(xlsx(data=top + data).read(), column)) == [n + 0.5 for n in range(30)]


def with_metadata(seed):
    """Return a time series with metadata below its header, a column, and the data's first row."""
    rng = random.Random(seed)
    delimiter, colon = rng.choice(",;\t"), rng.choice(["", "", ":"])
    time = rng.choice(["{}-01-31", "{}", "{}Q1", "{}-06"])
    width, has_flags = rng.randint(1, 3), rng.random() < 0.5
    rows = [[rng.choice(["", "Date"]), *["RATE", "BID", "ASK"][:width], *["FLAG"] * has_flags]]
    for key, text in rng.sample(METADATA, rng.randint(1, len(METADATA))):
        rows.append([key + colon, *[text] * width, *[""] * has_flags])
    start = len(rows) + 1
    for n, price in enumerate(PRICES):
        rows.append([time.format(1990 + n), *[str(price)] * width, *[""] * has_flags])
    return "\n".join(map(delimiter.join, rows)), rng.choice(["RATE", 2]), start


def read_in_one_message(text, column, start):
    """Read with no help, or with the offer of a user who knows where the data starts."""
    try:
        return of(text, column)
    except InputError as error:
        right = [("rows", (start, None)), ("header", start - 1)]
        offers = [offer for offer in offers_of(error) if (offer.name, offer.value) in right]
        if not offers:
            raise
        return of(text, column, **{offers[0].name: offers[0].value})


def test_metadata_in_any_order_takes_at_most_one_message():
    for seed in range(300):
        assert list(read_in_one_message(*with_metadata(seed))) == PRICES, seed


@pytest.mark.parametrize("size", [2, 5, 9])
@pytest.mark.parametrize(
    "between", ["year,y\n", "\nyear,y\n", "\nTime,Yield\nyear,y\n", "\nUnit:,Tonnes\nyear,y\n"]
)
def test_a_small_table_above_a_time_series_is_not_taken_for_metadata(size, between):
    first = "".join(f"{name},{n}\n" for n, name in enumerate("abcdefghi"[:size]))
    text = f"site,x\n{first}{between}" + "".join(f"{1990 + n},{n}.5\n" for n in range(30))
    assert "--rows 2:" in refusal_of(text, "x")
    assert list(of(text, "x", rows=(2, size + 1))) == [*range(size)]
    assert len(of(text, "y", rows=(-30, None))) == 30


@pytest.mark.parametrize(
    "years",
    [
        "Before 1950,1950,1951,1952",
        "unknown,1950,1951,1952",
        "old,1950,old,1951,old,1952,1953,1954",
    ],
)
def test_a_first_row_whose_time_is_in_words_is_data(years):
    rows = [f"{year},{n}" for n, year in enumerate(years.split(","))]
    assert list(of("\n".join(["year,built", *rows]), "built")) == [*range(len(rows))]


@pytest.mark.parametrize("column", ["January 2013", "June 2013", 2])
def test_a_wide_table_is_found_below_quoted_titles_and_empty_quotes(column):
    months = ["January", "February", "March", "April", "May", "June"]
    lines = [
        '"Prices, monthly, not adjusted 1 2"\n"Frequency: Monthly"\n"Area: Town, or county"',
        '""\n""\n\n"Geography","Ashby",,,,,',
        '"Products 3",' + ",".join(f'"{month} 2013"' for month in months),
        ',"2002=100",,,,,',
        *(f'"Goods, kind {name}"' + f',"12{n}.5"' * 6 for n, name in enumerate("abcde")),
        '\n\nFootnotes:\n1,"The index is not a measure of the cost of living, as a rule."',
        '2,"This table replaces an older one, which was archived."',
    ]
    assert list(of("\n".join(lines), column)) == decimals("120.5 121.5 122.5 123.5 124.5")


def test_units_that_are_the_same_in_every_column_are_skipped():
    text = ";;Index;Year;Month\n;;2015=100;in (%);in (%)\n"
    text += "".join(f"1991;May;64.{n};+1.{n};+0.{n}\n" for n in range(1, 5))
    assert list(of(text, "Month")) == decimals("0.1 0.2 0.3 0.4")


STATION = "94255\t2018\t1000\t0\t7008\t0.16\n"
MINUTES = "".join(f"1\t{n}\t{n // 9}\t12\t-2{n % 7}.5\t12\n" for n in range(1, 60))


def test_a_header_of_numbers_unlike_the_data_gets_a_note():
    assert of(STATION + MINUTES, 5).notes[0].endswith("If it names the columns, add header=1.")
    assert (len(of(STATION + MINUTES, 5, header=1)), of(MINUTES, 5).notes) == (59, ())
    assert of(STATION + MINUTES, 5, header=0).notes == ()


def test_one_outlier_in_a_first_row_is_no_sign_of_a_header():
    assert of("1\t0\t0\t12\t900.5\t12\n" + MINUTES, 5).notes == ()


INDEX = """\
 Year   Jan.     Feb.     Mar.    Avg.   Change

 1913    9.8      9.7      9.9     9.8
 1914   10.0      9.9      9.9    10.0     1.0
 1915   10.1     10.0      9.9    10.1     2.0

 1916  110.4    110.4    110.5   110.4    12.6
 1917  111.7    112.0    112.0   112.1    18.1
 1918  230.280  232.166
"""


def test_rows_that_end_early_are_read_by_how_they_line_up():
    assert list(of(INDEX, "Feb.")) == decimals("9.7 9.9 10.0 110.4 112.0 232.166")
    change = of(INDEX, "Change")
    assert (list(change), change.missing) == (decimals("1.0 2.0 12.6 18.1"), 2)
    assert change.notes == ("Read short rows, such as row 3, by how their cells line up.",)


@pytest.mark.parametrize(
    "text",
    [
        INDEX.replace("230.280  232.166", "         232.166"),
        INDEX.replace("1918", "Mean"),
        "a Feb. c\n1 2 3\n4 5\n6 7 8\n9 1 2",
        INDEX.replace("230.280  232.166", "2230.28    2.16"),
    ],
    ids=["a gap", "a summary", "single spaces", "out of line"],
)
def test_other_short_rows_are_refused(text):
    assert refusal_of(text, "Feb.").startswith("the input, row ")


@pytest.mark.parametrize(
    "preamble",
    [
        "Source,Time Zone,Elevation,Flag 0,Flag 1\nSurvey,-7,1820,N/A,N/A,Clear,Fog,Water,Cirrus,"
        "Dust,Smoke,Overlapping,Missing Image",
        "# Hours from Greenwich: -7. Missing readings are left blank",
        "Time zone,-7,Missing,-999",
    ],
)
def test_a_time_zone_in_the_preamble_is_no_code_for_a_missing_value(preamble):
    text = f"{preamble}\nhour,heat\n" + "".join(f"{n},{n - 9}\n" for n in range(20))
    assert not any("-7 occurs" in note for note in of(text, "heat").notes)


@pytest.mark.parametrize("line", ["Missing readings are -7", "-7 = no data", "Missing: -8, -7"])
def test_a_number_that_the_preamble_calls_missing_gets_a_note(line):
    text = f"# {line}\nhour,heat\n" + "".join(f"{n},{n - 9}\n" for n in range(20))
    assert any("-7 occurs" in note for note in of(text, "heat").notes)
