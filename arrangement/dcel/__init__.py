"""The compiled structure behind `Arrangement`. Nothing in here is public."""
