"""Pictures of an analysis. Each function draws on `ax`, or on a new figure, and returns it."""

from momhist.plots.bars import histogram
from momhist.plots.boundary import level_set
from momhist.plots.contact_sheet import gallery
from momhist.plots.mosaic import level_map
from momhist.plots.tally import venn

__all__ = ["gallery", "histogram", "level_map", "level_set", "venn"]
