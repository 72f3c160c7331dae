"""Following an error's advice ends in the right values or in another error."""

import io
import random
import re
from decimal import Decimal

import pytest

from momhist.errors import InputError
from momhist.messages import Option, printable
from momhist.reading import read
from tests.momhist.reading.agency_files import agency_file
from tests.momhist.reading.test_text import decimals, of, refusal_of

CODE_PAGES = ["cp1252", "cp1250", "cp1251", "mac_roman", "cp850", "cp437", "cp932", "gbk", "cp950"]
NAMES = ["thé", "Größe", "Łódź", "Длина", "表の長さ", "长度", "四會", "rice"]
NUMBER_FORMS = [
    "{whole},{part}",
    "{thousands}\xa0{whole},{part}",
    "–{whole},{part}",
    "{whole},{part}\xa0€",
    "£{whole},{part}",
    "{thousands}’{whole},{part}",
]


def offers_of(error):
    """Return the options that an error gives together with a value."""
    return [p for p in error.args[0].parts if isinstance(p, Option) and p.value is not ...]


def endings(content, options, has_header, steps=8):
    """Yield every column that following the errors' advice can lead to."""
    try:
        yield list(read(io.BytesIO(content), **options))
    except InputError as error:
        offers = offers_of(error)
        if "may be a heading or a value" in error.args[0]:  # A question, which the user can answer.
            offers = [offers[0 if has_header else 1]]
        for offer in offers if steps else []:
            known = options.get(offer.name, [])
            value = known + offer.value if isinstance(offer.value, list) else offer.value
            if value != known:
                yield from endings(content, options | {offer.name: value}, has_header, steps - 1)


def test_no_chain_of_advice_loses_a_value_or_merges_two_tables():
    seeds, solved = range(120), 0
    for seed in seeds:
        file = agency_file(seed)
        found = list(endings(file.text.encode(), {"column": file.column}, file.has_header))
        assert all(values in file.tables for values in found), seed
        solved += found[:1] == file.tables[:1]  # The first option is the right one.
    # Errors alone would satisfy the property.
    assert solved >= 0.95 * len(seeds)


@pytest.mark.parametrize("encoding", ["mac_roman", "cp850"])
def test_a_space_in_numbers_that_depends_on_the_code_page_is_asked_about(encoding):
    content = "nom;prix\nthé;1\xa0234,5\nriz;2\xa0000,25".encode(encoding)
    assert f"--encoding {encoding}" in refusal_of(content)
    assert list(of(content, encoding=encoding)) == decimals("1234.5 2000.25")


def in_a_code_page(seed):
    """Return a table, a code page that can hold it, the column to read, and its numbers."""
    rng = random.Random(seed)
    page = rng.choice(CODE_PAGES)

    def fitting(texts):
        return [text for text in texts if text.encode(page, "ignore").decode(page) == text]

    form, delimiter = rng.choice(fitting(NUMBER_FORMS)), rng.choice(";\t| ")
    has_labels = rng.random() < 0.7
    rows = [[rng.choice(fitting(NAMES))] * has_labels + ["x"]] * (rng.random() < 0.7)
    values = []
    for _ in range(rng.randint(2, 5)):
        thousands, whole, part = rng.randint(1, 9), rng.randint(100, 999), rng.randint(1, 99)
        cell = form.format(thousands=thousands, whole=whole, part=part)
        rows.append([rng.choice(fitting(NAMES))] * has_labels + [cell])
        value = Decimal(f"{whole}.{part}") + 1000 * thousands * ("thousands" in form)
        values.append(-value if "–" in form else value)
    return "\n".join(map(delimiter.join, rows)), page, 1 + has_labels, values


def test_a_wrong_guess_of_the_code_page_never_changes_a_number():
    seeds, solved = range(300), 0
    for seed in seeds:
        text, page, column, values = in_a_code_page(seed)
        options = {"column": column} if seed % 2 else {}
        for _ in range(2):
            try:
                assert list(of(text.encode(page), **options)) == values, seed
            except InputError as error:
                if says := re.search(r'if it says "(.*)", or else', str(error)):
                    is_right = says[1] in printable(text)
                    options["encoding"] = offers_of(error)[0].value if is_right else page
            else:
                solved += 1
                break
    # The rest ask whether 1,5 is one number or two.
    assert solved >= 0.7 * len(seeds)
