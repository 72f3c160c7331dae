"""The pictures in the README, tutorial.md and plots.md."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import momhist
from docs.pictures.saving import save
from momhist import plots
from momhist.plots.palette import INK, MEAN, MUTED, PAPER

EXAMPLES = Path(momhist.__file__).parent / "examples"
WEBER = EXAMPLES / "weber.txt"


def draw(folder: Path) -> None:
    """Write overview.png, purposes.png and plot-*.png into `folder`."""
    weber = momhist.analyze(momhist.read(WEBER))
    minutes = momhist.read(EXAMPLES / "faithful.csv", "eruptions")
    eruptions = momhist.analyze(minutes)
    save(overview(weber), folder / "overview.png", dpi=150)
    save(purposes(minutes), folder / "purposes.png", dpi=130)
    frame = made_up_frame()
    for name, figure in {
        "overview": plots.overview(frame),
        "groups": plots.groups(frame, "price", by="district"),
    }.items():
        save(figure, folder / f"plot-{name}.png", dpi=90)
        pyplot.close(figure)
    for name, ax in {
        "histogram": plots.histogram(weber),
        "map": plots.level_map(weber),
        "map-spread": plots.level_map(eruptions, view="spread", name="Old Faithful eruptions"),
        "level-set": plots.level_set(weber.shape((3, 4, 2, 3))),
        "venn": plots.venn(weber),
        "gallery": plots.gallery(weber),
    }.items():
        save(ax.figure, folder / f"plot-{name}.png", dpi=90)
        pyplot.close(ax.figure)


def made_up_frame() -> dict[str, Any]:
    rng, size = np.random.default_rng(0), 3000
    district = rng.integers(3, size=size)
    return {
        "rating": rng.choice(5, size, p=[0.05, 0.1, 0.2, 0.4, 0.25]) + 1,
        "price": rng.lognormal(12 + 0.45 * district, 0.5).round(),
        "views": rng.lognormal(5, 2, size).round(),
        "bonus": rng.gamma(3, 1000, size).round() * (rng.random(size) < 0.55),
        "district": np.array(["east", "north", "west"])[district],
    }


def purposes(minutes: momhist.Column) -> Figure:
    figure = Figure(figsize=(10, 3), layout="constrained")
    choices = {
        'To see: "adaptive"': momhist.optimize(minutes, "adaptive"),
        'To publish: "pretty"': momhist.optimize(minutes, "pretty"),
        "To keep the moments: tolerance=0.01": momhist.optimize(minutes, tolerance=0.01),
    }
    panels = figure.subplots(1, len(choices), sharex=True, sharey=True)
    for ax, (title, found) in zip(panels, choices.items(), strict=True):
        table = found.to_pandas()
        widths = table["right"] - table["left"]
        ax.bar(table["left"], table["density"], widths, align="edge", fc=MEAN, ec=PAPER, lw=0.6)
        ax.set_title(title, color=INK, size=11, loc="left")
        ax.set_xlabel("minutes", color=MUTED)
        ax.tick_params(colors=MUTED)
        ax.spines[["top", "right"]].set_visible(False)
        ax.spines[["left", "bottom"]].set_color(MUTED)
    panels[0].set_ylabel("density", color=MUTED)
    return figure


def overview(analysis: momhist.Analysis) -> Figure:
    figure = Figure(figsize=(10, 4.6))
    cells = figure.add_axes((0.07, 0.2, 0.5, 0.64))
    bars = figure.add_axes((0.61, 0.2, 0.35, 0.64))
    plots.level_map(analysis, cells, view="spread")
    plots.histogram(analysis, bars)

    classes = cells.get_legend()
    figure.text(0.07, 0.033, "Can match", color=MUTED, size=9.5)
    figure.legend(
        classes.legend_handles[:5],
        [label.get_text() for label in classes.get_texts()[:5]],
        loc="lower left",
        bbox_to_anchor=(0.15, 0),
        ncols=5,
        frameon=False,
        fontsize=9.5,
        handlelength=1,
        handletextpad=0.5,
        columnspacing=1.6,
    )
    _retitle(
        cells,
        f"{analysis.n} numbers have {analysis.total} histograms",
        f"With at most {analysis.max_bins} bins. All points of a cell give the same counts.",
    )
    _retitle(bars, "☆ The best of them", "It has the data's mean and variance, exactly.")
    cells.set(xlabel="first edge, in widths from the least value", ylabel="bin width")
    cells.lines[0].set_markersize(20)
    bars.set(ylabel="", yticks=[], ylim=(None, 1.12 * max(analysis.best.counts)))
    bars.spines["left"].set_visible(False)
    return figure


def _retitle(ax: Axes, title: str, subtitle: str) -> None:
    ax.get_legend().remove()
    ax.set_title("")
    ax.text(0, 1.13, title, transform=ax.transAxes, color=INK, size=16, weight="bold")
    ax.text(0, 1.045, subtitle, transform=ax.transAxes, color=MUTED, size=10)
