"""Records what a release stores, writes and publishes, so that later ones can be held to it.

With the release to be recorded first on the path: `python record.py FOLDER`. The folder's name
says which release it is. A later one records only what is new in it, and all the public names.
"""

import inspect
import io
import json
import pickle
import sys
from contextlib import redirect_stdout
from pathlib import Path

import numpy as np

import arrangement
import momhist
from momhist.cli import main

DATA = [0.37, 1.13, 1.23, 2.25, 2.35, 2.45, 3.37, 4.37, 4.47, 5.37, 5.47, 5.61]
DAYS = np.array([1, 2, 2, 4, 9, 15], dtype="datetime64[D]")
LINES = [(1, 0, -1), (0, 1, "-1/3"), (1, 1, -2), (2, 2, -4)]

FIRST_COMMANDS = {
    "analyze.json": "analyze --example weber --max-bins 4 --format json",
    "analyze-exact.json": "analyze --example weber --keep E --exact --closed right --format json",
    "analyze.csv": "analyze --example weber --format csv",
    "analyze-exact.csv": "analyze --example weber --max-bins 3 --exact --format csv",
    "analyze-stream.csv": "analyze --example weber --stream",
    "analyze-matrix.txt": "analyze --example weber --max-bins 3 --format matrix --delta 6",
    "bins.json": "bins --example faithful --top 2 --density --format json",
    "bins.csv": "bins --example faithful --rule knuth --step 0.25 --relative --format csv",
    "check.json": "check --example weber --origin 0 --width 1.5 --format json",
    "modes.json": "modes --example weber --format json",
}
# `auto` is not exact, so a later release may find better bins: only its output's form is held.
SECOND_COMMANDS = {
    "bins-auto.json": "bins --example faithful --rule auto --density --format json",
    "bins-auto.csv": "bins --example faithful --rule auto --relative --format csv",
    "bins-range.json": "bins --example faithful --rule ucv --range 1.5 5.5 --top 2 --format json",
    "bins-range.csv": "bins --example weber --range 0 6 --closed right --format csv",
    "bins-fewest.json": "bins --example weber --rule aic --min-bins 4 --max-bins 5 --format json",
}
THIRD_COMMANDS = {
    "bins-adaptive.json": "bins --example faithful --rule adaptive --density --format json",
    "bins-adaptive.csv": "bins --example faithful --rule adaptive --format csv",
    "bins-pretty.json": "bins --example faithful --rule pretty --scale log --format json",
    "bins-tolerance.json": "bins --example faithful --tolerance 0.01 --format json",
}
COMMANDS = {"v1": FIRST_COMMANDS, "v2": SECOND_COMMANDS, "v3": THIRD_COMMANDS}
INEXACT = ("bins-auto", "bins-adaptive", "bins-pretty", "bins-tolerance")
MADE_BY_USERS = (
    *("Arrangement", "Column", "ConvexPartition", "Overlay"),
    *("PolygonSet", "Region", "SegmentArrangement"),
)


def output_of(command):
    stream = io.TextIOWrapper(io.BytesIO(), "utf-8")
    with redirect_stdout(stream):
        assert main(command.split()) == 0
    stream.seek(0)
    return stream.read()


