"""The sample for a histogram, from data in memory or in chunks."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeAlias

from momhist.samples.chunked_sample import ChunkedSample
from momhist.samples.chunks import Chunks, is_chunked
from momhist.samples.decimals import Rational
from momhist.samples.intake import take_sample
from momhist.samples.sample import Sample
from momhist.samples.vectors import flattened
from momhist.samples.zones import zone_of

Recount: TypeAlias = Callable[[list[Rational]], Sample]
"""For a condensed sample: gives one that is exact at some edges, in the frame's order."""


def load_sample(
    data: Any,
    weights: Any,
    closed: str,
    nan_policy: str,
    limits: Any,
    any_weights: bool,
    whole: bool,
) -> tuple[Sample, Recount | None]:
    """Unless the sample is wanted `whole`, data in chunks may come back condensed."""
    zone = zone_of(data)

    def zoned(sample: Sample) -> Sample:
        return replace(sample, zone=zone) if zone and sample.distinct.dtype.kind == "M" else sample

    if not is_chunked(data):
        data, weights = flattened(data, weights)
        options = {"limits": limits, "real_weights": any_weights}
        return zoned(take_sample(data, weights, closed, nan_policy, **options)), None
    chunked = ChunkedSample(Chunks(data, weights), closed, nan_policy, limits, any_weights)
    sample = zoned(chunked.whole() if whole else chunked.condensed())
    return sample, (lambda edges: zoned(chunked.exact_at(edges))) if sample.is_condensed else None
