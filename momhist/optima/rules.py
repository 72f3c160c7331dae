"""Every rule, in the one table that the functions, the command and the explorer read."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from gmpy2 import lngamma, log, mpfr, mpq

from momhist.optima.exact.optimum import exact_optimum
from momhist.optima.exact.scores import ENTROPY, LOG_GAMMA, Likelihood, Risk
from momhist.optima.pilot.adaptive import adaptive_bins
from momhist.optima.pilot.auto import auto_bins
from momhist.optima.pilot.optimum import Chooser, pilot_optimum
from momhist.optima.pilot.pretty import pretty_bins
from momhist.optima.printable import printable_optimum
from momhist.optima.request import Request
from momhist.optima.result import Optimum
from momhist.validation import choice


class BinRule(NamedTuple):
    """A way to choose bins."""

    title: str
    find: Callable[[Request], Optimum]
    is_exact: bool = True
    """If not, it works from the pilot: it takes any weights, and ranks no runners-up."""
    on_map: bool = True
    """Whether its bins are among the shapes of an analysis, so that the explorer can mark them."""


def _by_moments(request: Request) -> Optimum:
    if request.tolerance is None:
        return exact_optimum(request)
    return printable_optimum(request, request.tolerance)


def _nearest(title: str, choose: Chooser, max_bins: int, on_map: bool = False) -> BinRule:
    return BinRule(title, partial(pilot_optimum, choose, max_bins), False, on_map)


def _minimum(title: str, score: Any) -> BinRule:
    return BinRule(title, partial(exact_optimum, score=score))


RULES = {
    "mom": BinRule("the method of moments", _by_moments),
    "ucv": _minimum(
        "unbiased cross-validation",
        Risk(alpha=lambda n: mpq(2, n - 1), beta=lambda n: mpq(n + 1, n * n * (n - 1))),
    ),
    "shimazaki": _minimum(
        "Shimazaki and Shinomoto's cost",
        Risk(alpha=lambda n: mpq(2, n), beta=lambda n: mpq(1, n * n)),
    ),
    "ml": _minimum("maximum likelihood", Likelihood(ENTROPY, lambda n, bins: n * log(n))),
    "aic": _minimum("Akaike's criterion", Likelihood(ENTROPY, lambda n, bins: n * log(n) + bins)),
    "bic": _minimum(
        "the Bayesian information criterion",
        Likelihood(ENTROPY, lambda n, bins: (n + mpq(bins, 2)) * log(n)),
    ),
    "br": _minimum(
        "Birgé and Rozenholc's criterion",
        Likelihood(ENTROPY, lambda n, bins: n * log(n) + bins + log(bins) ** mpfr(2.5)),
    ),
    "knuth": _minimum(
        "Knuth's posterior",
        Likelihood(LOG_GAMMA, lambda n, bins: lngamma(n + mpq(bins, 2)) - lngamma(mpq(bins, 2))),
    ),
    "auto": _nearest("equal bins", auto_bins, 500, on_map=True),
    "adaptive": _nearest("bins of unequal widths", adaptive_bins, 100),
    "pretty": _nearest("round bins", pretty_bins, 100),
}
RULE_NAMES = tuple(RULES)


def read_rule(rule: Any) -> tuple[str, BinRule]:
    """Return the name and the rule for a name or a caller's function. Raise if it is neither."""
    if callable(rule):
        return getattr(rule, "__name__", "function"), _minimum("a function", rule)
    return rule, RULES[choice("rule", rule, RULE_NAMES)]
