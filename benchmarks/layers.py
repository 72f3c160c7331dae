"""Jobs on layers, at two sizes a factor of ten apart. Each peak is the whole process's."""

import warnings
from functools import cache
from pathlib import Path

import arrangement
from benchmarks import layer_maps, maps
from benchmarks.layer_maps import LAYOUTS
from benchmarks.sizes import sized
from benchmarks.trials import compile_at_once


class OverlayFrames:
    """The scale multiplies a size in `LAYOUTS`, or for parcels 40,000."""

    params = sized((list(LAYOUTS), [1, 10]), tiny=(["parcels"], [1]))
    param_names = ("layout", "scale")
    timeout = 900
    number, repeat, rounds, warmup_time = 1, 1, 1, 0

    def setup_cache(self) -> None:
        """Make the layers in a process of their own, so that this sets no peak."""
        warm_up()
        for layout, (make, size) in LAYOUTS.items():
            size = size * 2 // 5 if layout == "parcels" else size
            for scale in self.params[1]:
                for side, frame in zip("ab", make(size * scale), strict=True):
                    frame.to_parquet(f"{layout}-{scale}-{side}.parquet")

    setup_cache.timeout = 900  # type: ignore[attr-defined]

    def setup(self, layout: str, scale: int) -> None:
        import geopandas

        warm_up()
        paths = (Path(f"{layout}-{scale}-{side}.parquet") for side in "ab")
        self.pair = list(map(geopandas.read_parquet, paths))

    def time_overlay(self, layout: str, scale: int) -> None:
        arrangement.overlay_frames(*self.pair, workers=1)

    def peakmem_overlay(self, layout: str, scale: int) -> None:
        arrangement.overlay_frames(*self.pair, workers=1)


class Reconcile:
    """Parcels against a shaken copy, that copy alone, and boxes that all overlap."""

    params = sized((["slivers", "clean", "nested"], [5000, 50_000]), tiny=(["slivers"], [20]))
    param_names = ("job", "polygons")
    timeout = 300
    number, repeat, rounds, warmup_time = 1, 1, 1, 0

    def setup(self, job: str, polygons: int) -> None:
        warm_up()
        warnings.simplefilter("ignore", arrangement.ArrangementWarning)
        self.given = (maps.nested_boxes if job == "nested" else layer_maps.shaken)(polygons)

    def time_reconcile(self, job: str, polygons: int) -> None:
        if job == "slivers":
            arrangement.overlay_frames(*self.given, "identity", fixed="left", sliver_width=0.02)
        else:
            layer = self.given if job == "nested" else self.given[1]
            arrangement.clean_coverage(layer, gap_width=0.02)

    def peakmem_reconcile(self, job: str, polygons: int) -> None:
        self.time_reconcile(job, polygons)


@cache
def warm_up() -> None:
    """Load the compiled loops of the jobs on layers. At the tiny size, nothing is measured."""
    if sized(False, tiny=True):
        return
    compile_at_once()
    with warnings.catch_warnings(action="ignore"):
        for make, size in (layer_maps.parcels, 6000), (layer_maps.streets, 2500):
            arrangement.overlay_frames(*make(size))  # Enough for tiles, and for a large row.
        for make in layer_maps.roads, layer_maps.points, layer_maps.discs_and_boxes:
            arrangement.overlay_frames(*make(300))
        left, right = layer_maps.shaken(30)
        arrangement.overlay_frames(left, right, tolerance=0.001, sliver_width=0.02)
        arrangement.clean_coverage(right, gap_width=0.02)
        arrangement.shared_borders(left)
        arrangement.dissolve_frame(left)
        arrangement.overlap_matrix(left, right)
