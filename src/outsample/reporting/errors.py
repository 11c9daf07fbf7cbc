"""The released address of ``rate_cell``, which studies outside this package may import."""

from outsample.reporting.sampling import rate_cell

__all__ = ["rate_cell"]
