"""A name for each class, as an editor would write it: "20–24", "5" or "under 10 min"."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from gmpy2 import mpq

from momhist import formatting
from momhist.samples.decimals import Rational
from momhist.shapes.class_limits import Classes
from momhist.shapes.date_labels import date_labels
from momhist.shapes.short_edges import aligned_places, short_edges

_WIDTH_DIGITS, _OWN_DIGITS = 2, 6
_MOST_ZEROS = 2
_GROUPED_FROM = 10_000  # Years have no comma.
_UNIT_WORDS = {"M": "month", "D": "day", "h": "hour", "m": "min", "us": "µs"}


def class_labels(classes: Classes, names_atoms: bool) -> tuple[str, ...]:
    """With `names_atoms`, a class that was made for one value is named by it."""
    kind = classes.sample.distinct.dtype.kind
    if kind == "M":
        return tuple(date_labels(classes))
    code, unit = classes.duration_unit if kind == "m" else ("", mpq(1))
    labels = (_by_limits if classes.limits else _by_edges)(classes, unit)
    for number in range(len(labels)):
        is_zeros = number == 0 and classes.is_open[0] and classes.only_value(0) == 0
        if is_zeros or (names_atoms and classes.is_atom(number)):
            labels[number] = spelled([classes.only_value(number) / unit])[0], ""
    return tuple(_with_unit(text, code) + after for text, after in labels)


def spelled(numbers: Sequence[Rational]) -> list[str]:
    """Spell short decimals alike, with commas if some are large. Others get a few digits."""
    numbers = [
        x if _is_decimal(x) else mpq(formatting.significant(abs(x))) * (x > 0 or -1)
        for x in numbers
    ]
    texts = list(map(formatting.decimal, numbers, aligned_places(numbers, _MOST_ZEROS)))
    if max(map(abs, numbers)) >= _GROUPED_FROM:
        texts = list(map(_grouped, texts))
    return [text.replace("-", "−") for text in texts]


def _by_limits(classes: Classes, unit: Rational) -> list[tuple[str, str]]:
    """Return each label in two parts, between which a unit's name can go."""
    assert classes.limits is not None
    step, starts = classes.limits
    texts = spelled([x / unit for x in (*starts[:-1], *(start - step for start in starts[1:]))])
    firsts, lasts = texts[: len(starts) - 1], texts[len(starts) - 1 :]
    dash = " to " if classes.inner(starts)[0] < 0 else "–"
    labels = [(a if a == b else a + dash + b, "") for a, b in zip(firsts, lasts, strict=True)]
    cuts = lasts[:-1] if classes.sample.mirrored else firsts[1:]
    return _opened(classes, labels, cuts)


def _by_edges(classes: Classes, unit: Rational) -> list[tuple[str, str]]:
    sample, inner = classes.sample, classes.inner(classes.edges)
    edges = [edge / unit for edge in inner]
    places = _OWN_DIGITS - formatting.magnitude(min(b - a for a, b in pairwise(edges)))
    if not all(formatting.to_places(edge, places) == edge for edge in edges):
        short = short_edges(sample, classes.edges, classes.cuts, _WIDTH_DIGITS)
        edges = [edge / unit for edge in classes.inner(short)]
    texts = spelled(edges)
    form = "over {} to {}" if sample.mirrored else "{} to under {}"
    labels = [(form.format(*pair), "") for pair in pairwise(texts)]
    end = 0 if sample.mirrored else -1
    if classes.holds_both_ends and not classes.is_open[end]:
        labels[end] = " to ".join(list(pairwise(texts))[end]), ""
    labels = [("", "")] * classes.is_open[0] + labels + [("", "")] * classes.is_open[1]
    return _opened(classes, labels, texts)


def _opened(classes: Classes, labels: list[Any], cuts: list[str]) -> list[tuple[str, str]]:
    """`cuts` begins with the number that ends an open first class, and ends likewise."""
    if classes.is_open[0]:
        labels[0] = (cuts[0], " or less") if classes.sample.mirrored else (f"under {cuts[0]}", "")
    if classes.is_open[1]:
        labels[-1] = (f"over {cuts[-1]}", "") if classes.sample.mirrored else (cuts[-1], " or more")
    return labels


def _with_unit(text: str, code: str) -> str:
    is_plural = code in ("M", "D", "h") and text.rpartition(" ")[2] != "1"
    return f"{text} {_UNIT_WORDS.get(code, code)}{'s' * is_plural}".strip()


def _is_decimal(number: Rational) -> bool:
    return not pow(10, number.denominator.bit_length(), number.denominator)


def _grouped(text: str) -> str:
    whole, point, rest = text.partition(".")
    return text if "e" in text or abs(int(whole)) < 1000 else f"{int(whole):,}{point}{rest}"
