"""Jobs on whole layers, from frames to a frame: cut into tiles, and run on threads or dask."""
