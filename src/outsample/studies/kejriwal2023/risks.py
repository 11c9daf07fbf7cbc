"""Simulated risks with their Monte Carlo errors, and verdicts on statements about whole curves."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from outsample.arrays import Array
from outsample.reporting.exhibit import Claim

Shards = Sequence[Mapping[str, Any]]


@dataclass(frozen=True)
class Risks:
    """For each of the ``points`` (k, T, c, h), the mean losses and their covariance matrix.

    Its methods return the points with a ``value`` and its standard ``error``. All methods forecast
    the same series, so their differences are far more precise than their risks.
    """

    points: pd.DataFrame
    methods: list[str]
    means: Array
    covariance: Array
    replications: int

    @classmethod
    def pool(cls, shards: Shards) -> "Risks":
        """Add up the shards of one lag order."""
        first = shards[0]
        axes = [[int(first["lags"])], first["lengths"], first["persistence"], first["horizons"]]
        points = pd.MultiIndex.from_product(axes, names=["k", "T", "c", "h"]).to_frame(index=False)
        methods = first["methods"].tolist()
        count = sum(int(shard["replications"]) for shard in shards)
        means = np.sum([shard["sums"] for shard in shards], axis=0).reshape(len(points), -1) / count
        second = np.sum([shard["products"] for shard in shards], axis=0) / count
        spread = second.reshape(*means.shape, -1) - means[:, :, None] * means[:, None]
        return cls(points, methods, means, spread / (count - 1), count)

    def mean(self, method: str) -> Array:
        return self.means[:, self.methods.index(method)]

    def linear(self, weights: Mapping[str, float | Array]) -> pd.DataFrame:
        """A weighted sum of risks."""
        vector = np.zeros_like(self.means)
        for method, weight in weights.items():
            vector[:, self.methods.index(method)] = weight
        variance = np.einsum("pi,pij,pj->p", vector, self.covariance, vector)
        value = (vector * self.means).sum(axis=1)
        return self.points.assign(value=value, error=np.sqrt(np.maximum(variance, 0)))

    def ratio(self, method: str, base: str) -> pd.DataFrame:
        """One risk over another, with the delta method's error."""
        ratio = self.mean(method) / self.mean(base)
        gradient = {method: 1 / self.mean(base)}
        gradient[base] = gradient.get(base, 0.0) - ratio / self.mean(base)
        return self.linear(gradient).assign(value=ratio)

    def lead(self, method: str, *rivals: str) -> pd.DataFrame:
        """The share of each rival's risk that ``method`` saves."""
        ratios = pd.concat([self.ratio(method, rival) for rival in rivals], ignore_index=True)
        return ratios.assign(value=1 - ratios["value"])


def difference(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    """``first`` minus ``second``, row by row, with the error that independent draws would give."""
    return first.assign(
        value=first["value"].to_numpy() - second["value"].to_numpy(),
        error=np.hypot(first["error"].to_numpy(), second["error"].to_numpy()),
    )


def judge(statement: str, margins: pd.DataFrame, *, mostly: bool = False) -> list[Claim]:
    """The claim that all ``margins`` are positive, or most; none if the settings leave no margins.

    The verdict is that of the least favourable margin in standard errors, or of the median one.
    """
    if margins.empty:
        return []
    scores = (margins["value"] / margins["error"]).fillna(0.0).to_numpy()
    decisive = margins.iloc[np.argsort(scores)[(len(scores) - 1) // 2 if mostly else 0]]
    evidence = (
        f"True in {(margins['value'] > 0).sum()} of {len(margins)} comparisons. The "
        f"{'median' if mostly else 'least favourable'} margin is {decisive['value']:+.1%} "
        f"(standard error {decisive['error']:.1%}), at "
        + ", ".join(f"{axis} = {decisive[axis]:g}" for axis in ("k", "T", "c", "h"))
    )
    return [Claim.from_margin(statement, decisive["value"], decisive["error"], f"{evidence}.")]
