"""The orders of one ARIMA model."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Specification:
    """ARIMA(p,d,q)(P,D,Q)[season]. ``constant`` is a mean if d + D = 0, and otherwise a drift."""

    order: tuple[int, int, int]
    seasonal_order: tuple[int, int, int]
    season: int
    constant: bool

    @property
    def differences(self) -> int:
        """d + D."""
        return self.order[1] + self.seasonal_order[1]

    @property
    def lost(self) -> int:
        """The number of observations that differencing uses up."""
        return self.order[1] + self.season * self.seasonal_order[1]

    def __str__(self) -> str:
        text = "ARIMA({},{},{})".format(*self.order)
        if any(self.seasonal_order):
            text += "({},{},{})[{}]".format(*self.seasonal_order, self.season)
        if self.differences == 0:
            return text + (" with non-zero mean" if self.constant else " with zero mean")
        return text + (" with drift" if self.constant else "")
