"""A confidence interval for a learner's risk out of sample (Escanciano and Parra 2024)."""

import math
from dataclasses import dataclass, field
from statistics import NormalDist
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from outsample.errors import InputError
from outsample.evaluation.losses import LOSSES, Loss, resolve_loss
from outsample.inference.differential import require_probability
from outsample.inference.fixed_scheme import Estimator, fit_and_predict, training_size
from outsample.numerics.arrays import Array, as_count, as_series
from outsample.numerics.indexes import in_step, require_same_index
from outsample.numerics.long_run_variance import bartlett_variance, floor_power

_ADVISED_TEST_SHARE = 0.2
_FEWEST_ROWS = 5
_SCIKIT_LOSSES = {
    "squared_error": "squared",
    "friedman_mse": "squared",
    "absolute_error": "absolute",
}
_LOSS_OF_CLASS = {
    "HuberRegressor": "huber",
    "SVR": "epsilon_insensitive",
    "NuSVR": "epsilon_insensitive",
    "PoissonRegressor": "poisson",
    "GammaRegressor": "gamma",
}


@dataclass(frozen=True, kw_only=True)
class RiskInterval:
    """The outcome of :func:`risk_interval`: the mean test loss ``risk``, and its interval."""

    risk: float
    lower: float
    upper: float
    standard_error: float
    confidence: float
    training_size: int
    nobs: int
    bandwidth: int | None
    warnings: tuple[str, ...]
    losses: Array = field(repr=False, compare=False)
    estimator: Estimator = field(repr=False, compare=False)

    def summary(self) -> str:
        """The result as a few lines of text."""
        variance = "" if self.bandwidth is None else f" (Bartlett, bandwidth {self.bandwidth})"
        lines = [
            f"Out-of-sample risk ({self.nobs} observations, trained on {self.training_size})",
            f"risk {self.risk:.4g}, standard error {self.standard_error:.4g}{variance}",
            f"{100 * self.confidence:g}% interval: {self.lower:.4g} to {self.upper:.4g}",
            *(f"warning: {warning}" for warning in self.warnings),
        ]
        return "\n  ".join(lines)

    def __str__(self) -> str:
        return self.summary()


def risk_interval(
    estimator: Estimator,
    features: Any,
    y: ArrayLike,
    *,
    test_share: float = _ADVISED_TEST_SHARE,
    confidence: float = 0.95,
    loss: str | Loss = "squared",
    training_loss: str | Loss | None = None,
    bandwidth: int | Literal["auto"] | None = None,
) -> RiskInterval:
    """Fit on the first rows, and give mean test loss ± z·√(variance / P) over the last P.

    By Theorem 2.5 of Escanciano and Parra (2024), the interval covers the risk of the best model
    in the learner's class if the learner converges fast and was trained on the loss that judges
    it. The result's ``warnings`` say when the losses differ or the test share is large.

    Args:
        estimator: A regressor with ``fit`` and ``predict``. A copy is fitted and returned.
        features: A row for each value of ``y``: an array, a data frame or a sparse matrix.
        y: The outcome, oldest first.
        test_share: The share of the rows, at the end, that is predicted.
        confidence: The interval's nominal coverage.
        loss: ``"squared"``, ``"absolute"``, ``"smape"`` or a function ``loss(actual, forecast)``.
        training_loss: The loss that the estimator minimises. By default it is read from a
            scikit-learn estimator's parameters, and is otherwise taken to be squared error.
        bandwidth: For serially correlated losses, the bandwidth of a Bartlett long-run variance
            (Newey-West lags plus one); ``"auto"`` is ⌊P^(1/3)⌋ + 1. None is the plain variance.

    >>> from sklearn.linear_model import Lasso
    >>> rng = np.random.default_rng(0)
    >>> x = rng.standard_normal((1000, 50))
    >>> interval = risk_interval(Lasso(alpha=0.05), x, x[:, 0] + rng.standard_normal(1000))
    >>> interval.lower < 1 < interval.upper
    True
    """
    require_probability(confidence, "confidence")
    require_same_index(features=features, y=y)
    y, features = in_step(y=y, features=features)
    judge, outcome = resolve_loss(loss), as_series(y)
    train = training_size(outcome.size, test_share)
    nobs = outcome.size - train
    if min(train, nobs) < _FEWEST_ROWS:
        raise InputError(
            f"The {outcome.size} rows split into {train} for training and {nobs} for testing, but "
            f"each part needs {_FEWEST_ROWS}. Supply more rows, or choose another test share."
        )
    width = _bandwidth(bandwidth, nobs)
    early, late = _split_rows(features, train, outcome.size)
    fitted, predictions = fit_and_predict(estimator, early, outcome[:train], late)
    losses = as_series(judge(outcome[train:], predictions), "The loss")
    if losses.size != nobs:
        raise InputError(f"The loss must give a value for each of {nobs} rows, not {losses.size}.")

    risk = float(losses.mean())
    error = math.sqrt(bartlett_variance(losses, width or 1) / nobs)
    margin = NormalDist().inv_cdf((1 + confidence) / 2) * error
    trained_on = _training_loss(fitted) if training_loss is None else training_loss
    return RiskInterval(
        risk=risk,
        lower=risk - margin,
        upper=risk + margin,
        standard_error=error,
        confidence=confidence,
        training_size=train,
        nobs=nobs,
        bandwidth=width,
        warnings=_warnings(judge, trained_on, test_share),
        losses=losses,
        estimator=fitted,
    )