def first_things():
    """Return something of every public type that can be pickled."""
    analysis = momhist.analyze(DATA, 4, closed="right", variance="density", delta=2)
    shape = momhist.analyze(DATA).best
    lines = arrangement.Arrangement(LINES, arrangement.box(0, 0, 3, 3))
    wedge = arrangement.Region([(1, 0, 0), (0, 1, 0)])
    errors = [
        getattr(package, name)("A cause.")
        for package in (momhist, arrangement)
        for name in package.__all__
        if name.endswith("Error")
    ]
    return {
        "Analysis": analysis,
        "Analysis-dates": momhist.analyze(DAYS, 3, keep="DE"),
        "Analysis-normalized": analysis.normalized(),
        "Batch": analysis.shapes[:5].arrays(),
        "Batch-streamed": next(momhist.stream(DATA, 2)),
        "Check": momhist.check(DATA, 0, 1.5),
        "Check-edges": momhist.check(DATA, edges=[1, 3, 5]),
        "Column": momhist.read(io.StringIO("x,w\n1.5,2\nNA,1\n2.25,3\n"), "x", weights="w"),
        "Estimate": momhist.estimate(DATA, workers=1),
        "Histogram": shape.rounded(),
        "Histogram-lossless": momhist.lossless_histogram([1, 2, 2, 5]),
        "Interval": shape.widths,
        "Modes": momhist.modes(DATA),
        "Moments": shape.moments,
        "Optimum": momhist.optimize(DATA, "ucv", top=2),
        "Optimum-constant": momhist.optimize([7, 7]),
        "Optimum-dates": momhist.optimize(DAYS, "aic", step=np.timedelta64(7, "D")),
        "Page": momhist.explore(momhist.analyze([1, 2, 4], 2)),
        "Segment": shape.variance_solution,
        "Shape": shape,
        "Shapes": analysis.select("E"),
        "Surd": shape.joint_solution[0],
        "Arrangement": lines,
        "Hit": lines.shoot((0.5, 0.5), (1, 1)),
        "Incidence": lines.edge_incidence(),
        "Locations": lines.locate_points([(1, 1), (0.5, 0.5), (9, 9)]),
        "Piece": arrangement.split(
            [[(0, 0), (9, 0), (0, 9)], [(2, 2), (3, 2), (2, 3)]], [(1, 0, -1)]
        )[1],
        "Polygons": lines.face_polygons(exact=True),
        "Ray": wedge.rays[0],
        "Region": wedge,
        "Sides": lines.face_sides(),
        "Vertex": lines.vertices[3],
        "graph": lines.to_networkx(dual=True).nodes[0],
        "errors": errors,
    }


def second_things():
    """Return the types that the second release added or moved, and its new fields."""
    square, hole = [(0, 0), (4, 0), (4, 4), (0, 4)], [(1, 1), (2, 1), ("4/3", 2)]
    plan = arrangement.SegmentArrangement([square + square[:1], hole + hole[:1], None, (3, 3)])
    plan.add([(3, -1), (5, 2)])
    road = {"type": "LineString", "coordinates": [(0, 0), (3, 1), (3, 4)]}
    many = np.random.default_rng(0).normal(size=200).round(2)
    ranged = momhist.optimize(DATA, "ucv", range=(0, 6), min_bins=2, top=2)
    return {
        **{f"again-{name}": thing for name, thing in first_things().items() if name in MOVED},
        "Holes": plan.face_holes(exact=True),
        "LinePiece": arrangement.split(road, [(1, 0, -1)])[1],
        "OverlayPiece": arrangement.overlay([[square, hole], [(3, 3), (5, 3), (3, 5)]]),
        "Piece": arrangement.split([square, hole], [[(3, -1), (3, 5)]])[0],
        "SegmentArrangement": plan,
        "Optimum-auto": momhist.optimize(many, "auto"),
        "Optimum-auto-constant": momhist.optimize([7, 7], "auto"),
        "Optimum-auto-dates": momhist.optimize(DAYS, "auto", closed="right"),
        "Optimum-auto-weights": momhist.optimize(DATA, "auto", weights=np.arange(12) / 4 + 1),
        "Optimum-range": ranged,
        "Optimum-range-mom": momhist.optimize(DATA, range=(0, None)),
        "Optimum-range-step": momhist.optimize(DATA, "bic", step=0.5, range=(0, 6)),
        "warning": momhist.MomhistWarning("A cause."),
    }


