"""What a model must offer to be backtested."""

from typing import Protocol, runtime_checkable

from outsample.numerics.arrays import Array


@runtime_checkable
class Fit(Protocol):
    """A model fitted to one window."""

    @property
    def fitted(self) -> Array:
        """In-sample one-step forecasts: a finite value for each observation of the window."""

    def forecast(self, horizon: int) -> Array:
        """Forecasts for the 1st to the ``horizon``-th period after the window."""


@runtime_checkable
class FrozenFit(Fit, Protocol):
    """A fit that can also run on past its window with its parameters held."""

    def one_step(self, later: Array) -> Array:
        """Forecast each of the values after the window from those before it."""


@runtime_checkable
class Forecaster(Protocol):
    """A recipe for fitting. A fit depends on its window alone, never on earlier calls.

    A forecaster that uses regressors takes them as a keyword: ``fit(y, regressors=...)`` gets the
    window's rows, and ``forecast`` and ``one_step`` get the rows of the periods to be forecast.

    If its class also defines ``fit_many(windows)``, which returns a fit or a ``FitError`` for each,
    a backtest without regressors hands it many windows at once.
    """

    def fit(self, y: Array) -> Fit:
        """Fit to the window ``y``, or raise :class:`~outsample.errors.FitError`."""
