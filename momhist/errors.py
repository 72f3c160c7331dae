"""The errors that momhist raises on purpose. Each message gives a cause and a way out."""


class MomhistError(Exception):
    """Base of every error below."""


class InputError(MomhistError, ValueError):
    """The data, a file or an option has a value that cannot be used."""


class InputTypeError(MomhistError, TypeError):
    """The data or an option is of a type that cannot be used."""


class LimitError(InputError):
    """The input or the job is past a documented limit."""


class PrecisionError(InputError):
    """Floats cannot hold the answer; its exact form is still available."""
