"""The warning that an optimum's bins hide the data's detail."""

from momhist.errors import MomhistWarning


class HiddenDetailWarning(MomhistWarning):
    """Repeats one of an optimum's notes. A front end that prints the notes can drop it."""
