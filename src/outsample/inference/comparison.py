"""Several forecasts at once: each against a benchmark, the confidence set, and a verdict."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from outsample.errors import InputError
from outsample.inference.across_series import across_series
from outsample.inference.confidence_set import ModelConfidenceSet, from_pairs
from outsample.inference.diebold_mariano import DMResult, Variance, dm_test
from outsample.inference.differential import (
    named_losses,
    require_observations,
    require_probability,
)
from outsample.inference.pairwise import beaten_across_series, beaten_over_time, in_step_with_tests
from outsample.inference.small_sample import Estimate, holm, mean_estimate, slow_terms
from outsample.numerics.arrays import Array

Finding = Literal["better", "worse", "no clear difference", "unreliable", "undefined"]
_MOST_NAMED = 12


def finding_of(gain: float, pvalue: float, level: float) -> Finding:
    """What an adjusted p-value says of a model that gains this much over another."""
    if math.isnan(pvalue):
        return "undefined"
    if pvalue >= level:
        return "no clear difference"
    return "better" if gain > 0 else "worse"


@dataclass(frozen=True)
class Comparison:
    """The outcome of :func:`compare_forecasts`.

    Attributes:
        mean_losses: Of every forecast, in the order given.
        tests: For each forecast but the benchmark, its two-sided test against the benchmark.
        adjusted_pvalues: Holm's, over the tests that are defined; NaN for the others.
        gains: The small-sample estimate of each forecast's gain over the benchmark.
        deciding_pvalues: What the findings go by: Holm's adjustment of the larger of each test's
            p-value and that of its entry in ``gains``.
    """

    benchmark: str
    level: float
    mean_losses: dict[str, float]
    tests: dict[str, DMResult]
    adjusted_pvalues: dict[str, float]
    confidence_set: ModelConfidenceSet
    gains: dict[str, Estimate]
    deciding_pvalues: dict[str, float]

    def finding(self, model: str) -> Finding:
        """How ``model`` compares with the benchmark."""
        test = self.tests[model]
        if test.too_dependent and not test.undefined:
            return "unreliable"
        return finding_of(test.mean, self.deciding_pvalues[model], self.level)

    def interval(self, model: str) -> tuple[float, float]:
        """For the gain of ``model``: the wider of the test's and the small-sample one."""
        (low, high), own = self.gains[model].interval(self.level), self.tests[model].interval
        return float(np.minimum(own[0], low)), float(np.maximum(own[1], high))

    @property
    def lowest(self) -> list[str]:
        """The forecasts with the lowest mean loss."""
        return lowest_of(self.mean_losses)

    def conclusions(self) -> list[str]:
        """A sentence for each kind of finding, and one for the confidence set."""
        level = f"at the {100 * self.level:g}% level"
        wording: dict[Finding, str] = {
            "better": f"Significantly more accurate than {self.benchmark} {level}",
            "worse": f"Significantly less accurate than {self.benchmark} {level}",
            "no clear difference": f"Not shown to differ from {self.benchmark} {level}",
            "unreliable": f"Not to be judged against {self.benchmark} by this test, because the "
            "loss differential is too strongly dependent",
            "undefined": f"The test against {self.benchmark} is undefined for",
        }
        sentences = []
        for finding, words in wording.items():
            if models := [model for model in self.tests if self.finding(model) == finding]:
                sentences.append(f"{words}: {in_words(models)}.")
        doubtful = any(test.too_dependent for test in self.tests.values())
        sentences.append(
            f"The {100 * (1 - self.level):g}% confidence set for the best forecast holds "
            f"{in_words(self.confidence_set.included)}"
            f"{', but the same dependence makes it unreliable' if doubtful else ''}."
        )
        return sentences

    @property
    def verdict(self) -> str:
        """The findings in a few sentences, one to a line."""
        return "\n".join([f"Lowest mean loss: {in_words(self.lowest)}.", *self.conclusions()])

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
    to :func:`dm_test`, and a finding must also stand a small-sample test. The confidence set
    comes from that test of all pairs, and agrees with the findings. Nothing is drawn at random, so
    ``seed`` has no effect.

    >>> errors = np.random.default_rng(0).normal(size=(2, 100))
    >>> compare_forecasts({"old": (2 * errors[0]) ** 2, "new": errors[1] ** 2}).finding("new")
    'better'
    """
    require_level(level)
    labels, table = named_losses(losses)
    names, rows = list(map(str, labels)), np.ascontiguousarray(table.T)
    benchmark = names[0] if benchmark is None else str(benchmark)
    if benchmark not in names:
        raise InputError(
            f"The benchmark {benchmark!r} is not among {in_words([*map(repr, names)])}."
        )
    require_observations(len(table), horizon)
    beaten = beaten_over_time(rows, horizon)
    base = rows[names.index(benchmark)]
    tests = {
        name: dm_test(
            base, row, horizon=horizon, variance=variance, bandwidth=bandwidth, confidence=1 - level
        )
        for name, row in zip(names, rows, strict=True)
        if name != benchmark
    }
    gains = mean_estimate(slow_terms(base - rows), len(table), horizon)
    return assemble(names, rows.mean(axis=1), tests, gains, beaten, level)


def compare_across_series(
    names: list[str], terms: Array, benchmark: str, horizon: int, level: float
) -> Comparison:
    """The same across series, from scaled ``terms`` of shape (forecasts, series, 1 + terms)."""
    beaten = beaten_across_series(terms)
    gains = across_series(terms[names.index(benchmark)] - terms)
    tests = {}
    for i, name in enumerate(names):
        if name != benchmark:
            gain = gains[i]
            low, high = gain.interval(level)
            tests[name] = DMResult(
                name="Test across series",
                statistic=float(gain.statistic),
                pvalue=float(gain.pvalue),
                nobs=terms.shape[1],
                null="the expected scaled losses are equal",
                alternative="the expected scaled losses differ",
                undefined="the gain is the same in every series" if np.isnan(gain.pvalue) else None,
                mean=float(gain.value),
                standard_error=float(gain.std_error),
                interval=(float(low), float(high)),
                confidence=1 - level,
                horizon=horizon,
                variance="across series",
                bandwidth=0,
                distribution="t",
            )
    return assemble(names, terms[..., 0].mean(axis=1), tests, gains, beaten, level)


def assemble(
    names: list[str],
    means: Array,
    tests: dict[str, DMResult],
    gains: Estimate,
    beaten: Array,
    level: float,
) -> Comparison:
    """Adjust the tests for their number, and bring the confidence set into step with them."""
    at = next(i for i, name in enumerate(names) if name not in tests)
    own = np.array([tests[name].pvalue if name in tests else np.nan for name in names])
    deciding = holm(np.maximum(own, np.nan_to_num(gains.pvalue)))
    trusted = np.where([name in tests and tests[name].too_dependent for name in names], np.nan, 1)
    # Losses that differ by a constant need no test; any other pair without one removes neither.
    constant = np.isnan(own) & (np.isnan(gains.pvalue) | (gains.std_error <= 1e-9 * abs(means[at])))
    beaten = in_step_with_tests(beaten, at, gains.value, deciding * trusted, ~constant)
    first = next(iter(tests.values()))

    def of_rivals(values: Array) -> dict[str, float]:
        return {name: float(x) for name, x in zip(names, values, strict=True) if name in tests}

    return Comparison(
        benchmark=names[at],
        level=level,
        mean_losses=dict(zip(names, means.tolist(), strict=True)),
        tests=tests,
        adjusted_pvalues=of_rivals(holm(own)),
        confidence_set=from_pairs(names, beaten, level, first.nobs, first.horizon),
        gains={name: gains[i] for i, name in enumerate(names) if name in tests},
        deciding_pvalues=of_rivals(deciding),
    )


def require_level(level: float) -> None:
    """Refuse a significance level that no interval can be computed for."""
    require_probability(level, "level")
    if 1 - level == 1:
        raise InputError(f"A level of {level:g} is too small to compute with. Use, say, 0.01.")


def lowest_of(losses: Mapping[str, float]) -> list[str]:
    """The names with the lowest loss, up to rounding."""
    lowest = min(losses.values())
    return [name for name, loss in losses.items() if math.isclose(loss, lowest)]


def in_words(names: Sequence[object]) -> str:
    """``a, b and c``; of many names, the first few and a count."""
    *others, last = map(str, names)
    if len(names) > _MOST_NAMED:
        others, last = others[: _MOST_NAMED - 2], f"{len(names) - _MOST_NAMED + 2:,} more"
    return f"{', '.join(others)} and {last}" if others else last
