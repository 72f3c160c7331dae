"""Ticks whose labels never collide, however small the axes turn out to be."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count
from typing import Any

import numpy as np
from matplotlib.axis import Axis
from matplotlib.ticker import Formatter, Locator

from momhist.plots.style import LETTER, SMALL

Ticks = tuple[list[float], list[str], str]
"""Places, their labels, and what all the labels leave out, such as the year."""
Choices = Callable[[float, float], Iterable[Ticks]]
"""Gives sets of ticks between two places, from the most to the fewest."""

_SUFFIXES = ((10**12, "T"), (10**9, "B"), (10**6, "M"))


class SpacedTicks(Locator):
    """Takes the first of some choices that has room, beside the `fixed` labels that always stay."""

    def __init__(self, choices: Choices, ends: Sequence[float], fixed: dict[float, str]) -> None:
        self._choices, self.ends, self._fixed = choices, ends, fixed
        self.labels: dict[float, str] = {}
        self.offset = ""

    def __call__(self) -> list[float]:
        assert isinstance(self.axis, Axis)
        left, right = sorted(self.axis.get_view_interval())
        low, high = max(left, self.ends[0]), min(right, self.ends[1])
        ticks: dict[float, str] = {}
        for ticks, self.offset in self._thinned(low, high) if low < high else ():  # noqa: B020
            if not self._collisions(ticks, ticks).any():
                break
        is_clear = ~self._collisions(ticks, self._fixed)
        kept = {x: text for (x, text), clear in zip(ticks.items(), is_clear, strict=True) if clear}
        self.labels = kept | self._fixed
        return sorted(self.labels)

    def extend(self, low: float, high: float) -> None:
        """Reach the bars of a further histogram on the same axis."""
        self.ends = min(self.ends[0], low), max(self.ends[1], high)

    def _thinned(self, low: float, high: float) -> Iterator[tuple[dict[float, str], str]]:
        """Yield each choice, and then ever fewer ticks of the last."""
        margin, offset = 1e-9 * (high - low), ""
        pairs: list[tuple[float, str]] = []
        for places, labels, omitted in self._choices(low, high):
            inside = [
                (x, t)
                for x, t in zip(places, labels, strict=True)
                if low - margin <= x <= high + margin
            ]
            if len(inside) > 1 or not pairs:
                pairs, offset = inside, omitted
                if len(pairs) > 1:
                    yield dict(pairs), offset
        yield from ((dict(pairs[::stride]), offset) for stride in count(1))

    def _collisions(self, ticks: dict[float, str], others: dict[float, str]) -> Any:
        (here, half), (there, other_half) = map(self._extents, (ticks, others))
        is_near = np.abs(here[:, None] - there) < half[:, None] + other_half
        return (is_near & ~np.eye(len(here), dtype=bool) if ticks is others else is_near).any(
            axis=1
        )

    def _extents(self, ticks: dict[float, str]) -> tuple[Any, Any]:
        """Return the middle of each label and half its width with a margin, in points."""
        assert isinstance(self.axis, Axis)
        axes, places = self.axis.axes, np.column_stack([list(ticks), np.zeros(len(ticks))])
        middles = axes.get_xaxis_transform().transform(places)[:, 0] * 72 / axes.figure.dpi
        letters = np.array([max(map(len, text.split("\n"))) for text in ticks.values()])
        return middles, (letters + 1) * LETTER * SMALL / 2


class SpacedLabels(Formatter):
    """The labels that a `SpacedTicks` chose with its ticks."""

    def __init__(self, ticks: SpacedTicks, spell: Callable[[float], str]) -> None:
        self._ticks, self._spell = ticks, spell

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self._ticks.labels.get(x) or self._spell(x)

    def get_offset(self) -> str:
        return self._ticks.offset


def number_labels(places: Sequence[float], is_log: bool = False) -> list[str]:
    """Spell ticks alike: "1990", "25,000", "2.5M" or "0.25"."""
    largest = float(max(map(abs, places), default=0))
    smallest = min((abs(x) for x in places if abs(x) > 1e-9 * largest), default=0)

    def label(x: float) -> str:
        size = abs(x) if is_log else smallest
        if not x or not 1e-4 <= size < 1e15:
            return f"{x + 0.0:.12g}".replace("e+", "e").replace("e-0", "e-")
        unit, suffix = next((pair for pair in _SUFFIXES if size >= pair[0]), (1, ""))
        return f"{x / unit:{',' * (largest >= 10_000)}.12g}{suffix}"

    return [label(x).replace("-", "−") for x in places]
