"""The fixed scheme: fit a learner once, on the start of a sample, and judge it on the rest."""

import math
from numbers import Real
from typing import Any, Protocol

import numpy as np

from outsample.errors import FitError, InputError
from outsample.numerics.arrays import Array


class Estimator(Protocol):
    """A regressor in the style of scikit-learn."""

    def fit(self, features: Any, target: Any, /) -> Any:
        """Learn from these rows."""

    def predict(self, features: Any, /) -> Any:
        """Return one prediction for each row."""


def training_size(size: int, share: float, name: str = "test_share") -> int:
    """The number R of observations left when the last ``share`` of ``size`` is held out.

    The part held out is rounded up, as in scikit-learn. Escanciano and Parra's π = P/R is
    share / (1 − share): a share of 0.2 is π = 0.25.

    >>> training_size(1000, 0.2), training_size(1001, 0.2), training_size(100, 0.07)
    (800, 800, 93)
    """
    if not isinstance(share, Real) or not 0 < share < 1:
        raise InputError(f"{name} must lie strictly between 0 and 1, not {share!r}.")
    return size - math.ceil(round(size * float(share), 6))  # 100 * 0.07 is a little over 7


def fit_and_predict(
    estimator: Estimator, features: Any, target: Array, later: Any
) -> tuple[Estimator, Array]:
    """Fit a copy of ``estimator``; return it and its predictions for the rows ``later``."""
    from sklearn.base import clone

    is_regressor = hasattr(estimator, "fit") and hasattr(estimator, "predict")
    if isinstance(estimator, type) or not is_regressor:
        raise InputError(
            f"The estimator must be an object with the methods fit and predict, such as "
            f"sklearn.linear_model.Ridge(), not {estimator!r}."
        )
    fitted = clone(estimator, safe=False)
    fitted.fit(features, target.copy())
    predictions = np.asarray(fitted.predict(later), dtype=np.float64)
    rows = later.shape[0]
    if predictions.shape not in {(rows,), (rows, 1)}:
        raise InputError(
            f"The estimator must give one prediction a row, but gave shape {predictions.shape} "
            f"for {rows} rows."
        )
    if not np.isfinite(predictions).all():
        raise FitError(
            "The estimator predicted missing or infinite values. Check that its fit converges."
        )
    return fitted, predictions.ravel()
