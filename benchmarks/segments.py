"""The arrangement of segments against their number. No measurement includes compilation."""

from arrangement import Overlay, PolygonSet, SegmentArrangement, split
from benchmarks import linework, maps
from benchmarks.sizes import sized
from benchmarks.trials import compile_at_once

LAYOUTS = {
    "even": linework.short_segments,
    "corner": linework.cornered_segments,
    "parallel": linework.parallel_segments,
}


class Build:
    """Each layout's crossings grow as its segments do. The peak is the whole process's."""

    params = (list(LAYOUTS), sized([100_000, 1_000_000], tiny=[100]))
    param_names = ("layout", "segments")
    timeout = 300

    def setup_cache(self) -> None:
        """Compile in a process of its own, so that no peak includes the compiler's memory."""
        warm_up()

    def setup(self, layout: str, segments: int) -> None:
        warm_up()
        self.segments = LAYOUTS[layout](segments)

    def time_build(self, layout: str, segments: int) -> None:
        SegmentArrangement(self.segments)

    def peakmem_build(self, layout: str, segments: int) -> None:
        SegmentArrangement(self.segments)

    def track_edges(self, layout: str, segments: int) -> int:
        return len(SegmentArrangement(self.segments).edges)

    track_edges.unit = "edges"  # type: ignore[attr-defined]


class Tolerance:
    """As `Build`, with a tolerance that joins about one end in a thousand."""

    params = Build.params
    param_names = Build.param_names
    timeout = 300

    def setup(self, layout: str, segments: int) -> None:
        warm_up()
        self.segments = LAYOUTS[layout](segments)
        self.tolerance = 0.01 / (3000 if layout == "corner" else 1)

    def time_build(self, layout: str, segments: int) -> None:
        SegmentArrangement(self.segments, tolerance=self.tolerance)


class Overlaps:
    """Boxes that all overlap. Edges grow with their number, and sources as its square."""

    params = (["nested", "shifted"], sized([20_000, 200_000], tiny=[50]))
    param_names = ("layout", "boxes")

    def setup(self, layout: str, boxes: int) -> None:
        warm_up()
        self.boxes = (maps.nested_boxes if layout == "nested" else maps.shifted_boxes)(boxes)

    def time_depths(self, layout: str, boxes: int) -> None:
        Overlay(self.boxes).face_depths()

    def peakmem_depths(self, layout: str, boxes: int) -> None:
        Overlay(self.boxes).face_depths()

    def time_union(self, layout: str, boxes: int) -> None:
        PolygonSet(self.boxes).to_shapely()


def warm_up() -> None:
    """Load every compiled loop that the benchmarks of segments use."""
    compile_at_once()
    SegmentArrangement(linework.long_segments(10)).to_shapely()
    PolygonSet(maps.discs(50, 0.5), tolerance=0.001).to_shapely()
    PolygonSet(maps.discs(50, 0.5)).to_shapely()
    split(linework.outline(10), linework.lines_across(2))
