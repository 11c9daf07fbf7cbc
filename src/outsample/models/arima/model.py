"""The automatic ARIMA forecaster: its options, and the steps of one fit."""

import math
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from outsample.errors import FitError, InputError
from outsample.models.arima.differencing import difference
from outsample.models.arima.fit import ARIMAFit, differencing, for_filter
from outsample.models.arima.problem import Orders
from outsample.models.arima.search import choose
from outsample.models.arima.specification import Specification
from outsample.numerics.arrays import Array, as_count, as_series

Triple = tuple[int, int, int]

# By default the differences are scaled to this standard deviation. At 1 the criterion, log σ, would
# be near zero, and the optimiser's relative tolerance needlessly strict.
STANDARD_SPREAD = 100.0


def _as_triple(value: object, name: str) -> Triple:
    if not isinstance(value, tuple | list | np.ndarray) or len(value) != 3:
        raise InputError(f"{name} must be three whole numbers, such as (1, 1, 0), not {value!r}.")
    ar, differences, ma = (as_count(entry, f"Each entry of {name}", minimum=0) for entry in value)
    return ar, differences, ma


@dataclass(frozen=True)
class AutoARIMA:
    """ARIMA with its orders chosen as in Hyndman and Khandakar (2008), or fixed by ``order``.

    The model is φ(B)Φ(Bˢ)((1 − B)ᵈ(1 − Bˢ)ᴰyₜ − μ) = θ(B)Θ(Bˢ)eₜ. Seasonal strength sets D, KPSS
    tests set d, and a stepwise search by AICc sets the rest. The defaults correspond to R's
    ``auto.arima(y, approximation = TRUE, max.P = 1, max.Q = 1)``.

    Args:
        season: s, the number of periods in a seasonal cycle.
        order: (p, d, q), to fit this one model and search nothing.
        seasonal_order: (P, D, Q) of the model that ``order`` fixes.
        constant: Whether there is a μ: a mean if d + D = 0, a drift if d + D = 1. By default the
            search decides, and a fixed model has a mean but no drift. True needs ``order``.
        max_order: The largest (p, d, q) of the search.
        max_seasonal_order: The largest (P, D, Q) of the search.
        approximate: Rank candidates by conditional sums of squares, not exact likelihoods. The
            chosen model is fitted by exact likelihood either way.
        like_r: Give the numbers of R's forecast 8.20. This drops the guards that make a fit the
            same in any unit and at any level, and that keep AIC finite and AICc defined.

    >>> y = [3.0, 5, 4, 7, 8, 8, 11, 12, 11, 15, 16, 16]
    >>> AutoARIMA(order=(0, 1, 0), constant=True).fit(y).forecast(2).round(2)
    array([17.18, 18.36])
    """

    season: int = 1
    _: KW_ONLY
    order: Triple | None = None
    seasonal_order: Triple = (0, 0, 0)
    constant: bool | None = None
    max_order: Triple = (5, 2, 5)
    max_seasonal_order: Triple = (1, 1, 1)
    approximate: bool = True
    like_r: bool = False

    def __post_init__(self) -> None:
        # Plain ints and tuples keep the compiled code to one specialisation.
        object.__setattr__(self, "season", as_count(self.season, "season"))
        for name in ("order", "seasonal_order", "max_order", "max_seasonal_order"):
            if name != "order" or self.order is not None:
                object.__setattr__(self, name, _as_triple(getattr(self, name), name))
        for name in ("approximate", "like_r"):
            object.__setattr__(self, name, bool(getattr(self, name)))
        if self.constant not in (None, True, False):
            raise InputError(f"constant must be True, False or None, not {self.constant!r}.")
        if self.order is None:
            if any(self.seasonal_order) or self.constant:
                raise InputError(
                    "seasonal_order and constant=True describe a fixed model: give order=(p, d, q) "
                    "too. To limit the search, use max_order and max_seasonal_order."
                )
        elif any(self.seasonal_order) and self.season == 1:
            raise InputError("seasonal_order needs a season above 1, such as season=12.")
        elif self.constant and self.order[1] + self.seasonal_order[1] > 1:
            raise InputError(
                "With two or more differences a constant is a polynomial trend, which is not "
                "offered. Leave out constant=True, or difference less."
            )

    def fit(self, y: ArrayLike) -> ARIMAFit:
        """Choose and fit a model, or raise :class:`~outsample.errors.FitError`."""
        series = as_series(y)
        z, d, seasonal_d, spread, noise = self._difference(series)
        if not math.isfinite(spread * spread + noise * noise):
            raise FitError("The variance of y is too large to hold in a float. Rescale y.")
        orders = self._largest_orders(series.size, d + seasonal_d, varies=spread > 0)
        polynomial = differencing(d, seasonal_d, self.season)
        w, fixed = z[polynomial.size - 1 :], self.order is not None
        # Differences that are all equal, to the model's mean or to zero, leave nothing to estimate.
        if spread == 0 and (orders[4] or abs(w[0]) <= noise):
            beta, log_sigma = self._fit_flat(w, orders, noise)
            estimated = 0 if self.like_r and not fixed else sum(orders[:5])  # R counts none here.
        else:
            scale = 1.0 if self.like_r else (spread or abs(w[0])) / STANDARD_SPREAD
            data = for_filter(z if self.like_r else z / scale, polynomial, prior=self.like_r)
            options = fixed, self.approximate, self.like_r
            orders, beta, criterion = choose(*data, orders, series.size, *options)
            if math.isnan(criterion):
                raise FitError(
                    "The likelihood of this ARIMA model could not be maximised. Difference once "
                    f"more, or {'leave out like_r=True' if self.like_r else 'use lower orders'}."
                )
            beta[-1] *= scale
            estimated, log_sigma = sum(orders[:5]), criterion + math.log(scale)
        p, q, seasonal_p, seasonal_q, constant, season = orders
        model = Specification(
            (p, d, q), (seasonal_p, seasonal_d, seasonal_q), season, bool(constant)
        )
        loglikelihood = -0.5 * w.size * (2.0 * log_sigma + 1.0 + math.log(math.tau))
        return ARIMAFit(model, loglikelihood, series, z, orders, beta, estimated, self.like_r)

    def _fit_flat(self, w: Array, orders: Orders, noise: float) -> tuple[Array, float]:
        """The parameters and log σ. By default σ is the ``noise``, so that the AIC is finite."""
        beta = np.zeros(sum(orders[:4]) + 1)
        beta[-1] = orders[4] * (w[0] + np.mean(w - w[0]))
        sigma = math.sqrt(np.mean((w - beta[-1]) ** 2)) if self.like_r else noise
        return beta, math.log(sigma) if sigma else -math.inf

    def _difference(self, y: Array) -> tuple[Array, int, int, float, float]:
        if self.order is None:
            most = self.max_seasonal_order[1] if self.season > 1 else 0
            return difference(y, self.season, (0, self.max_order[1]), (0, most), self.like_r)
        (p, d, q), (seasonal_p, seasonal_d, seasonal_q) = self.order, self.seasonal_order
        coefficients = p + q + seasonal_p + seasonal_q + self._has_constant(d + seasonal_d)
        needed = d + self.season * seasonal_d + coefficients + 1
        if y.size < needed:
            raise FitError(
                f"This ARIMA model needs {needed} observations, but y has {y.size}. "
                "Use a longer window or lower orders."
            )
        return difference(y, self.season, (d, d), (seasonal_d, seasonal_d), self.like_r)

    def _has_constant(self, differences: int) -> int:
        """1 if a fixed model has a constant, or if the search may try one."""
        if self.constant is not None:
            return int(self.constant)
        return int(differences <= (1 if self.order is None else 0))

    def _largest_orders(self, length: int, differences: int, *, varies: bool) -> Orders:
        """The fixed orders, or the limits of the search for a series of this length."""
        season, constant = self.season, self._has_constant(differences)
        if self.order is not None:
            (p, _, q), (seasonal_p, _, seasonal_q) = self.order, self.seasonal_order
            return p, q, seasonal_p, seasonal_q, constant, season
        lags = length // 3 if varies else 0
        years = lags // season if season > 1 else 0
        seasonal_p = min(self.max_seasonal_order[0], years)
        seasonal_q = min(self.max_seasonal_order[2], years)
        # A regular polynomial stops short of the lag that its seasonal one covers.
        p = min(self.max_order[0], season - 1 if seasonal_p else lags)
        q = min(self.max_order[2], season - 1 if seasonal_q else lags)
        return p, q, seasonal_p, seasonal_q, constant, season
