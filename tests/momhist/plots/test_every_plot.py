import io
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot

import momhist
from momhist import plots

OF_AN_ANALYSIS = sorted(set(plots.__all__) - {"groups", "overview"})
pytestmark = pytest.mark.parametrize("draw", [getattr(plots, name) for name in OF_AN_ANALYSIS])


@pytest.mark.parametrize("name", ["cost $x_1$ in $", r"$\nonsense_$"])
def test_a_name_with_dollars_and_underscores_stays_text(weber, ax, draw, name):
    draw(weber, ax, name=name)
    picture = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(picture, format="svg")
    assert name in ElementTree.fromstring(picture.getvalue()).itertext()


@pytest.mark.filterwarnings("error::UserWarning")
def test_a_new_figure_holds_all_its_text_for_times_and_a_long_name(draw):
    times = np.datetime64("2024-03-01T08:00:00") + np.array([0, 9, 310, 402, 2000, 4100, 9000])
    matplotlib.use("agg")
    ax = draw(momhist.analyze(times, 4, closed="right"), name="A Long Name " * 20)
    ax.figure.canvas.draw()
    reach = ax.get_tightbbox()
    pyplot.close(ax.figure)
    assert ax.figure.bbox.contains(*reach.min)
    assert ax.figure.bbox.contains(*reach.max)


def test_raw_data_in_place_of_a_result_is_refused(ax, draw):
    with pytest.raises(momhist.InputTypeError, match=f"{draw.__name__} takes .* not list"):
        draw([1, 2, 3], ax)
