"""Claims that cover many cases at once, and claims that a run is too small to judge."""

from dataclasses import replace
from statistics import NormalDist
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from outsample.reporting.exhibit import Claim, Effect


def worst_case(
    name: str,
    values: ArrayLike,
    std_errors: ArrayLike,
    side: Literal["below", "above"],
    boundary: float,
    **options: Any,
) -> Effect:
    """The least favourable of ``values``, all of which the paper puts on one ``side``.

    The interval is on that side only if each value's own is. It is on the other only if some value
    is there after Bonferroni's correction, so that many cases do not refute a claim by chance.
    """
    sign = 1.0 if side == "above" else -1.0
    signed, errors = sign * np.asarray(values, dtype=float), np.asarray(std_errors, dtype=float)
    jointly = max(2.0, NormalDist().inv_cdf(1 - 0.025 / signed.size))
    effect = Effect(name, float(sign * signed.min()), side, boundary, **options)
    if not errors.any():
        return effect
    ends = (float(sign * np.min(signed + reach * errors)) for reach in (-2.0, jointly))
    low, high = sorted(ends)
    return replace(effect, low=low, high=high)


def left_open(claim: Claim, obstacle: str) -> Claim:
    """The claim as inconclusive, if there is an ``obstacle`` such as "only 5 replications"."""
    if not obstacle:
        return claim
    evidence = f"Not judged on {obstacle}. {claim.evidence}"
    return replace(claim, verdict="inconclusive", evidence=evidence)
