import pytest
import shapely

from tests.arrangement.command.running import layer


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    """Three farms of 2 × 2 in a row, and two soils that part in the middle of the second."""
    monkeypatch.chdir(tmp_path)
    farms = shapely.box([0, 2, 4], 0, [2, 4, 6], 2)
    layer("farms.gpkg", farms, farm=["A", "B", "C"], owner=["X", "X", None], cows=[10, 20, 40])
    layer("soils.parquet", shapely.box([0, 3], 0, [3, 5], 2), soil=["clay", "sand"])