def _bandwidth(bandwidth: int | str | None, nobs: int) -> int | None:
    if bandwidth is None:
        return None
    if bandwidth == "auto":
        return floor_power(nobs, 1, 3) + 1
    width = as_count(bandwidth, "bandwidth, unless it is 'auto' or None,")
    if 2 * width > nobs:
        raise InputError(f"bandwidth must be at most half of the {nobs} test rows, not {width}.")
    return width


def _split_rows(features: Any, train: int, size: int) -> tuple[Any, Any]:
    """Data frames keep their names and types, and missing values are left to the estimator."""
    if hasattr(features, "tocsr"):
        features = features.tocsr()
    elif not hasattr(features, "shape"):
        try:
            features = np.asarray(features)
        except ValueError:
            raise InputError("The rows of features must all have the same length.") from None
    if len(features.shape) == 1:
        features = np.asarray(features)[:, None]
    if features.shape[:1] != (size,):
        raise InputError(
            f"features must have a row for each of the {size} values of y, but has shape "
            f"{features.shape}."
        )
    rows = getattr(features, "iloc", features)
    return rows[:train], rows[train:]


def _training_loss(estimator: Any) -> str:
    """The name of the loss that a fitted scikit-learn regressor minimised."""
    if hasattr(estimator, "best_estimator_"):
        return _training_loss(estimator.best_estimator_)
    if hasattr(estimator, "named_steps"):
        return _training_loss(estimator[-1])
    kind = type(estimator).__name__
    if kind == "QuantileRegressor":
        return "absolute" if estimator.quantile == 0.5 else "quantile"
    for parameter in ("loss", "criterion"):
        name = getattr(estimator, parameter, None)
        if isinstance(name, str) and name not in {"aic", "bic"}:
            return _SCIKIT_LOSSES.get(name, name)
    return _LOSS_OF_CLASS.get(kind, "squared")


def _warnings(judge: Loss, trained_on: str | Loss, test_share: float) -> tuple[str, ...]:
    warnings = []
    trainer = LOSSES.get(trained_on.lower()) if isinstance(trained_on, str) else trained_on
    if trainer is not judge:
        judged, trained = (getattr(loss, "__name__", loss) for loss in (judge, trained_on))
        warnings.append(
            f"The estimator is judged by the loss '{judged}' but seems to be trained on "
            f"'{trained}'. Its estimation error then need not vanish from the interval. Use one "
            "loss for both, or give training_loss if this is wrong."
        )
    if test_share > _ADVISED_TEST_SHARE:
        warnings.append(
            f"With a test share of {test_share:g}, estimation error can shift the interval above "
            f"the best model's risk. Use a share of at most {_ADVISED_TEST_SHARE}."
        )
    return tuple(warnings)
