"""Numba loops on arrays. They release the GIL, and check no bounds: their Python callers fix the shapes."""
