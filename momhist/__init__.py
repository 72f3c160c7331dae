"""Every histogram of a sample, exactly.

Bins of one width are fixed by that width and an origin, the place of the first edge. As the two
vary, the counts change only when an edge passes a value, so a sample has only so many histograms.
These are the terms for them:

- A *shape* is a list of counts that some bins give, from the first occupied bin to the last.
- Its *level set* is the convex region of all the (origin, width) that give it.
- Its *class* says which of the sample's moments those bins can match: A neither the mean nor the
  variance, B the mean only, C the variance only, D each but not at once, and E both at once.
- Its *rank* says how near its skewness is to the sample's: +1 is the nearest above, −1 the nearest
  below, and 0 is equal.

To choose bins, use `histogram` as you would numpy's, or `optimize` for the details. Some of their
rules also give unequal widths. `tabulate` counts in bins that you already have, `check` examines
them, and `modes` asks whether a peak depends on them. `plots.overview` draws a whole data frame.
`analyze` lists every shape, for `plots` and `explore` to draw.
`read` takes the data from a file.

Examples:
    >>> import momhist
    >>> momhist.analyze([1, 2, 2, 3, 5, 8], max_bins=3).best.counts
    (4, 2)

References:
    Weber (2016), Calculating Method of Moments Uniform Bin Width Histograms.
"""

from importlib import import_module
from typing import Any

import lazy_loader

from arrangement.runtime.moved_classes import install
from arrangement.runtime.source import watch
from momhist.moved_classes import MOVED

watch(__name__)
install(MOVED)

# Names load on first use, so that the command's help does not wait for numpy.
_load, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("momhist")
    return _load(name)
