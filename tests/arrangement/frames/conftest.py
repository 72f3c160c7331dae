import pytest

from arrangement.frames import batches, jobs, tiles
from arrangement.geometry import cropping


@pytest.fixture
def shrink(monkeypatch):
    """Return what makes small layers take the paths of large ones."""

    def apply(way):
        if way in ("tiles", "large"):
            monkeypatch.setattr(tiles, "POINTS_PER_TILE", 20)
            monkeypatch.setattr(tiles, "MOST_GROWTH", 2)
        if way == "large":
            monkeypatch.setattr(tiles, "LARGE_SIZE", 9)
            monkeypatch.setattr(tiles, "LARGE_LOAD", 60)
        if way == "thick":
            monkeypatch.setattr(tiles, "POINTS_PER_TILE", 100)
            monkeypatch.setattr(batches, "FREE_CROSSINGS", -(10**6))
        if way == "nested":
            monkeypatch.setattr(jobs, "FREE_ENTRIES", -(10**6))
        if way in ("large", "thick"):
            monkeypatch.setattr(cropping, "SHORT", 2)

    return apply
