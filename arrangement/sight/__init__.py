"""Rays and sight among segments, through a vertical decomposition of their mesh."""
