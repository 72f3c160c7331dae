"""The errors and the warning that momhist raises. Each message gives a cause and a way out."""

from momhist.messages import Message, Option


class MomhistError(Exception):
    """The base of every error that momhist raises on purpose. Its message gives a way out."""

    def __init__(self, *parts: str | Option) -> None:
        super().__init__(Message(*parts))


class InputError(MomhistError, ValueError):
    """The data, a file or an option has a value that cannot be used."""


class InputTypeError(MomhistError, TypeError):
    """The data or an option is of a type that cannot be used."""


class LimitError(InputError):
    """The input or the job is past a limit. If an option lifts the limit, the message names it."""


class PrecisionError(InputError):
    """Floats cannot hold the answer. Its exact form, such as `exact_edges`, is still there."""


class MomhistWarning(UserWarning):
    """A search will be long, the bins serve the data badly, or a frame's columns were pooled."""
