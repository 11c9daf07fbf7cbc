"""How much more data it would take to settle a comparison."""

import numpy as np

from outsample.inference.student import Estimate

_MULTIPLES = np.array([1.5, 2, 3, 4, 5, 7, 10, 15, 20, 30, 50, 100])
_POWER = 0.8


def multiple_needed(lead: Estimate, level: float) -> float:
    """How many times the data would show a lead of this size four times in five; inf if over 100.

    The standard error is taken to fall with the root of the multiple, and the degrees of freedom to
    grow with it.
    """
    from scipy.special import stdtrit

    df = lead.df * _MULTIPLES
    needed = stdtrit(df, 1 - level / 2) + stdtrit(df, _POWER)
    enough = np.abs(lead.statistic) * np.sqrt(_MULTIPLES) >= needed
    return float(_MULTIPLES[enough.argmax()]) if enough.any() else np.inf


def more_data(multiple: float, lead: str, count: int, unit: str) -> str:
    """A sentence on the ``lead``, which now rests on ``count`` of ``unit``."""
    if np.isinf(multiple):
        return f"{lead} is so small that 100 times the data would hardly show it."
    total = int(float(f"{multiple * count:.2g}"))
    return (
        f"{lead}, if it is real, would take about {multiple:g} times the data to show "
        f"({total:,} {unit})."
    )
