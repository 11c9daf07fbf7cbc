"""The geometry of a backtest: which window sees which period."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from outsample.errors import InputError
from outsample.numerics.arrays import Array, as_count


@dataclass(frozen=True)
class Scheme:
    """Windows of ``window`` periods, ``step`` apart, each forecasting ``horizon`` periods.

    In Staněk (2023), ``window`` is m, ``step`` is v and ``test_length`` is n. Window k starts at
    period k·v. Its contrasts have the *positions* 0 to m + horizon − 1, the first m in sample,
    and are cut off at the end of the data; the last window has in-sample ones only.
    """

    window: int
    horizon: int
    step: int
    test_length: int

    def __post_init__(self) -> None:
        for name in ("window", "horizon", "step", "test_length"):
            object.__setattr__(self, name, as_count(getattr(self, name), name))
        if self.test_length % self.step or self.test_length < self.horizon:
            raise InputError(
                f"The {self.test_length} periods after the first window must be a multiple of the "
                f"step ({self.step}), and at least the horizon ({self.horizon})."
            )

    @property
    def windows(self) -> int:
        return self.test_length // self.step + 1

    @property
    def width(self) -> int:
        return self.window + self.horizon

    @property
    def length(self) -> int:
        return self.window + self.test_length

    def periods(self) -> NDArray[np.int64]:
        """The period of each window (rows) and position (columns), even if beyond the data."""
        return np.arange(self.windows)[:, None] * self.step + np.arange(self.width)

    def observed(self) -> NDArray[np.bool_]:
        """Where :meth:`periods` lies within the data."""
        return np.arange(self.width) < self.length - np.arange(self.windows)[:, None] * self.step

    def counts(self) -> Array:
        """The number of windows that have each position."""
        reaching = (self.length - 1 - np.arange(self.width)) // self.step + 1
        return np.minimum(reaching, self.windows).astype(np.float64)

    def target(self) -> Array:
        """b of eq. 16: what the weights of each position sum to in an unbiased estimator."""
        counts = self.counts()
        counts[: self.window] = 0
        return counts / counts.sum()

    def part(self, values: Array, first: int, last: int) -> tuple["Scheme", Array]:
        """The backtest made of windows ``first`` to ``last``, and its share of ``values``.

        Here and in the estimators, ``values`` has the shape (..., windows, width), any leading
        axes being a batch, and is 0 beyond the data.
        """
        span = (last - first) * self.step
        scheme = Scheme(self.window, min(self.horizon, span), self.step, span)
        return scheme, np.where(scheme.observed(), values[..., first : last + 1, : scheme.width], 0)
