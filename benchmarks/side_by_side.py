"""Print our speed as ratios to CGAL, shapely and our own listing, all from one run.

python -m benchmarks.side_by_side
"""

from collections.abc import Iterator

import numpy as np

import momhist
from benchmarks import engine, histograms, trials
from benchmarks.engine import BOX, POINT_COUNT, degenerate_lines, random_lines
from benchmarks.histograms import RULES, sample
from benchmarks.peers import cgal, shapely_peer
from benchmarks.sizes import sized
from benchmarks.trials import Trial, measure

PLANE_LINES = sized(2000, tiny=30)
BOX_LINES = sized(1000, tiny=30)
VALUES = sized(1000, tiny=20)
MORE_VALUES = sized(3150, tiny=70)  # About ten times the shapes.
SEARCHES = sized(
    [("ucv", 10_000, 100), ("knuth", 10_000, 100), ("ucv", 100_000, 100), ("mom", 10_000, None)],
    tiny=[("mom", 50, None)],
)
ROUNDED_VALUES = sized(10_000_000, tiny=1000)

Row = tuple[str, str, str, str]
"""The work, our figures, the other side's, and their ratio."""


def rows() -> Iterator[Row]:
    # The two sides of a ratio run close in time, since a machine's speed drifts.
    row, cgal_rate = against_cgal("random", random_lines(PLANE_LINES))
    listing, threaded = (
        measure(trials.analyze, sample("normal", VALUES), max_bins=20, workers=w) for w in (1, 2)
    )
    larger = list(larger_analyses(listing))
    yield row
    yield against_cgal("degenerate", degenerate_lines(PLANE_LINES))[0]
    yield from against_shapely()
    work = f"`analyze` {VALUES:,} normal floats, K = 20: {listing.count:,} shapes"
    for label, ours in ((work, listing), ("The same on two threads", threaded)):
        ratio = f"{times(rate(ours) / cgal_rate)} the rate"
        yield label, figures(ours), "CGAL's faces a second in the first row", ratio
    yield from larger
    yield from searches(rate(listing))


def against_cgal(kind: str, lines: np.ndarray) -> tuple[Row, float]:
    """Also return CGAL's faces a second."""
    ours = measure(trials.build, lines)
    runs = {mode: cgal.run(lines, mode) for mode in sorted(cgal.MODES)}
    mode, theirs = min(runs.items(), key=lambda run: run[1].seconds)
    require_equal(ours.count, theirs.faces)
    return (
        f"Build {len(lines):,} {kind} lines: {ours.count:,} faces",
        figures(ours),
        f"CGAL {theirs.cgal_version}, {mode}: {figures(theirs)}",
        f"{times(theirs.seconds / ours.seconds)} as fast, "
        f"in {ours.peak_bytes / theirs.peak_bytes:.1%} of the memory",
    ), theirs.faces / theirs.seconds


def against_shapely() -> Iterator[Row]:
    lines = random_lines(BOX_LINES)
    ours, theirs = measure(trials.face_polygons, lines), shapely_peer.build_faces(lines, BOX)
    require_equal(ours.count, theirs.faces)
    yield (
        f"All {ours.count:,} faces of {len(lines):,} lines in a box, as arrays",
        seconds(ours.seconds),
        f"shapely, union and polygonize: {seconds(theirs.seconds)}",
        f"{times(theirs.seconds / ours.seconds)} as fast",
    )
    points = np.random.default_rng(1).uniform(BOX[:2], BOX[2:], (POINT_COUNT, 2))
    ours = measure(trials.locate, lines, points)
    runs = [shapely_peer.locate_points(theirs.polygons, points, t) for t in shapely_peer.TREES]
    fastest = min(runs, key=lambda run: run.build_seconds + run.query_seconds)
    require_equal(ours.count, fastest.located)
    total = fastest.build_seconds + fastest.query_seconds
    yield (
        f"Locate {len(points):,} points in them",
        seconds(ours.seconds),
        f"shapely, STRtree: {seconds(total)}",
        f"{times(total / ours.seconds)} as fast",
    )


def larger_analyses(listing: Trial) -> Iterator[Row]:
    data = sample("normal", MORE_VALUES)
    one, two = (measure(trials.analyze, data, max_bins=20, keep="E", workers=w) for w in (1, 2))
    yield (
        f'`analyze` {MORE_VALUES:,} with `keep="E"`: {one.count:,} shapes',
        figures(one),
        f"{VALUES:,} on one thread",
        f"{times(rate(listing) / rate(one))} the time for each shape",
    )
    yield (
        "The same on two threads",
        figures(two),
        "One thread",
        f"{times(one.seconds / two.seconds)} as fast",
    )


def searches(listing_rate: float) -> Iterator[Row]:
    for rule, values, max_bins in SEARCHES:
        data = sample("normal", values)
        ours = measure(trials.optimize, data, rule=rule, max_bins=max_bins, workers=1)
        shapes = momhist.estimate(data, max_bins).shapes
        yield (
            f"`{rule}`, {values:,} normal floats, K = {max_bins or 'the default'}",
            seconds(ours.seconds),
            f"Listing about {shapes:.1e} shapes at our rate: {seconds(shapes / listing_rate)}",
            f"{times(shapes / listing_rate / ours.seconds)} as fast",
        )
    data = np.random.default_rng(0).normal(500, 400, ROUNDED_VALUES).round()
    sorting = measure(trials.sort, data)
    for rule in RULES:
        ours = measure(trials.optimize, data, rule=rule, workers=1)
        yield (
            f"`{rule}`, {len(data):,} rounded values, {len(np.unique(data)):,} distinct",
            seconds(ours.seconds),
            f"`numpy.sort`: {seconds(sorting.seconds)}",
            f"{times(ours.seconds / sorting.seconds)} the time",
        )


def require_equal(ours: int, theirs: int) -> None:
    if ours != theirs:
        raise SystemExit(f"The two sides did not do the same work: {ours:,} against {theirs:,}.")


def rate(trial: Trial) -> float:
    return trial.count / trial.seconds


def figures(run: Trial | cgal.Measurement) -> str:
    return f"{seconds(run.seconds)}, {run.peak_bytes / 1e6:,.0f} MB"


def seconds(value: float) -> str:
    return f"{value:,.0f} s" if value >= 100 else f"{value:.3g} s"


def times(ratio: float) -> str:
    return f"{ratio:,.0f}×" if ratio >= 10 else f"{ratio:.2f}×"


def main() -> None:
    try:
        cgal.compiled_driver()
    except cgal.CgalUnavailableError as error:
        raise SystemExit(str(error)) from None
    # Compile here, so that no trial's peak includes the compiler's memory.
    engine.warm_up()
    histograms.warm_up()
    print("| work | ours | against | ratio |\n|---|---|---|---|")
    for row in rows():
        print("|", " | ".join(row), "|", flush=True)


if __name__ == "__main__":
    main()
