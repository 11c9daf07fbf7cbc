"""The six time series of the martingale experiments (section 4.2)."""

from typing import Literal

import numpy as np

from outsample.numerics.arrays import Array

NULL = "GARCH(1,1)"
ALTERNATIVES = ("AR(1)-GARCH(1,1)", "EXP(1)", "NLMA", "LOG(1)", "AR(4)-EXP(1)")
NONLINEAR = ALTERNATIVES[3:]  # those with a predictable mean, and next to no autocorrelation
PROCESSES = (NULL, *ALTERNATIVES)

Feedback = Literal["shock", "innovation"]
_ORDER = 4


def simulate(process: str, shocks: Array, feedback: Feedback) -> Array:
    """Run ``process`` from zeros on ``shocks`` of shape (time, series).

    The GARCH variance responds to the last standard normal ``"shock"`` ε, as the paper prints it,
    or to the last ``"innovation"`` σε, as is usual.
    """
    e = np.vstack([np.zeros((_ORDER, shocks.shape[1])), shocks])
    if process == "NLMA":
        return (e[1:-1] * e[:-2] * (1 + e[2:] + e[:-2]))[_ORDER - 2 :]
    y = _garch_innovations(e, feedback) if "GARCH" in process else e
    for t in range(_ORDER, len(y)):
        y[t] += _conditional_mean(process, y[t - _ORDER : t])
    return y[_ORDER:]


def _garch_innovations(shocks: Array, feedback: Feedback) -> Array:
    innovations = np.zeros_like(shocks)
    driver = shocks if feedback == "shock" else innovations
    variance = np.ones(shocks.shape[1])
    for t in range(1, len(shocks)):
        variance = 0.1 + 0.2 * driver[t - 1] ** 2 + 0.7 * variance
        innovations[t] = shocks[t] * np.sqrt(variance)
    return innovations


def _conditional_mean(process: str, past: Array) -> Array | float:
    last = past[-1]
    match process:
        case "GARCH(1,1)":
            return 0.0
        case "AR(1)-GARCH(1,1)":
            return 0.3 * last
        case "EXP(1)":
            return 0.6 * last * np.exp(-0.5 * last**2)
        case "LOG(1)":
            return 2 * np.log1p(last**2) - 0.9 * last
        case "AR(4)-EXP(1)":
            return 10 * np.exp(-0.5 * last**2) + np.dot([0.02, 0.06, 0.1, 0.58], past)
    raise ValueError(f"Unknown process {process!r}; choose from {', '.join(PROCESSES)}.")
