"""Escanciano and Parra's (2024) out-of-sample test of the martingale difference hypothesis."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from outsample.errors import InputError
from outsample.inference.fixed_scheme import Estimator, fit_and_predict, training_size
from outsample.inference.martingale.lag_features import lag_features
from outsample.inference.martingale.ridge import Regressions, blocked_splits
from outsample.inference.portmanteau import price_level_warnings
from outsample.inference.result import TestResult
from outsample.numerics.arrays import Array, as_count, as_series

PENALTIES = tuple(10.0 ** (half_decade / 2) for half_decade in range(-2, 13))
_FEWEST_ROWS = 10
_MOST_CELLS = 250_000_000  # 2 GB of regressors
_ROUNDING = 1e-12


@dataclass(frozen=True, kw_only=True)
class MDHResult(TestResult):
    """The outcome of :func:`mdh_test`; ``nobs`` is the size of the test part."""

    training_size: int
    regressors: int
    penalty: float | None
    """The penalty that cross-validation chose, for the learner ``"ridge"``."""
    predictions: Array = field(default_factory=lambda: np.empty(0), repr=False, compare=False)
    """ŷ over the test part."""

    def _details(self) -> list[str]:
        chosen = "" if self.penalty is None else f", penalty {self.penalty:.3g}"
        return [
            f"trained on {self.training_size} observations, {self.regressors} regressors{chosen}"
        ]


@dataclass(frozen=True, kw_only=True)
class Design:
    """The regressors and the tuning of :func:`mdh_test`, which describes each field."""

    lags: int = 30
    degree: int = 4
    interactions: bool = True
    demean: bool = False
    standardise: bool = True
    penalties: tuple[float, ...] = PENALTIES
    blocks: int = 2
    validation_share: float = 0.2

    def __post_init__(self) -> None:
        for name in ("lags", "degree", "blocks"):
            as_count(getattr(self, name), name)
        if min(self.penalties) <= 0:
            raise InputError("penalties must be positive. For no penalty, use the learner 'ols'.")

    @property
    def regressors(self) -> int:
        """The number of regressors beside the intercept."""
        pairs = self.lags * (self.lags - 1) // 2 if self.interactions else 0
        return int(self.lags * self.degree + pairs)


def mdh_test(
    y: ArrayLike,
    learner: str | Estimator = "ridge",
    *,
    test_share: float = 0.5,
    lags: int = Design.lags,
    degree: int = Design.degree,
    interactions: bool = Design.interactions,
    demean: bool = Design.demean,
    standardise: bool = Design.standardise,
    penalties: Sequence[float] = PENALTIES,
    blocks: int = Design.blocks,
    validation_share: float = Design.validation_share,
) -> MDHResult:
    """Test whether the past of ``y`` helps to predict it (Escanciano and Parra 2024, eq. 11).

    The learner is fitted once, to the start of the series, and gives a prediction ŷ for each
    later value. Over those, t = Σ y·ŷ / √Σ (y·ŷ)² is asymptotically standard normal if
    E[y | past] = 0, under conditional heteroskedasticity too. Large values reject.

    Args:
        y: Changes or returns, oldest first.
        learner: ``"ridge"``, ``"ols"``, or a regressor with ``fit`` and ``predict``, which is
            copied. The first two include an intercept.
        test_share: The share of ``y``, at its end, that is predicted.
        lags: The number of lags among the regressors.
        degree: Each lag enters with its powers up to this.
        interactions: Whether the products of two different lags enter too.
        demean: Subtract the training mean first, so that a drift alone does not reject.
        standardise: Scale the regressors by their standard deviations in the training part.
        penalties: Ridge's candidates, as scikit-learn's ``alpha``; by default 0.1 to a million.
        blocks: Ridge's cross-validation cuts the training part into this many blocks.
        validation_share: The share of each block, at its end, that scores the penalties.

    >>> noise = np.random.default_rng(0).standard_normal(601)
    >>> mdh_test(noise[1:] + 0.5 * noise[:-1], lags=3).rejects(0.01)
    True
    """
    design = Design(
        lags=lags,
        degree=degree,
        interactions=interactions,
        demean=demean,
        standardise=standardise,
        penalties=tuple(as_series(penalties, "penalties").tolist()),
        blocks=blocks,
        validation_share=validation_share,
    )
    return MartingaleTests(y, design).run(learner, test_share)


class MartingaleTests:
    """:func:`mdh_test` on one series for several learners and test shares, sharing the work."""

    def __init__(self, y: ArrayLike, design: Design) -> None:
        self._y = as_series(y)
        self._design = design
        self._regressions: dict[float, Regressions] = {}
        # Rescaling by a power of two is exact and standardising undoes it, so it leaks nothing.
        # It keeps high powers within the range of floats.
        largest = np.abs(self._y).max()
        self._unit = math.ldexp(0.5, math.frexp(largest)[1]) if design.standardise else 1.0

    def run(self, learner: str | Estimator, test_share: float) -> MDHResult:
        """Test with this learner on the last ``test_share`` of the series."""
        design = self._design
        train = training_size(self._y.size, test_share)
        self._check_sizes(train)
        centre = float(self._y[design.lags : train].mean()) if design.demean else 0.0
        y = self._y - centre
        rows, penalty = train - design.lags, None
        warnings = list(price_level_warnings(self._y))
        if not isinstance(learner, str):
            name, predictions = type(learner).__name__, self._estimator(learner, y, rows)
        elif learner in {"ridge", "ols"}:
            name = "Ridge" if learner == "ridge" else "OLS"
            if centre not in self._regressions:
                self._regressions[centre] = Regressions(
                    self._features(y), y[design.lags :] / self._unit, standardise=design.standardise
                )
            regressions = self._regressions[centre]
            if learner == "ridge":
                penalty = self._choose_penalty(regressions, rows)
            elif rows <= design.regressors:
                warnings.append(
                    f"OLS has {design.regressors} regressors for {rows} training rows, so it fits "
                    "them exactly and has little power. Use fewer lags, or rely on Ridge."
                )
            predictions = regressions.predict(rows, penalty or 0.0) * self._unit
        else:
            raise InputError(
                f"learner must be 'ridge', 'ols' or a regressor object, not {learner!r}."
            )

        negligible = _ROUNDING * np.abs(self._y[:train]).max()
        statistic, undefined = _self_normalised(y[train:], predictions, negligible)
        if not undefined and np.ptp(y) == 0:
            statistic, undefined = math.nan, "the series is constant."
        if not undefined and np.ptp(predictions) <= negligible:
            warnings.append(f"The predictions of {name} are constant, so it tests only the mean.")
        mean = "constant" if design.demean else "zero"
        return MDHResult(
            name=f"Martingale difference test with {name}",
            statistic=statistic,
            pvalue=math.erfc(statistic / math.sqrt(2)) / 2,
            nobs=y.size - train,
            null=f"the mean of the series given its past is {mean}",
            alternative="the learner's predictions covary positively with the series",
            warnings=tuple(warnings),
            undefined=undefined,
            training_size=train,
            regressors=design.regressors,
            penalty=penalty,
            predictions=predictions,
        )

    def _check_sizes(self, train: int) -> None:
        size, lags, regressors = self._y.size, self._design.lags, self._design.regressors
        if train < lags + _FEWEST_ROWS or size - train < _FEWEST_ROWS:
            raise InputError(
                f"The {size} observations split into {train} for training and {size - train} for "
                f"testing, but with {lags} lags at least {lags + _FEWEST_ROWS} and {_FEWEST_ROWS} "
                "are needed. Use a longer series, fewer lags or another test share."
            )
        if size * regressors > _MOST_CELLS:
            raise InputError(
                f"{regressors} regressors for {size} observations would take "
                f"{size * regressors * 8 / 1e9:.1f} GB. Use fewer lags or a shorter series."
            )

    def _features(self, y: Array) -> Array:
        design = self._design
        if np.abs(y / self._unit).max() > 1e140 ** (1 / max(design.degree, 2)):
            raise InputError("The powers of the series overflow. Rescale it, or lower the degree.")
        return lag_features(y / self._unit, design.lags, design.degree, design.interactions)

    def _choose_penalty(self, regressions: Regressions, rows: int) -> float:
        design = self._design
        for fit, check in blocked_splits(rows, design.blocks, design.validation_share):
            if fit.stop - fit.start < 2 or check.stop == check.start:
                raise InputError(
                    f"{rows} training rows are too few for {design.blocks} blocks with a "
                    f"validation share of {design.validation_share}. Use fewer blocks, or a share "
                    "nearer to a half."
                )
        errors = regressions.validation_errors(
            rows, design.penalties, design.blocks, design.validation_share
        )
        return design.penalties[int(errors.argmin())]

    def _estimator(self, estimator: Estimator, y: Array, rows: int) -> Array:
        features = self._features(y)
        if self._design.standardise:
            features -= features[0]
            features -= features[:rows].mean(axis=0)
            scale = features[:rows].std(axis=0)
            features /= np.where(scale > 0, scale, 1.0)
        target = y[self._design.lags :][:rows]
        return fit_and_predict(estimator, features[:rows], target, features[rows:])[1]


def _self_normalised(y: Array, predictions: Array, negligible: float) -> tuple[float, str | None]:
    """Σ y·ŷ / √Σ (y·ŷ)², or NaN and the reason why it does not exist."""
    largest = np.abs(predictions).max()
    if largest <= negligible:
        return math.nan, (
            "every prediction is zero, as when a Lasso drops all regressors or the training part "
            "is constant. Use Ridge or a smaller penalty, on a series that varies."
        )
    products = y * (predictions / largest)
    if not products.any():
        return math.nan, "the test part is zero wherever the prediction is not."
    products /= np.abs(products).max()
    return float(products.sum() / np.linalg.norm(products)), None
