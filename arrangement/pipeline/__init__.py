"""The one way from polygons to polygons, and the steps that some operations add to it."""
