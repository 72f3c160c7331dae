"""What makes a picture legible, as matplotlib measures it."""

from itertools import combinations

from matplotlib.backends.backend_agg import FigureCanvasAgg


def texts_of(ax):
    low, high = ax.get_xlim()
    ticks = [label for label in ax.get_xticklabels() if low <= label.get_position()[0] <= high]
    legend = ax.get_legend().get_texts() if ax.get_legend() else []
    others = ax.title, ax.xaxis.label, ax.yaxis.label, ax.xaxis.get_offset_text()
    texts = (*ticks, *ax.get_yticklabels(), *ax.texts, *legend, *others)
    return [text for text in texts if text.get_text() and text.get_visible()]


def flaws(figure):
    """Return the texts that collide or leave the figure, and the axes that clip a bar."""
    FigureCanvasAgg(figure).draw()
    texts = [*figure.texts, *(text for ax in figure.axes for text in texts_of(ax))]
    boxes = [(text.get_text(), text.get_window_extent().padded(-0.5)) for text in texts]
    found = [(a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.overlaps(other)]
    found += [
        text for text, box in boxes if not all(figure.bbox.contains(*p) for p in box.corners())
    ]
    for ax in figure.axes:
        corners = (point for bar in ax.patches for point in bar.get_window_extent().corners())
        found += [ax] * (not all(ax.bbox.padded(0.5).contains(*point) for point in corners))
    return found
