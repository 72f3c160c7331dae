"""How cells, time and memory grow, from the latest asv run, with the fitted exponents."""

import json
import sys
from ast import literal_eval
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, NullLocator

RESULTS = Path(__file__).parents[2] / ".asv" / "results"
SUITES = {
    "histograms.AgainstValues": ("analyze", "distinct values, at K = 20"),
    "histograms.AgainstBins": ("analyze", "K, for 500 distinct values"),
    "engine.Build": ("build", "lines in the engine alone"),
}
FITTED_POINTS = 3  # The largest sizes: at small ones, fixed costs hide the growth.
STYLES = ["o-", "s-", "^-", "D-"]
COLORS = ["#332288", "#009e73", "#e69f00", "#56b4e9"]


def draw(folder):
    runs = [path for path in RESULTS.glob("*/*.json") if path.name != "machine.json"]
    if not runs:
        print("scaling.png is unchanged: it needs an asv run.", file=sys.stderr)
        return
    results = json.loads(max(runs, key=lambda path: path.stat().st_mtime).read_text())["results"]
    figure = Figure(figsize=(10, 8.4), layout="constrained")
    for row, (suite, (work, against)) in zip(figure.subplots(3, 3), SUITES.items(), strict=True):
        measures = {
            "track_cells": "cells",
            f"time_{work}": "time",
            f"peakmem_{work}": "peak memory",
        }
        for ax, (measure, title), unit in zip(row, measures.items(), ("", "s", "B"), strict=True):
            _panel(ax, *results[f"{suite}.{measure}"][:2], fitted=unit != "B")
            ax.set(title=title, xlabel=against)
            ax.yaxis.set_major_formatter(EngFormatter(unit))
    figure.savefig(folder / "scaling.png", dpi=90)


def _panel(ax, values, parameters, fitted):
    kinds, sizes = (list(map(literal_eval, names)) for names in parameters)
    rows = np.array(values, dtype=float).reshape(len(kinds), len(sizes))
    for kind, row, style, color in zip(kinds, rows, STYLES, COLORS, strict=False):
        exponent = np.polyfit(np.log(sizes[-FITTED_POINTS:]), np.log(row[-FITTED_POINTS:]), 1)[0]
        label = f"{kind}: {exponent:.2f}" if fitted else kind
        ax.plot(sizes, row, style, color=color, markersize=4, label=label)
    ax.set(xscale="log", yscale="log" if fitted else "linear")
    ax.set_ylim(bottom=rows.min() / 3 if fitted else 0)  # Room for the legend.
    ax.set_xticks(sizes, [f"{size:,}" for size in sizes])
    ax.xaxis.set_minor_locator(NullLocator())
    ax.spines[["top", "right"]].set_visible(False)
    title, place = ("exponent", "lower right") if fitted else (None, "upper left")
    ax.legend(title=title, loc=place, frameon=False, fontsize=7.5, title_fontsize=7.5, borderpad=0)