def third_things():
    """Return the types that the third release added, and its new fields."""
    square, wedge = [(0, 0), (4, 0), (4, 4), (0, 4)], [(1, 1), (7, 2), ("4/3", 2)]
    layer = arrangement.Overlay([square, None, wedge], fill="nonzero")
    plan = arrangement.SegmentArrangement([square, [(0, 3.99), (0.01, 0)]], tolerance=0.05)
    cells = arrangement.ConvexPartition(arrangement.box(0, 0, 3, 3)).refine(LINES[:3])
    many = np.random.default_rng(0).lognormal(size=300).round(2) + 0.01
    days = np.datetime64("2020-01-01") + np.arange(400) ** 2 % 700
    return {
        "ConvexPartition": cells,
        "Moves": plan.moves,
        "Overlay": layer,
        "Overlay-tolerance": arrangement.Overlay([square, wedge], tolerance=0.1),
        "PolygonSet": arrangement.PolygonSet([square]) - [wedge],
        "SegmentArrangement": plan,
        "Sources": layer.face_sources(),
        "Optimum-adaptive": momhist.optimize(many, "adaptive"),
        "Optimum-log": momhist.optimize(many, "auto", scale="log"),
        "Optimum-months": momhist.optimize(days, "pretty"),
        "Optimum-pretty": momhist.optimize(many, "pretty", closed="right"),
        "Optimum-tolerance": momhist.optimize(many, tolerance=0.01),
        "Histogram-unequal": momhist.optimize(many, "adaptive").rounded(),
        "warning": arrangement.ArrangementWarning("A cause."),
    }


MOVED = ("Analysis", "Batch", "Check", "Column", "Histogram", "Modes", "Shapes")
THINGS = {"v1": first_things, "v2": second_things, "v3": third_things}


def answers(thing, depth=2):
    """Return what an object says through its public attributes, as JSON values."""
    if isinstance(thing, np.ndarray):
        return answers(thing.tolist(), depth)
    if isinstance(thing, str):
        return [len(thing), str(thing[:200])]
    if isinstance(thing, dict):
        return {str(key): answers(value, depth) for key, value in thing.items()}
    if isinstance(thing, Exception):
        return [type(thing).__name__, str(thing)]
    if isinstance(thing, list | tuple | momhist.Shapes):
        return [answers(item, depth) for item in thing]
    if not depth or type(thing).__module__.partition(".")[0] not in ("momhist", "arrangement"):
        return repr(thing)
    if hasattr(thing, "__getitem__") and not isinstance(thing, momhist.Column):
        return len(thing)
    values = {name: getattr(thing, name) for name in dir(thing) if name[0] != "_"}
    return {name: answers(v, depth - 1) for name, v in values.items() if not callable(v)}


def parameters(function):
    return [
        [name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for name, p in inspect.signature(function).parameters.items()
    ]


def public_names():
    """Return each public name and member, with its parameters if it has any."""
    names = {}
    for package in (momhist, momhist.plots, arrangement, arrangement.jit):
        for name in package.__all__:
            thing, path = getattr(package, name), f"{package.__name__}.{name}"
            made_by_users = inspect.isfunction(thing) or name in MADE_BY_USERS
            names[path] = parameters(thing) if made_by_users else None
            if inspect.isclass(thing) and not issubclass(thing, Exception):
                for member in {*dir(thing), *getattr(thing, "__dataclass_fields__", ())}:
                    value = getattr(thing, member, None)
                    if member[0] != "_":
                        is_method = inspect.isfunction(value)
                        names[f"{path}.{member}"] = parameters(value) if is_method else None
    return names


def record(folder):
    things = THINGS[folder.name]()
    for name, thing in things.items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(thing))
    for name, command in COMMANDS[folder.name].items():
        (folder / name).write_text(output_of(command), "utf-8")
    tables = {"answers": {k: answers(v) for k, v in things.items()}, "names": public_names()}
    for name, table in tables.items():
        rows = (f"{json.dumps(key)}: {json.dumps(table[key])}" for key in sorted(table))
        (folder / f"{name}.json").write_text("{\n" + ",\n".join(rows) + "\n}\n", "utf-8")


if __name__ == "__main__":
    record(Path(sys.argv[1]))
