"""Writes a figure to a file."""

import warnings
from pathlib import Path
from typing import Any, BinaryIO

from momhist.cli.output import tell
from momhist.errors import InputError

DOTS_PER_INCH = 150
FORMATS = ("png", "svg", "pdf")


def picture_format(output: Path | None) -> str:
    suffix = output.suffix.lower().removeprefix(".") if output else ""
    if suffix and suffix not in FORMATS:
        raise InputError(
            f"{output} does not name a format. End it in .png, .svg or .pdf, or add --format."
        )
    return suffix or "png"


def save_picture(figure: Any, file: BinaryIO, file_format: str) -> None:
    from matplotlib import pyplot

    with warnings.catch_warnings(record=True) as complaints:
        warnings.simplefilter("always", UserWarning)
        figure.savefig(file, format=file_format, dpi=DOTS_PER_INCH)
    pyplot.close(figure)
    lacking = "The font lacks some letters of the name. Set font.family in your matplotlibrc."
    messages = (str(complaint.message) for complaint in complaints)
    for message in dict.fromkeys(lacking if "Glyph" in text else text for text in messages):
        tell(message)
