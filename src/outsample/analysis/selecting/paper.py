"""The estimates and tests as Staněk (2023) defines them, and their means over a panel.

They are reported beside the verdict, whose tests do not rest on them. A model with no in-sample
losses has the conventional estimate alone.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from outsample.evaluation.contrasts import Contrasts
from outsample.evaluation.estimates import estimate_loss
from outsample.inference.affine_tests import adm_test, aim_test
from outsample.inference.result import TestResult
from outsample.numerics.arrays import Array
from outsample.reading.frequency import Times

_NO_FITTED = "it needs fitted values from a moving window"


@dataclass(frozen=True)
class ModelResult:
    """A model's estimated loss. ``std_error`` is that of the optimal estimate."""

    model: str
    conventional: float
    optimal: float
    std_error: float
    rho: float
    conventional_std_error: float
    fallbacks: int


@dataclass(frozen=True)
class Outcome:
    """A test's statistic and p-value, or NaN and the reason why it is ``undefined``."""

    statistic: float
    pvalue: float
    undefined: str | None = None


@dataclass(frozen=True)
class PairResult:
    """The optimal estimate of the first model's loss less the second's, and its tests."""

    first: str
    second: str
    difference: float
    std_error: float
    adm: Outcome
    aim: Outcome


@dataclass(frozen=True)
class PaperResults:
    """``losses`` has each model's mean loss (rows) in the forecasts made at each of ``origins``."""

    models: list[ModelResult]
    tests: list[PairResult]
    origins: Times
    losses: Array


def _outcome(result: TestResult) -> Outcome:
    return Outcome(result.statistic, result.pvalue, result.undefined)


def _model_result(model: str, contrasts: Contrasts, has_fitted: bool) -> ModelResult:
    estimate = estimate_loss(contrasts)
    if not has_fitted:
        estimate = replace(estimate, optimal=math.nan, std_error=math.nan, rho=math.nan)
    return ModelResult(
        model,
        estimate.conventional,
        estimate.optimal,
        estimate.std_error,
        estimate.rho,
        estimate.conventional_std_error,
        len(contrasts.fallbacks),
    )


def _pair_result(first: str, second: str, difference: Contrasts | None) -> PairResult:
    if difference is None:
        none = Outcome(math.nan, math.nan, _NO_FITTED)
        return PairResult(first, second, math.nan, math.nan, none, none)
    estimate = estimate_loss(difference)
    aim = Outcome(float("nan"), float("nan"), "a single forecast origin cannot make two groups")
    if difference.scheme.windows > 2:
        aim = _outcome(aim_test(difference))
    adm = _outcome(adm_test(difference))
    return PairResult(first, second, estimate.optimal, estimate.std_error, adm, aim)


def _by_origin(contrasts: Contrasts) -> Array:
    later = np.s_[:-1, contrasts.scheme.window :]
    return contrasts.values[later].sum(axis=1) / contrasts.scheme.observed()[later].sum(axis=1)


def paper_results(
    runs: Mapping[str, Contrasts], origins: Times, fitted: Collection[str]
) -> PaperResults:
    """``fitted`` names the models whose in-sample losses are known."""
    return PaperResults(
        [_model_result(model, contrasts, model in fitted) for model, contrasts in runs.items()],
        [
            _pair_result(a, b, runs[a] - runs[b] if a in fitted and b in fitted else None)
            for a, b in combinations(runs, 2)
        ],
        origins,
        np.array([_by_origin(run) for run in runs.values()]),
    )


def _design_effect(results: Sequence[PaperResults], losses: Sequence[Array]) -> float:
    """The variance of the series' summed mean losses over what it is if they are independent.

    Losses are matched by forecast origin. A ratio below 1 is taken as 1.
    """
    parts = np.concatenate([(own - own.mean()) / own.size for own in losses])
    if not (largest := np.abs(parts).max()):
        return 1.0
    parts /= largest
    _, origin = np.unique(np.concatenate([r.origins for r in results]), return_inverse=True)
    return max(1.0, float(np.square(np.bincount(origin, parts)).sum() / np.square(parts).sum()))


def _error_of_mean(errors: Sequence[float], design_effect: float) -> float:
    return math.sqrt(design_effect) * math.hypot(*errors) / len(errors)


def _pooled_model(panel: Sequence[PaperResults], i: int) -> ModelResult:
    results = [series.models[i] for series in panel]
    effect = _design_effect(panel, [series.losses[i] for series in panel])
    return ModelResult(
        model=results[0].model,
        conventional=float(np.mean([result.conventional for result in results])),
        optimal=float(np.mean([result.optimal for result in results])),
        std_error=_error_of_mean([result.std_error for result in results], effect),
        rho=float(np.mean([result.rho for result in results])),
        conventional_std_error=_error_of_mean([r.conventional_std_error for r in results], effect),
        fallbacks=sum(result.fallbacks for result in results),
    )


def _t_test(estimate: float, error: float, freedom: float) -> Outcome:
    from scipy.special import stdtr

    if math.isnan(estimate):
        return Outcome(math.nan, math.nan, _NO_FITTED)
    if math.isnan(error):
        return Outcome(math.nan, math.nan, "a series has too few forecasts for a standard error")
    if error <= 1e-12 * abs(estimate):
        return Outcome(math.nan, math.nan, "the loss differential does not vary")
    return Outcome(estimate / error, float(2 * stdtr(freedom, -abs(estimate / error))))


def _pooled_pair(panel: Sequence[PaperResults], k: int, i: int, j: int) -> PairResult:
    """Pair k, of models i and j. ADM pools the series' variances; AIM has a group a series."""
    pairs = [series.tests[k] for series in panel]
    effect = _design_effect(panel, [series.losses[i] - series.losses[j] for series in panel])
    differences = np.array([pair.difference for pair in pairs])
    mean = float(differences.mean())
    error = _error_of_mean([pair.std_error for pair in pairs], effect)
    between = float(differences.std(ddof=1)) / math.sqrt(len(pairs))
    adm, aim = _t_test(mean, error, math.inf), _t_test(mean, between, len(pairs) - 1)
    return PairResult(pairs[0].first, pairs[0].second, mean, error, adm, aim)


def pooled(panel: Sequence[PaperResults]) -> tuple[list[ModelResult], list[PairResult]]:
    """The means over the series."""
    if len(panel) == 1:
        return panel[0].models, panel[0].tests
    count = len(panel[0].models)
    return (
        [_pooled_model(panel, i) for i in range(count)],
        [_pooled_pair(panel, k, i, j) for k, (i, j) in enumerate(combinations(range(count), 2))],
    )
