"""The paper's bandwidths, and the critical values that go with them."""

import pandas as pd

from outsample.inference.diebold_mariano import Variance
from outsample.inference.fixed_b import ScaledT, kiefer_vogelsang_critical_value
from outsample.numerics.long_run_variance import floor_power

# Each bandwidth is a power of the sample size T, rounded down. The order is that of the tables.
_POWERS: dict[Variance, dict[str, tuple[int, int]]] = {
    "bartlett": {
        "T^(1/4)": (1, 4),
        "T^(2/9)": (2, 9),
        "T^(1/3)": (1, 3),
        "T^(1/2)": (1, 2),
        "T": (1, 1),
    },
    "daniell": {
        "1": (0, 1),
        "T^(1/4)": (1, 4),
        "T^(1/3)": (1, 3),
        "T^(1/2)": (1, 2),
        "T^(2/3)": (2, 3),
    },
}


def bandwidths(nobs: int) -> list[tuple[Variance, str, int]]:
    """Each variance estimate with each of its rules, and the bandwidth that the rule gives."""
    return [
        (variance, rule, floor_power(nobs, *power))
        for variance, rules in _POWERS.items()
        for rule, power in rules.items()
    ]


def printed(tests: pd.DataFrame) -> pd.DataFrame:
    """The tests of Tables 6 and 7. At the paper's sample size, M = T^(1/4) repeats T^(2/9)."""
    return tests[(tests["variance"] != "bartlett") | (tests["rule"] != "T^(1/4)")]


def critical_value(variance: Variance, bandwidth: int, nobs: int, level: float) -> float:
    """The two-sided critical value that the paper uses."""
    if variance == "bartlett":
        return kiefer_vogelsang_critical_value(bandwidth / nobs, level)
    return ScaledT(2 * bandwidth).critical_value(level)
