"""MtMs: one model for many tasks, with a few parameters of each task's own (Staněk 2024, ch. 3).

:class:`MtMs` is the neural model, trained with JAX. :class:`LinearMtMs` is its autoregressive
special case, which needs NumPy alone.
"""

from outsample.models.mtms.linear import LinearMtMs, LinearMtMsFit
from outsample.models.mtms.model import MtMs, MtMsFit
from outsample.models.mtms.schedule import Schedule

__all__ = ["LinearMtMs", "LinearMtMsFit", "MtMs", "MtMsFit", "Schedule"]
