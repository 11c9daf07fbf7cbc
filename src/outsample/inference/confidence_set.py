"""The set of models that could be the best: by pairwise tests, or by arch's bootstrap."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from outsample.errors import InputError
from outsample.inference.contest import Contest, OverTime
from outsample.inference.differential import (
    Differential,
    named_losses,
    require_choice,
    require_observations,
    require_probability,
)
from outsample.numerics.arrays import Array, as_count

# Long samples are averaged down to no fewer rows than this, and no fewer rows to a block than this.
_FEWEST_BATCHES = 2500
_FEWEST_BATCHES_PER_BLOCK = 5


@dataclass(frozen=True)
class ModelConfidenceSet:
    """The models that cannot be told from the best. ``pvalues`` is in the order of the input.

    ``block_size`` and ``reps`` describe the bootstrap. A set from pairwise tests has ``reps`` 0.
    """

    pvalues: dict[Hashable, float]
    level: float
    nobs: int
    block_size: int
    reps: int

    @property
    def included(self) -> tuple[Hashable, ...]:
        """The models whose p-value is at least ``level``, or NaN for want of a test."""
        return tuple(name for name, pvalue in self.pvalues.items() if not pvalue < self.level)

    @property
    def excluded(self) -> tuple[Hashable, ...]:
        """The models that are rejected at ``level``."""
        return tuple(name for name, pvalue in self.pvalues.items() if pvalue < self.level)

    def summary(self) -> str:
        """The result as a line for each model."""
        title = f"{100 * (1 - self.level):g}% model confidence set ({self.nobs} observations)"
        lines = [
            f"{name}: {'excluded' if pvalue < self.level else 'included'}, p-value {pvalue:.3f}"
            for name, pvalue in self.pvalues.items()
        ]
        return "\n  ".join([title, *lines])

    def __str__(self) -> str:
        return self.summary()


def model_confidence_set(
    losses: Mapping[Any, ArrayLike] | ArrayLike,
    *,
    horizon: int | None = None,
    level: float = 0.05,
    statistic: Literal["range", "max"] = "range",
    block_size: int | None = None,
    reps: int = 1000,
    seed: int | np.random.Generator = 0,
) -> ModelConfidenceSet:
    """Find the set of models that holds the best one with probability 1 − ``level``.

    Given a ``horizon``, a model is left out if another beats it in the cosine test, with Holm's
    adjustment for the rivals of either. This suits short samples, and draws nothing at random.
    Without one, it is the bootstrap of Hansen, Lunde and Nason (2011), which removes the worst
    model until equal expected loss is no longer rejected, and needs a long sample.

    Models with identical losses count as one and share a p-value. A model whose loss exceeds
    another's by the same amount in every period gets a p-value of 0.

    Args:
        losses: A DataFrame or array with a row a period and a column a model, or a mapping from
            names to series. An array's models are named 0, 1, ...
        horizon: How many periods ahead the forecasts were made.
        level: The size of each test.
        statistic: The largest t ratio between two models (``range``), or between a model and
            the average (``max``).
        block_size: The stationary bootstrap's mean block length; ⌊√n⌋ by default. From 5,000
            periods on, it resamples means of runs of at most a fifth of a block, to save time.
        reps: Bootstrap replications.
        seed: The seed of the bootstrap, or a generator to draw from.

    >>> noise = np.random.default_rng(0).normal(size=(100, 2))
    >>> losses = {"good": noise[:, 0] ** 2, "bad": (noise[:, 1] + 2) ** 2}
    >>> model_confidence_set(losses, horizon=1).included
    ('good',)
    """
    names, table = named_losses(losses)
    nobs = len(table)
    require_observations(nobs, 1 if horizon is None else horizon)
    require_probability(level, "level")
    require_choice(statistic, "statistic", ("range", "max"))
    if horizon is not None:
        if block_size is not None or statistic != "range":
            raise InputError(
                "block_size and statistic belong to the bootstrap, which a horizon replaces by "
                "pairwise tests. Give either them or the horizon."
            )
        return from_contest(names, OverTime([*map(str, names)], table.T, horizon), level, horizon)
    reps = as_count(reps, "reps")
    block_size = math.isqrt(nobs) if block_size is None else as_count(block_size, "block_size")
    if block_size > nobs:
        raise InputError(f"block_size is {block_size}; choose at most the {nobs} observations.")
    if not isinstance(seed, np.random.Generator):
        seed = as_count(seed, "seed", minimum=0)

    representatives = _representatives(table)
    distinct = sorted(set(representatives.values()))
    found = {distinct[0]: 1.0}
    if len(distinct) > 1:
        pvalues = _bootstrap_pvalues(table[:, distinct], statistic, block_size, reps, seed)
        found = dict(zip(distinct, pvalues, strict=True))
    by_name = {
        name: found[representatives[column]] if column in representatives else 0.0
        for column, name in enumerate(names)
    }
    return ModelConfidenceSet(by_name, level, nobs, block_size, reps)


def from_contest(
    names: Sequence[Hashable], contest: Contest, level: float, horizon: int
) -> ModelConfidenceSet:
    """The set of the models that lose no duel."""
    pvalues, nobs = dict(zip(names, contest.set_pvalues().tolist(), strict=True)), contest.nobs
    return ModelConfidenceSet(pvalues, level, nobs, max(horizon, math.isqrt(nobs)), reps=0)


def _representatives(table: Array) -> dict[int, int]:
    """Map each column to the one that stands for it, leaving out those worse by a constant."""
    representatives: dict[int, int] = {}
    for column in np.argsort(table.mean(axis=0), kind="stable").tolist():
        for better in set(representatives.values()):
            gap = Differential.between(table[:, column], table[:, better])
            if gap.is_zero:
                representatives[column] = better
            if gap.is_constant:
                break
        else:
            representatives[column] = column
    return representatives


def _bootstrap_pvalues(
    table: Array, statistic: str, block_size: int, reps: int, seed: int | np.random.Generator
) -> list[float]:
    from arch.bootstrap import MCS

    # Only differences between models matter. In their own units, squares of them cannot overflow.
    gaps = table - table[:, :1]
    gaps /= np.abs(gaps).max()
    batch = min(len(gaps) // _FEWEST_BATCHES, block_size // _FEWEST_BATCHES_PER_BLOCK)
    if batch > 1:
        means = gaps.mean(axis=0)
        sums = np.add.reduceat(gaps - means, np.arange(0, len(gaps), batch))
        gaps, block_size = means + sums * len(sums) / len(gaps), round(block_size / batch)
    method = "R" if statistic == "range" else "max"
    procedure = MCS(gaps, 0.05, reps=reps, block_size=block_size, method=method, seed=seed)
    procedure.compute()
    return procedure.pvalues["Pvalue"].sort_index().tolist()
