"""How well each rule estimates 16 known densities, as a share of Birgé and Rozenholc's risk.

python -m benchmarks.rules.risks FOLDER

Each rule's losses go into a file in the folder, and a run that is cut off goes on from there.
"""

import csv
import sys
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from astropy.stats import bayesian_blocks

import momhist
from benchmarks.rules import rivals
from benchmarks.rules.densities import DENSITIES, Floats
from benchmarks.rules.tables import print_table
from benchmarks.sizes import sized

SAMPLES_OF_SIZE = sized({50: 40, 200: 30, 1000: 20, 5000: 12, 25_000: 8}, tiny={50: 1})
LOSSES = ("l2", "hellinger")
OURS, NUMPY, BASELINE = ("`adaptive`", "`auto`", "`pretty`"), "numpy's `auto`", "Birgé–Rozenholc"

RULES: dict[str, Callable[[Floats], Floats]] = {
    **{name: partial(momhist.histogram_bin_edges, rule=name.strip("`")) for name in OURS},
    BASELINE: rivals.birge_rozenholc,
    "Knuth": rivals.knuth,
    "Wand": rivals.wand,
    NUMPY: partial(np.histogram_bin_edges, bins="auto"),
    "`aic`": partial(momhist.histogram_bin_edges, rule="aic", workers=1),
    "`mom`": partial(momhist.histogram_bin_edges, rule="mom", workers=1),
    "G-Enum": rivals.g_enum,
    "Bayesian blocks": bayesian_blocks,
}
# The slow ones get only the first few samples of a size.
_EXACT_SAMPLES = {50: 10, 200: 10, 1000: 2, 5000: 0, 25_000: 0}
FEWER_SAMPLES = {
    "`aic`": _EXACT_SAMPLES,
    "`mom`": _EXACT_SAMPLES,
    "Bayesian blocks": {1000: 10, 5000: 3, 25_000: 1},
}


def measure(rule: str, name: str, n: int) -> Floats:
    """Return the losses, false peaks and missed peaks on each sample; NaN where untried."""
    density, losses = DENSITIES[name], np.full((max(SAMPLES_OF_SIZE.values()), 4), np.nan)
    rng = np.random.default_rng([list(DENSITIES).index(name), n])
    for sample in range(min(SAMPLES_OF_SIZE[n], FEWER_SAMPLES.get(rule, {}).get(n, len(losses)))):
        data = np.sort(density.draw(n, rng))
        losses[sample] = density.losses(data, RULES[rule](data))
    return losses


def all_losses(folder: Path) -> dict[str, Floats]:
    """Return each rule's losses, by density, size, sample and loss."""

    def stored(rule: str) -> Floats:
        if not (path := folder / f"{rule.replace('`', '')}.npy").exists():
            np.save(path, [[measure(rule, name, n) for n in SAMPLES_OF_SIZE] for name in DENSITIES])
        return np.load(path)

    folder.mkdir(parents=True, exist_ok=True)
    return {rule: stored(rule) for rule in RULES}


def risk_ratios(ours: Floats, theirs: Floats) -> Floats:
    """Return the ratios of the mean losses on the same samples, by density, size and loss."""
    theirs = np.where(np.isnan(ours), np.nan, theirs)
    return np.nanmean(ours[..., :2], axis=2) / np.nanmean(theirs[..., :2], axis=2)


def published(column: str) -> Floats:
    """Return published risks by density, size and loss."""
    lines = (Path(__file__).parent / "published_risks.csv").read_text().splitlines()[1:]
    risks = {(r["density"], int(r["n"]), r["loss"]): r[column] for r in csv.DictReader(lines)}
    keys = [(name, n, loss) for name in DENSITIES for n in SAMPLES_OF_SIZE for loss in LOSSES]
    return np.array([float(risks.get(key, "nan")) for key in keys]).reshape(len(DENSITIES), -1, 2)


def geometric_mean(ratios: Floats, axis: int | tuple[int, int] = (0, 1)) -> Floats:
    return np.exp(np.nanmean(np.log(ratios), axis=axis))


def cells(*values: float) -> list[str]:
    return ["" if np.isnan(value) else f"{value:.2f}" for value in values]


def report(losses: dict[str, Floats]) -> None:
    ratios = {name: risk_ratios(own, losses[BASELINE]) for name, own in losses.items()}
    peaks = {name: np.nanmean(np.nanmean(own[..., 2:], 2), (0, 1)) for name, own in losses.items()}
    ratios["Taut string, as published"] = published("taut_string") / published("birge_rozenholc")
    print_table(
        ["rule", "L2", "Hellinger", "false peaks", "missed peaks"],
        (
            [name, *cells(*geometric_mean(own)), *cells(*peaks.get(name, [np.nan] * 2))]
            for name, own in ratios.items()
        ),
    )
    print_table(
        ["L2", *(f"{n:,}" for n in SAMPLES_OF_SIZE)],
        ([name, *cells(*geometric_mean(ratios[name], 0)[:, 0])] for name in OURS),
    )
    by_rule = [geometric_mean(risk_ratios(losses[name], losses[NUMPY])[..., 0], 1) for name in OURS]
    print_table(
        ["L2, as a share of numpy's", *OURS],
        ([name, *cells(*row)] for name, *row in zip(DENSITIES, *by_rule, strict=True)),
    )
    # This checks the densities and the losses.
    again = np.nanmean(losses[BASELINE][..., :2], axis=2) / published("birge_rozenholc")
    print(f"{BASELINE}'s risks as shares of the published:", *cells(*geometric_mean(again)))


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    warnings.simplefilter("ignore", momhist.MomhistWarning)
    warnings.filterwarnings("ignore", "Mean of empty slice")
    report(all_losses(Path(sys.argv[1])))


if __name__ == "__main__":
    main()
