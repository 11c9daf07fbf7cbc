"""Several forecasts at once: each against a benchmark, the confidence set, and a verdict."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from outsample.errors import InputError
from outsample.inference.confidence_set import ModelConfidenceSet, from_contest
from outsample.inference.contest import Contest, Duel, Finding, OverTime
from outsample.inference.diebold_mariano import DMResult, Variance, dm_test
from outsample.inference.differential import (
    named_losses,
    require_observations,
    require_probability,
)
from outsample.inference.student import Estimate, holm

_MOST_NAMED = 12


@dataclass(frozen=True)
class Comparison:
    """The outcome of :func:`compare_forecasts`.

    Attributes:
        mean_losses: Of every forecast, in the order given.
        tests: For each forecast but the benchmark, its Diebold-Mariano test against the benchmark.
        adjusted_pvalues: Holm's, over those of the ``tests`` that are defined; NaN for the others.
        duels: The cosine tests that the findings go by, each with its ``warnings``.
    """

    benchmark: str
    level: float
    mean_losses: dict[str, float]
    tests: dict[str, DMResult]
    adjusted_pvalues: dict[str, float]
    confidence_set: ModelConfidenceSet
    duels: dict[str, Duel]

    @property
    def gains(self) -> dict[str, Estimate]:
        """Each forecast's gain over the benchmark, with its standard error."""
        return {model: duel.gain for model, duel in self.duels.items()}

    @property
    def deciding_pvalues(self) -> dict[str, float]:
        """The adjusted p-values that the findings go by."""
        return {model: duel.adjusted_pvalue for model, duel in self.duels.items()}

    def finding(self, model: str) -> Finding:
        """How ``model`` compares with the benchmark."""
        return self.duels[model].finding

    def interval(self, model: str) -> tuple[float, float]:
        """For the gain of ``model``. It leaves out zero exactly if that is better or worse."""
        return self.duels[model].interval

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
            if models := [model for model in self.duels if self.finding(model) == finding]:
                sentences.append(f"{words}: {in_words(models)}.")
        if doubted := [name for name, x in self.duels.items() if x.is_decided and x.warnings]:
            sentences.append(f"Significant, but with a warning: {in_words(doubted)}.")
        if not all(map(math.isnan, self.confidence_set.pvalues.values())):
            doubtful = any(duel.warnings for duel in self.duels.values())
            sentences.append(
                f"The {100 * (1 - self.level):g}% confidence set for the best forecast holds "
                f"{in_words(self.confidence_set.included)}"
                f"{', but is open to the same doubt' if doubtful else ''}."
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
    losses. The benchmark is by default the first. The findings and the confidence set go by the
    cosine t test. ``variance`` and ``bandwidth`` go to :func:`dm_test`, whose results are given
    beside them. Nothing is drawn at random, so ``seed`` has no effect.

    >>> errors = np.random.default_rng(0).normal(size=(2, 100))
    >>> compare_forecasts({"old": (2 * errors[0]) ** 2, "new": errors[1] ** 2}).finding("new")
    'better'
    """
    require_level(level)
    labels, table = named_losses(losses)
    names = list(map(str, labels))
    benchmark = names[0] if benchmark is None else str(benchmark)
    if benchmark not in names:
        raise InputError(
            f"The benchmark {benchmark!r} is not among {in_words([*map(repr, names)])}."
        )
    require_observations(len(table), horizon)
    contest = OverTime(names, np.ascontiguousarray(table.T), horizon)
    duels = contest.duels(benchmark, level)
    return assemble(contest, benchmark, duels, horizon, level, variance, bandwidth)


def assemble(
    contest: Contest,
    benchmark: str,
    duels: dict[str, Duel],
    horizon: int,
    level: float,
    variance: Variance,
    bandwidth: int | None,
) -> Comparison:
    """The ``duels`` with the confidence set and, over time, the Diebold-Mariano tests."""
    best = from_contest(contest.names, contest, level, horizon)
    losses = dict(zip(contest.names, contest.losses, strict=True))

    def test(model: str, duel: Duel) -> DMResult:
        if isinstance(contest, OverTime):
            return dm_test(
                losses[benchmark],
                losses[model],
                horizon=horizon,
                variance=variance,
                bandwidth=bandwidth,
                confidence=1 - level,
            )
        is_tested = contest.df > 0
        return DMResult(
            name="Test across series" if is_tested else "No test",
            statistic=float(duel.gain.statistic),
            pvalue=duel.pvalue,
            nobs=contest.nobs,
            null="the expected losses are equal",
            alternative="the expected losses differ",
            undefined=duel.undefined,
            mean=float(duel.gain.value),
            standard_error=float(duel.gain.std_error),
            interval=duel.interval,
            confidence=1 - duel.level,
            horizon=horizon,
            variance="across series" if is_tested else "no",
            bandwidth=0,
            distribution="t" if is_tested else "no",
            too_dependent=duel.finding == "unreliable",
        )

    tests = {model: test(model, duel) for model, duel in duels.items()}
    adjusted = holm(np.array([one.pvalue for one in tests.values()]))
    return Comparison(
        benchmark=benchmark,
        level=level,
        mean_losses=dict(zip(contest.names, contest.means.tolist(), strict=True)),
        tests=tests,
        adjusted_pvalues=dict(zip(tests, adjusted.tolist(), strict=True)),
        confidence_set=best,
        duels=duels,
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
