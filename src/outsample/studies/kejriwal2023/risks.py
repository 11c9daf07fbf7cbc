"""Simulated risks with their Monte Carlo errors, and the worst points of whole curves."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from outsample.numerics.arrays import Array
from outsample.reporting.claims import worst_case
from outsample.reporting.exhibit import Effect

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

    def ratio(self, method: str, base: str | Mapping[str, Array]) -> pd.DataFrame:
        """One risk over another, or over a weighted sum, with the delta method's error."""
        weights: Mapping[str, float | Array] = {base: 1.0} if isinstance(base, str) else base
        below = self.linear(weights)["value"].to_numpy()
        ratio = self.mean(method) / below
        gradient = {name: -weight * ratio / below for name, weight in weights.items()}
        gradient[method] = gradient.get(method, 0.0) + 1 / below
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


def place(point: pd.Series) -> str:
    return ", ".join(f"{axis} = {point[axis]:g}" for axis in ("k", "T", "c", "h")).replace("-", "−")


def least_margin(margins: pd.DataFrame, *, mostly: bool = False) -> tuple[Effect, str]:
    """The worst of ``margins``, which the paper has all above 0, and a sentence that counts them.

    With ``mostly``, each horizon enters by its median margin.
    """
    judged = margins.sort_values("value", kind="stable")
    if mostly:
        by_horizon = judged.groupby("h")
        judged = judged[by_horizon.cumcount() == (by_horizon["h"].transform("size") - 1) // 2]
    name = "Least median margin of a horizon, %" if mostly else "Least margin, %"
    return (
        worst_case(name, 100 * judged["value"], 100 * judged["error"], "above", 0, digits=1),
        f"It is at {place(judged.iloc[0])}. The statement is true in "
        f"{(margins['value'] > 0).sum()} of {len(margins)} comparisons.",
    )
