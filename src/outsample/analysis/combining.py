"""How far to forecast a series by averaged autoregressions, and when to doubt the result."""

from typing import TYPE_CHECKING

import numpy as np

from outsample.numerics.arrays import Array
from outsample.reading.timeline import Series

if TYPE_CHECKING:
    from outsample.models.averaging import Combination

_HORIZON_WITHOUT_SEASON = 6
# A fit is called explosive if a forecast moves this many times further than the series' range,
# beyond what that range would give as a steady trend.
_EXPLOSIVE = 10


def default_horizon(series: Series) -> int:
    return series.season if series.season > 1 else _HORIZON_WITHOUT_SEASON


def forecast_warnings(series: Series, result: "Combination") -> list[str]:
    y, horizon, lags = series.values, len(result.forecasts), result.models[-1].lags
    warnings = []
    if result.longest_judged < horizon:
        warnings.append(
            f"The series is too short to choose weights beyond horizon {result.longest_judged}; "
            "later horizons reuse that one's."
        )
    reach = _EXPLOSIVE * np.ptp(y) * (1 + np.arange(1, horizon + 1) / y.size)
    if (wild := np.abs(result.forecasts - y[-1]) > reach).any():
        warnings.append(
            f"From horizon {wild.argmax() + 1} the forecasts are far outside the series' range, "
            "as the fit is explosive. Take logarithms, or shorten the horizon."
        )
    if series.season > lags + 1 and _is_seasonal(y, series.season):
        warnings.append(
            f"The series has a cycle of {series.season} periods, which {lags} lags cannot follow. "
            f"Pass --max-lags {series.season} if it is long enough, or adjust it seasonally."
        )
    if series.filled.any():
        warnings.append(
            f"The models and their weights are fitted to the {series.filled.sum():,} filled "
            "value(s) as if those had been observed."
        )
    return warnings


def _is_seasonal(y: Array, season: int) -> bool:
    """Whether changes a cycle apart have a correlation above 0.3 and three standard errors."""
    changes = np.diff(y)
    if season < 2 or changes.size < 2 * season or np.ptp(changes) <= 1e-9 * np.abs(y).max():
        return False
    changes = (changes - changes.mean()) / np.ptp(changes)
    correlation = changes[season:] @ changes[:-season] / (changes @ changes)
    return bool(correlation > max(0.3, 3 / np.sqrt(changes.size)))
