"""Several forecasts at once: each against a benchmark, the confidence set, and a verdict."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from outsample.errors import InputError
from outsample.inference.confidence_set import ModelConfidenceSet, model_confidence_set
from outsample.inference.diebold_mariano import DMResult, Variance, dm_test
from outsample.inference.differential import named_losses, require_probability

Finding = Literal["better", "worse", "no clear difference", "unreliable", "undefined"]


@dataclass(frozen=True)
class Comparison:
    """The outcome of :func:`compare_forecasts`.

    Attributes:
        mean_losses: Of every forecast, in the order given.
        tests: For each forecast but the benchmark, its two-sided test against the benchmark.
        adjusted_pvalues: Holm's, over the tests that are defined; NaN for the others.
    """

    benchmark: str
    level: float
    mean_losses: dict[str, float]
    tests: dict[str, DMResult]
    adjusted_pvalues: dict[str, float]
    confidence_set: ModelConfidenceSet

    def finding(self, model: str) -> Finding:
        """How ``model`` compares with the benchmark, going by its adjusted p-value."""
        test = self.tests[model]
        if test.undefined:
            return "undefined"
        if test.too_dependent:
            return "unreliable"
        if self.adjusted_pvalues[model] >= self.level:
            return "no clear difference"
        return "better" if test.statistic > 0 else "worse"

    @property
    def verdict(self) -> str:
        """The findings in a few sentences, one to a line."""
        lowest = min(self.mean_losses.values())
        best = [name for name, loss in self.mean_losses.items() if math.isclose(loss, lowest)]
        level = f"at the {100 * self.level:g}% level"
        wording: dict[Finding, str] = {
            "better": f"Significantly more accurate than {self.benchmark} {level}",
            "worse": f"Significantly less accurate than {self.benchmark} {level}",
            "no clear difference": f"Not shown to differ from {self.benchmark} {level}",
            "unreliable": f"Not to be judged against {self.benchmark} by this test, because the "
            "loss differential is too strongly dependent",
            "undefined": f"The test against {self.benchmark} is undefined for",
        }
        sentences = [f"Lowest mean loss: {_listed(best)}."]
        for finding, words in wording.items():
            if models := [model for model in self.tests if self.finding(model) == finding]:
                sentences.append(f"{words}: {_listed(models)}.")
        doubtful = any(test.too_dependent for test in self.tests.values())
        sentences.append(
            f"The {100 * (1 - self.level):g}% confidence set for the best forecast holds "
            f"{_listed(self.confidence_set.included)}"
            f"{', but the same dependence makes it unreliable' if doubtful else ''}."
        )
        return "\n".join(sentences)

    def __str__(self) -> str:
        return self.verdict


def compare_forecasts(
    losses: Mapping[str, ArrayLike] | ArrayLike,
    *,
    benchmark: str | None = None,
    horizon: int = 1,
    variance: Variance = "bartlett",
    bandwidth: int | None = None,
    level: float = 0.05,
    seed: int = 0,
) -> Comparison:
    """Test each forecast against a benchmark, and find those that could be the best.

    ``losses`` is a DataFrame with a column a forecast, or a mapping from names to series of
    losses. The benchmark is by default the first. ``horizon``, ``variance`` and ``bandwidth`` go
    to :func:`dm_test`. The confidence set has mean block length max(horizon, ⌊√n⌋).

    >>> errors = np.random.default_rng(0).normal(size=(2, 100))
    >>> compare_forecasts({"old": (2 * errors[0]) ** 2, "new": errors[1] ** 2}).finding("new")
    'better'
    """
    require_probability(level, "level")
    if 1 - level == 1:
        raise InputError(f"A level of {level:g} is too small to compute with. Use, say, 0.01.")
    labels, table = named_losses(losses)
    columns = dict(zip(map(str, labels), table.T, strict=True))
    benchmark = next(iter(columns)) if benchmark is None else str(benchmark)
    if benchmark not in columns:
        raise InputError(f"The benchmark {benchmark!r} is not among {_listed(map(repr, columns))}.")
    tests = {
        name: dm_test(
            columns[benchmark],
            loss,
            horizon=horizon,
            variance=variance,
            bandwidth=bandwidth,
            confidence=1 - level,
        )
        for name, loss in columns.items()
        if name != benchmark
    }
    block_size = max(horizon, math.isqrt(len(table)))
    return Comparison(
        benchmark=benchmark,
        level=level,
        mean_losses={name: float(np.mean(loss)) for name, loss in columns.items()},
        tests=tests,
        adjusted_pvalues=_holm({name: test.pvalue for name, test in tests.items()}),
        confidence_set=model_confidence_set(columns, level=level, block_size=block_size, seed=seed),
    )


def _holm(pvalues: dict[str, float]) -> dict[str, float]:
    from statsmodels.stats.multitest import multipletests

    defined = {name: pvalue for name, pvalue in pvalues.items() if not math.isnan(pvalue)}
    adjusted = multipletests(list(defined.values()), method="holm")[1].tolist() if defined else []
    return pvalues | dict(zip(defined, adjusted, strict=True))


def _listed(names: Iterable[object]) -> str:
    *others, last = map(str, names)
    return f"{', '.join(others)} and {last}" if others else last
