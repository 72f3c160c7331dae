"""The pictures in the guides to `arrangement`, drawn from the variables their examples leave."""

import re
import shutil
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory
from types import SimpleNamespace
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.figure import Figure
from shapely.geometry import shape
from shapely.plotting import patch_from_polygon

from arrangement import Arrangement, Overlay, box, clip_frame
from docs.pictures.saving import save

DOCS = Path(__file__).resolve().parents[1]
INK, ACCENT, FILL = "#27415c", "#d1552b", "#c3d5e8"


def draw(folder: Path) -> None:
    """Write arrangement-*.png into `folder`."""
    for page, pictures in {
        "arrangement.md": (signs, queries, separator, relu, parcel),
        "segments.md": (network,),
        "sight.md": (cameras,),
        "polygons.md": (fills, airports),
        "layers.md": (interpolation, editions),
        "tolerance.md": (tolerance, coverage),
    }.items():
        guide = run_guide(page)
        for picture in pictures:
            save(picture(guide), folder / f"arrangement-{picture.__name__}.png")
    save(discs(), folder / "arrangement-discs.png", dpi=130)


def run_guide(page: str = "arrangement.md") -> SimpleNamespace:
    variables: dict[str, Any] = {}
    with TemporaryDirectory() as folder, chdir(folder):  # An example may write a file.
        shutil.copytree(DOCS / "data", folder, dirs_exist_ok=True)
        text = (DOCS / page).read_text("utf-8")
        for block in re.findall(r"(?s)(?<!-->\n)```python\n(.*?)```", text):  # Unless not run.
            exec(block, variables)
    return SimpleNamespace(**variables)


def discs() -> Figure:
    """The README's example."""
    layer = Overlay([shapely.Point(x, np.sin(x)).buffer(1.2) for x in np.arange(96) / 5])
    figure, (ax,) = _maps(1, 10, 2.2)
    layer.plot(ax, values=layer.face_depths())
    ax.collections[-1].set(cmap="YlGnBu", edgecolor="white", linewidth=0.3)
    ax.collections[-1].set_clim(vmin=-1)  # Or the ends would fade into the page.
    ax.margins(0.005, 0.02)
    return figure


def signs(guide: SimpleNamespace) -> Figure:
    figure, (ax,) = _panels(1, 3.8, 3.6)
    shown = Arrangement(guide.arr.lines, box(-1, -1, 2.2, 2.2))
    shown.plot(ax)
    for face in shown.faces:
        label = "".join("+" if sign > 0 else "−" for sign in face.signs)
        x, y = np.array(face.centroid, dtype=float)
        ax.text(x, y, label, ha="center", va="center")
    ax.set(aspect="equal", xticks=range(-1, 3), yticks=range(-1, 3))
    return figure


def queries(guide: SimpleNamespace) -> Figure:
    figure, (left, right) = _panels(2, 7.4, 3)
    window = box(-6, -4, 6, 4)
    guide.fan.plot(left, values=[face in guide.zone for face in guide.fan.faces], within=window)
    left.collections[-1].set_cmap(ListedColormap(["white", "#f6cdb8"]))
    left.axline((4, 0), slope=1 / 8, color=ACCENT, linestyle="--")
    guide.fan.plot(right, within=window)
    for edge in guide.median:
        middle, way = np.array([edge.interior_point, edge.direction], dtype=float)
        ends = [edge.start or middle - 20 * way, edge.end or middle + 20 * way]
        right.plot(*np.array(ends, dtype=float).T, color=ACCENT, linewidth=2.5)
    for ax, title in ((left, "zone((1, -8, -4))"), (right, "level(2)")):
        ax.set(title=title, xlim=(-6, 6), ylim=(-4, 4), aspect="equal")
    return figure


def separator(guide: SimpleNamespace) -> Figure:
    figure, (data, dual) = _panels(2, 7.8, 3.4)
    slope, intercept = float(guide.slope), float(guide.intercept)
    for points, marker in ((guide.pluses, "+"), (guide.minuses, "_")):
        data.plot(*np.transpose(points), marker, markersize=9, markeredgewidth=1.5, color=INK)
    data.axline((0, intercept), slope=slope, color=ACCENT)
    data.set(title="Data", xlabel="x", ylabel="y")
    guide.dual.plot(dual, values=guide.mistakes, within=box(-1, -2, 2, 7))
    dual.collections[-1].set(cmap="Blues", linewidth=0.3)
    dual.plot(slope, intercept, "o", color=ACCENT, markersize=4)
    dual.set(title="Dual plane", xlabel="slope m", ylabel="intercept q")
    figure.colorbar(dual.collections[-1], label="mistakes")
    return figure


