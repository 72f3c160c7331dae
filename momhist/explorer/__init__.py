"""One self-contained page on which to move the bins by hand."""

from __future__ import annotations

from collections.abc import Iterable

from momhist.aliases import RuleName, Step
from momhist.analysis.result import Analysis
from momhist.explorer.contents import gather
from momhist.explorer.jumps import find_jumps
from momhist.explorer.page import Page, render
from momhist.plots.captions import require_analysis
from momhist.plots.plane import require_shapes
from momhist.problem import problem_of
from momhist.validation import whole_number

__all__ = ["Page", "explore"]


def explore(
    analysis: Analysis,
    *,
    name: str | None = None,
    rules: Iterable[RuleName] | None = None,
    step: Step = "auto",
    limit: int = 50_000,
    progress: bool = False,
) -> Page:
    """Make a web page on which to move the bins by hand.

    It links the map of level sets, the histogram and a table of the shapes.

    Args:
        analysis: What `analyze` returned. The page shows the shapes that it kept.
        name: What the data is, for the heading.
        rules: The rules whose optima get a button on the page; by default all.
        step: The bins that those rules may choose from, as for `optimize`.
        limit: The most shapes to show; past 20 bins, fewer in proportion. If there are more, the
            page has those of the best classes and the ranks nearest 0, and says so.
        progress: Whether to show a progress bar on standard error.

    Returns:
        The page, to save or to show in a notebook.

    Raises:
        InputError: If the analysis kept no shapes, or an option has a value that cannot be used.
        InputTypeError: If an argument is of the wrong type.

    Examples:
        >>> import momhist
        >>> page = momhist.explore(momhist.analyze([1, 2, 2, 3, 5, 8]), rules=["ucv"])
        >>> page.save("bins.html").name
        'bins.html'
    """
    return page_of(analysis, name, rules, step, limit, progress, is_zoned=False)


def page_of(
    analysis: Analysis,
    name: str | None,
    rules: Iterable[RuleName] | None,
    step: Step,
    limit: int,
    progress: bool,
    *,
    is_zoned: bool,
) -> Page:
    """`explore`, for a caller who may know that times without a zone were converted to UTC."""
    require_analysis("explore", analysis)
    limit = whole_number("limit", limit)
    require_shapes(analysis.shapes, analysis.keep)
    is_zoned = is_zoned or problem_of(analysis).sample.zone is not None
    jumps = find_jumps(analysis, rules, step)
    return render(analysis, name, gather(analysis, jumps, step, limit, progress, is_zoned))
