# The public names. lazy-loader reads this file at run time, as type checkers do.
from . import plots as plots
from .analysis.batch import Batch as Batch
from .analysis.entry import analyze as analyze
from .analysis.entry import estimate as estimate
from .analysis.entry import stream as stream
from .analysis.limits import Estimate as Estimate
from .analysis.result import Analysis as Analysis
from .analysis.shape_table import Shapes as Shapes
from .diagnostics.check_result import Check as Check
from .diagnostics.grouped import grouped_moments as grouped_moments
from .diagnostics.grouped import lossless_histogram as lossless_histogram
from .diagnostics.modality import Modes as Modes
from .diagnostics.modality import modes as modes
from .diagnostics.sensitivity import check as check
from .errors import InputError as InputError
from .errors import InputTypeError as InputTypeError
from .errors import LimitError as LimitError
from .errors import MomhistError as MomhistError
from .errors import MomhistWarning as MomhistWarning
from .errors import PrecisionError as PrecisionError
from .explorer import Page as Page
from .explorer import explore as explore
from .optima.entry import optimize as optimize
from .optima.numpy_style import histogram as histogram
from .optima.numpy_style import histogram_bin_edges as histogram_bin_edges
from .optima.result import Optimum as Optimum
from .precompiling import precompile as precompile
from .reading import read as read
from .samples.column import Column as Column
from .shapes.histogram import Histogram as Histogram
from .shapes.levelset import Interval as Interval
from .shapes.moments import Moments as Moments
from .shapes.shape import Segment as Segment
from .shapes.shape import Shape as Shape
from .shapes.surd import Surd as Surd

__version__: str