def relu(guide: SimpleNamespace) -> Figure:
    figure, (left, right) = _maps(2, 7.6, 3.9)
    for ax, cells, gradients, title in (
        (left, guide.regions, guide.maps[:, :2], "One layer"),
        (right, guide.cells, guide.gradients, "Three layers"),
    ):
        cells.plot(ax, values=np.hypot(*gradients.T))
        ax.collections[-1].set_cmap("Blues")
        ax.set_title(f"{title}: {len(gradients):,} regions")
    return figure


def parcel(guide: SimpleNamespace) -> Figure:
    figure, (ax,) = _panels(1, 5.2, 3.6)
    shades = {(1, 1): FILL, (1, -1): "#f6cdb8", (-1, 1): "#d5e6c8", (-1, -1): "#f3e6b5"}
    for lot in guide.lots:
        ax.add_patch(patch_from_polygon(shape(lot), facecolor=shades[lot.signs], edgecolor=INK))
        x, y = map(float, lot.centroid)
        ax.text(x + 12 * len(lot.holes), y, f"{float(lot.area):,.1f}", ha="center", va="center")
    for a, b, c in (guide.road, guide.fence):
        ax.axline((0, -c / b), slope=-a / b, color=ACCENT, linestyle="--", linewidth=1)
    ax.set(aspect="equal", xlim=(-18, 138), ylim=(-8, 98))
    return figure


def network(guide: SimpleNamespace) -> Figure:
    figure, (left, right) = _maps(2, 6.4, 3.3)
    guide.streets.plot(left)
    points = guide.streets.vertex_coordinates()
    left.plot(*points.T, ".", color=INK)
    for *_, chain in guide.network.edges(data=True):
        line = shapely.LineString(points[list(chain["vertices"])])
        right.plot(*line.xy, color=INK, linewidth=1)
        middle = line.interpolate(0.5, normalized=True)
        label, paper = f"{chain['length']:.3g}", {"color": "white", "pad": 1}
        right.text(middle.x, middle.y, label, ha="center", va="center", bbox=paper)
    right.plot(*points[list(guide.network)].T, "o", color=INK)
    left.set_title("streets.plot()")
    right.set_title("streets.to_network()")
    return figure


def fills(guide: SimpleNamespace) -> Figure:
    figure, (given, *others) = _maps(5, 9.6, 2.3)
    for ring, colour in ((guide.shell, INK), (guide.hole, ACCENT)):
        corners = np.array([*ring, ring[0]], dtype=float)
        for ax in (given, *others):
            ax.plot(*corners.T, color=colour, linewidth=1.2 if ax is given else 0.5)
        steps = np.diff(corners, axis=0)
        ways = steps / np.hypot(*steps.T)[:, None]
        for tip, way in zip(corners[1:] - 0.5 * ways, ways, strict=True):
            arrow = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0}
            given.annotate("", tip, tip - 0.5 * way, arrowprops=arrow)
    given.set_title("Shell and hole")
    rules = ("evenodd", "nonzero", "positive", "structure")
    for ax, rule, repair in zip(others, rules, guide.repairs, strict=True):
        ax.add_patch(patch_from_polygon(repair.to_shapely(), facecolor=FILL, edgecolor=INK))
        ax.set_title(f'"{rule}"')
    return figure


def interpolation(guide: SimpleNamespace) -> Figure:
    figure, (left, right) = _maps(2, 10, 2.4)
    cells = clip_frame(guide.cells, guide.counties, keep_geom_type=True)
    style = {"cmap": "YlGnBu", "norm": LogNorm(2, 2000), "edgecolor": "white", "linewidth": 0.3}
    guide.counties.plot("density", ax=left, **style)
    cells.plot("density", ax=right, **style)
    left.set_title("By county")
    right.set_title("By cell")
    figure.colorbar(right.collections[-1], label="people per km²", shrink=0.8)
    return figure


