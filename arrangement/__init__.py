"""Exact arrangements of lines and of segments in the plane."""

import lazy_loader

from arrangement.runtime import forking, moved_classes, source

source.watch(__name__)
forking.install()

moved_classes.install(
    {
        "arrangement.arrays.Holes": "arrangement.views.arrays.Holes",
        "arrangement.arrays.Incidence": "arrangement.views.arrays.Incidence",
        "arrangement.arrays.Locations": "arrangement.views.arrays.Locations",
        "arrangement.arrays.Polygons": "arrangement.views.arrays.Polygons",
        "arrangement.arrays.Sides": "arrangement.views.arrays.Sides",
        "arrangement.operations.polygon_set.PolygonSet": "arrangement.polygon_set.PolygonSet",
        "arrangement.polygons.pieces.LinePiece": "arrangement.operations.pieces.LinePiece",
        "arrangement.polygons.pieces.OverlayPiece": "arrangement.operations.pieces.OverlayPiece",
        "arrangement.polygons.pieces.Piece": "arrangement.operations.pieces.Piece",
        "arrangement.polygons.split.Piece": "arrangement.operations.pieces.Piece",
        "arrangement.queries.Hit": "arrangement.views.queries.Hit",
        "arrangement.region.Ray": "arrangement.geometry.region.Ray",
        "arrangement.region.Region": "arrangement.geometry.region.Region",
    }
)

# Names load on first use, so that `momhist` can import `runtime` without waiting for numpy.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
