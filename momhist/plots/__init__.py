"""Pictures of a data frame, a histogram or an analysis. Start with `overview`."""

import lazy_loader

# Names load on first use, so that the explorer does not wait for matplotlib.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
