"""The series' results taken together, and the choice of a model."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from outsample.arrays import Array
from outsample.cli.evaluating.backtests import ModelResult, Outcome, PairResult, SeriesResult


@dataclass(frozen=True)
class Summary:
    """Means over the series. ``adjusted_pvalues`` are the ADM tests', by Holm's method."""

    models: list[ModelResult]
    tests: list[PairResult]
    adjusted_pvalues: list[float]
    lowest_in: dict[str, int]
    level: float

    @property
    def choice(self) -> str:
        return min(self.models, key=lambda result: result.optimal).model

    @property
    def verdict(self) -> str:
        """Which model to choose, and how firm the evidence is."""
        best = self.choice
        if len(self.models) == 1:
            return (
                f"The expected loss of {best} is estimated at {self.models[0].optimal:.4g}. Give "
                "--model again to compare it with another."
            )
        findings: dict[str, list[str]] = {}
        for test, pvalue in zip(self.tests, self.adjusted_pvalues, strict=True):
            if best in (test.first, test.second):
                rival = test.second if best == test.first else test.first
                findings.setdefault(_finding(test, pvalue, best, self.level), []).append(rival)
        sentences = [f"Choose {best}: it has the lowest optimal estimate of the loss."]
        sentences += [wording.format(", ".join(rivals)) for wording, rivals in findings.items()]
        conventional = min(self.models, key=lambda result: result.conventional).model
        if conventional != best:
            sentences.append(f"The conventional estimate would choose {conventional}.")
        return " ".join(sentences)


def _finding(test: PairResult, adjusted_pvalue: float, best: str, level: float) -> str:
    if test.adm.undefined:
        return f"It cannot be tested against {{}}: {test.adm.undefined}."
    if adjusted_pvalue >= level:
        return f"Its lead over {{}} could be chance (ADM test, {100 * level:g}% level)."
    if (test.difference < 0) != (best == test.first):
        return "But the ADM test, which weights the difference itself, favours {}."
    agreement = "ADM and AIM tests" if test.aim.pvalue < level else "ADM test, but not AIM"
    return f"It is significantly more accurate than {{}} ({agreement}, {100 * level:g}% level)."


def _design_effect(results: Sequence[SeriesResult], losses: Sequence[Array]) -> float:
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


def _pooled_model(panel: Sequence[SeriesResult], i: int) -> ModelResult:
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

    if math.isnan(error):
        return Outcome(math.nan, math.nan, "a series has too few forecasts for a standard error")
    if error <= 1e-12 * abs(estimate):
        return Outcome(math.nan, math.nan, "the loss differential does not vary")
    return Outcome(estimate / error, float(2 * stdtr(freedom, -abs(estimate / error))))


def _pooled_pair(panel: Sequence[SeriesResult], k: int, i: int, j: int) -> PairResult:
    """Pair k, of models i and j. ADM pools the series' variances; AIM has a group a series."""
    pairs = [series.tests[k] for series in panel]
    effect = _design_effect(panel, [series.losses[i] - series.losses[j] for series in panel])
    differences = np.array([pair.difference for pair in pairs])
    mean = float(differences.mean())
    error = _error_of_mean([pair.std_error for pair in pairs], effect)
    between = float(differences.std(ddof=1)) / math.sqrt(len(pairs))
    adm, aim = _t_test(mean, error, math.inf), _t_test(mean, between, len(pairs) - 1)
    return PairResult(pairs[0].first, pairs[0].second, mean, error, adm, aim)


def summarise(results: Sequence[SeriesResult], level: float) -> Summary:
    """Average over the series, and test at this ``level``."""
    models, tests = results[0].models, results[0].tests
    if len(results) > 1:
        pairs = combinations(range(len(models)), 2)
        tests = [_pooled_pair(results, k, i, j) for k, (i, j) in enumerate(pairs)]
        models = [_pooled_model(results, i) for i in range(len(models))]
    pvalues = np.array([test.adm.pvalue for test in tests])
    if (defined := ~np.isnan(pvalues)).sum() > 1:
        from statsmodels.stats.multitest import multipletests

        pvalues[defined] = multipletests(pvalues[defined], method="holm")[1]
    losses = np.array([[model.optimal for model in result.models] for result in results])
    wins = (losses == losses.min(axis=1, keepdims=True)).sum(axis=0)
    lowest_in = {model.model: int(count) for model, count in zip(models, wins, strict=True)}
    return Summary(models, tests, pvalues.tolist(), lowest_in, level)
