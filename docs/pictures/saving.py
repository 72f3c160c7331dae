"""Small files: the pictures have few colours, so a palette holds them."""

from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image


def save(figure: Figure, path: Path, dpi: int = 110) -> None:
    figure.savefig(path, dpi=dpi)
    shrink(path)


def shrink(path: Path) -> None:
    picture = Image.open(path).convert("RGB")
    # This method keeps the colours of small areas, such as a legend's swatches.
    picture.quantize(128, Image.Quantize.MAXCOVERAGE, kmeans=1).save(path, optimize=True)
