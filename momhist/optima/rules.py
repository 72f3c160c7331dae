"""Every rule, in the one table that the functions, the command and the explorer read."""

from typing import Any

from gmpy2 import lngamma, log, mpfr, mpq

from momhist.optima.exact.optimum import OwnScore, PublishedScore
from momhist.optima.exact.scores import ENTROPY, LOG_GAMMA, Likelihood, Risk
from momhist.optima.mom import MethodOfMoments
from momhist.optima.pilot.adaptive import Adaptive
from momhist.optima.pilot.auto import Auto
from momhist.optima.pilot.pretty import Pretty
from momhist.optima.rule import BinRule
from momhist.validation import choice

_ALL = (
    MethodOfMoments("mom", "the method of moments"),
    PublishedScore(
        "ucv",
        "unbiased cross-validation",
        Risk(alpha=lambda n: mpq(2, n - 1), beta=lambda n: mpq(n + 1, n * n * (n - 1))),
    ),
    PublishedScore(
        "shimazaki",
        "Shimazaki and Shinomoto's cost",
        Risk(alpha=lambda n: mpq(2, n), beta=lambda n: mpq(1, n * n)),
    ),
    PublishedScore("ml", "maximum likelihood", Likelihood(ENTROPY, lambda n, bins: n * log(n))),
    PublishedScore(
        "aic", "Akaike's criterion", Likelihood(ENTROPY, lambda n, bins: n * log(n) + bins)
    ),
    PublishedScore(
        "bic",
        "the Bayesian information criterion",
        Likelihood(ENTROPY, lambda n, bins: (n + mpq(bins, 2)) * log(n)),
    ),
    PublishedScore(
        "br",
        "Birgé and Rozenholc's criterion",
        Likelihood(ENTROPY, lambda n, bins: n * log(n) + bins + log(bins) ** mpfr(2.5)),
    ),
    PublishedScore(
        "knuth",
        "Knuth's posterior",
        Likelihood(LOG_GAMMA, lambda n, bins: lngamma(n + mpq(bins, 2)) - lngamma(mpq(bins, 2))),
    ),
    Auto("auto", "equal bins"),
    Adaptive("adaptive", "bins of unequal widths"),
    Pretty("pretty", "round bins"),
)
RULES = {rule.name: rule for rule in _ALL}


def read_rule(rule: Any) -> BinRule:
    """Return the rule for a name or a caller's function. Raise if it is neither."""
    if callable(rule):
        return OwnScore(getattr(rule, "__name__", "function"), "a function", rule)
    return RULES[choice("rule", rule, RULES)]


def stored_rule(name: str, is_exact: bool, tolerance: float | None) -> BinRule:
    """Return the rule of a result. A caller's function is exact, whatever it is called."""
    if name not in RULES or is_exact > RULES[name].is_exact:
        return OwnScore(name, "a function")
    return RULES[name] if tolerance is None else RULES[name].with_tolerance(tolerance)