def editions(guide: SimpleNamespace) -> Figure:
    figure, panels = _maps(2, 10, 2.8)
    titles = "A plain overlay", "With a sliver width of 2 km"
    for ax, pieces, title in zip(panels, (guide.plain, guide.pieces), titles, strict=True):
        moved = pieces[pieces.id_1 != pieces.id_2]
        guide.counties.plot(ax=ax, facecolor="#eef2f7", edgecolor=FILL, linewidth=0.5)
        moved.plot(ax=ax, facecolor=ACCENT, edgecolor=ACCENT, linewidth=0.4)
        ax.set_title(f"{title}: {len(moved)} pieces")
    for name, place in zip(moved.name_2, moved.representative_point(), strict=True):
        ax.plot(place.x, place.y, "o", color=ACCENT, fillstyle="none", markersize=8)
        offset = {"xytext": (-7, -2), "textcoords": "offset points", "ha": "right"}
        ax.annotate(name, (place.x, place.y), color=INK, fontsize=8, **offset)
    return figure


def airports(guide: SimpleNamespace) -> Figure:
    figure, (left, right) = _maps(2, 10, 2.8)
    colours = ListedColormap(["#f4f1de", FILL, "#7fa6cf", "#3f6fa3", INK][: len(guide.zones)])
    guide.reach.plot(left, values=np.where(guide.inside, guide.airports, np.nan))
    left.collections[-1].set(cmap=colours, clim=(-0.5, colours.N - 0.5), linewidth=0.3)
    for count, zone in guide.zones.items():
        style = {"facecolor": colours(int(count)), "edgecolor": INK, "linewidth": 0.4}
        right.add_patch(patch_from_polygon(zone.to_shapely(), **style))
    right.plot(guide.discs.centroid.x, guide.discs.centroid.y, ".", color=ACCENT)
    left.set_title("The overlay")
    right.set(title="Dissolved", xlim=left.get_xlim(), ylim=left.get_ylim())
    label, ticks = "airports within 80 km", range(colours.N)
    figure.colorbar(left.collections[-1], ax=right, label=label, ticks=ticks, shrink=0.7)
    return figure


def cameras(guide: SimpleNamespace) -> Figure:
    figure, (ax,) = _maps(1, 6, 3.9)
    for camera, view, colour in zip(guide.cameras, guide.views, ("C0", "C1", "C2"), strict=True):
        ax.add_patch(patch_from_polygon(view.to_shapely(), facecolor=colour, alpha=0.3, lw=0))
        ax.plot(*camera, "o", color=colour, markersize=10, zorder=3)
    ax.add_patch(patch_from_polygon(guide.missed.to_shapely(), facecolor="black", lw=0))
    for wall in guide.plan.edges_to_shapely():
        ax.plot(*wall.xy, color="#8a8f98", linewidth=3)
    return figure


def tolerance(guide: SimpleNamespace) -> Figure:
    figure, (left, right) = _maps(2, 8.4, 2.6)
    for ax, plan, title in ((left, guide.drawn, "As drawn"), (right, guide.plan, "tolerance=0.3")):
        plan.plot(ax, within=box(-0.3, -0.4, 12.3, 6.2))
        ax.set_title(title)
    return figure


def coverage(guide: SimpleNamespace) -> Figure:
    figure, (left, right) = _maps(2, 8.4, 3.4)
    for ax, polygons, title in (
        (left, guide.rough, "Gaps in black, overlaps in orange"),
        (right, guide.clean, "Cleaned"),
    ):
        layer = Overlay(polygons)
        layer.plot(ax, values=layer.face_depths(), within=box(-78.9, 37.2, -77.3, 38.1))
        colours = ListedColormap(["black", "#e6edf5", "#f08a4b"])
        ax.collections[-1].set(cmap=colours, clim=(0, 2), linewidth=0.5)
        ax.set(title=title, aspect=1 / np.cos(np.radians(38)))  # A degree of longitude is shorter.
    return figure


def _maps(count: int, width: float, height: float) -> tuple[Figure, list[Axes]]:
    figure, panels = _panels(count, width, height)
    for ax in panels:
        ax.set_aspect("equal")
        ax.set_axis_off()
    return figure, panels


def _panels(count: int, width: float, height: float) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(width, height), layout="constrained")
    return figure, [figure.add_subplot(1, count, place + 1) for place in range(count)]
