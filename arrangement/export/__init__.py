"""Arrangements in the terms of other libraries, each of which is imported only when asked for."""
