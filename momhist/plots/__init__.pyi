from .frame_plots import groups as groups
from .frame_plots import overview as overview
from .gallery_plot import gallery as gallery
from .histogram_plot import histogram as histogram
from .level_map_plot import level_map as level_map
from .level_set_plot import level_set as level_set
from .venn_plot import venn as venn
