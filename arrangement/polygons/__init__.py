"""From a mesh of segments to polygons: label its faces, select, merge and round."""
