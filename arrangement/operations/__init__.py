"""What users do with polygons: cut, overlay and combine them."""
