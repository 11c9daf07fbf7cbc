"""Averages over M4 series, with their standard errors and paired z tests: Tables 2-6 in numbers.

A sampled series is weighted by the number of M4 series that it stands for, so "All" gives each
frequency its true share. A statistic's ``std_error`` is that across series, which the paper prints.
Its ``subset_error`` is its error as an estimate of M4's own value: none, if all series were run.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from outsample.datasets.m4 import FREQUENCIES
from outsample.numerics.arrays import Array
from outsample.reporting.sampling import rate_error, subset_error
from outsample.studies.stanek2023.choices import COMPLETE

MODELS = ("ets", "arima")
#: A frequency, "all" or "complete"; whether trending; whether seasonal ("T", "F", or "" for both).
Group = tuple[str, str, str]
Statistic = dict[str, Any]


def _pvalue(statistic: Statistic) -> float:
    """That of the two-sided z test against 0."""
    z = abs(statistic["value"]) / (statistic["std_error"] or math.nan)
    return math.erfc(z / math.sqrt(2))


@dataclass(frozen=True)
class Sample:
    """Weighted series; a statistic's errors follow from each series' influence on it."""

    weights: Array

    def _statistic(self, value: float, influence: Array) -> Statistic:
        count, total = len(self.weights), self.weights.sum()
        scale = count / (count - 1) / total**2 if count > 1 else math.nan
        unseen = self.weights * (self.weights - 1)
        return {
            "value": float(value),
            "std_error": math.sqrt(scale * np.square(self.weights * influence).sum()),
            "subset_error": math.sqrt(scale * (unseen @ np.square(influence)))
            if unseen.any()
            else 0,
        }

    @property
    def subset_size(self) -> float:
        """The effective number (Kish's) of the series that stand for others; infinite if none."""
        weights = self.weights[self.weights > 1]
        return round(weights.sum() ** 2 / np.square(weights).sum()) if len(weights) else math.inf

    def mean(self, x: Any) -> Statistic:
        x = np.asarray(x, dtype=np.float64)
        mean = np.average(x, weights=self.weights)
        return self._statistic(mean, x - mean)

    def std_error(self, x: Any) -> Statistic:
        """The mean's standard error, as a statistic with a sampling error of its own."""
        mean = self.mean(x)
        squares = np.square(np.asarray(x, dtype=np.float64) - mean["value"])
        variance = np.average(squares, weights=self.weights)
        slope = mean["std_error"] / (2 * variance) if variance > 0 else 0.0
        return self._statistic(mean["std_error"], slope * (squares - variance))

    def _percent(self, gain: Any, base: Any) -> tuple[float, Array]:
        bottom = self.mean(base)["value"] or math.nan
        ratio = self.mean(gain)["value"] / bottom
        return 100 * ratio, 100 * np.asarray(gain - ratio * base) / bottom

    def change(self, gain: Any, base: Any) -> Statistic:
        """100·mean(gain)/mean(base), with the z test that mean(gain) is 0.

        ``test_error`` is that test's standard error, on the scale of the change.
        """
        test, bottom = self.mean(gain), self.mean(base)["value"] or math.nan
        change = self._statistic(*self._percent(gain, base))
        return {**change, "pvalue": _pvalue(test), "test_error": 100 * test["std_error"] / bottom}

    def change_gap(self, first: tuple[Any, Any], second: tuple[Any, Any]) -> Statistic:
        """One :meth:`change` less another on the same series, each given as (gain, base)."""
        (a, on_a), (b, on_b) = self._percent(*first), self._percent(*second)
        gap = self._statistic(a - b, on_a - on_b)
        return {**gap, "pvalue": _pvalue(gap)}


def _groups(frame: pd.DataFrame) -> Iterator[tuple[Group, pd.DataFrame]]:
    for frequency in FREQUENCIES:
        own = frame[frame["frequency"] == frequency]
        yield (frequency, "", ""), own
        for trending in (False, True):
            for seasonal in (False, True):
                chosen = (own["trending"] == trending) & (own["seasonal"] == seasonal)
                yield (frequency, "FT"[trending], "FT"[seasonal]), own[chosen]
    yield ("all", "", ""), frame


def _complete_groups(frame: pd.DataFrame) -> Iterator[tuple[Group, pd.DataFrame]]:
    own = frame[frame["frequency"].isin(COMPLETE)]
    yield ("complete", "", ""), own
    yield ("complete", "T", ""), own[own["trending"]]
    yield ("complete", "", "T"), own[own["seasonal"]]
    yield ("complete", "", "F"), own[~own["seasonal"]]


def _squared_errors(frame: pd.DataFrame, model: str) -> dict[str, Array]:
    incurred = frame[f"{model}_incurred"]
    return {e: (incurred - frame[f"{model}_{e}"]).to_numpy() ** 2 for e in ("cv", "acv")}


def precision_gain(frame: pd.DataFrame, model: str) -> tuple[Array, Array]:
    """For each series, the squared error of ACV less that of CV, and the latter."""
    errors = _squared_errors(frame, model)
    return errors["acv"] - errors["cv"], errors["cv"]


def selected_losses(frame: pd.DataFrame) -> dict[str, Array]:
    """For each series, the loss incurred by the model that each criterion selects."""
    ets, arima = frame["ets_incurred"], frame["arima_incurred"]
    picks_ets = {
        "best": ets <= arima,
        "aic": frame["ets_aic"] <= frame["arima_aic"],
        "cv": frame["ets_cv"] <= frame["arima_cv"],
        "acv": frame["difference_acv"] <= 0,
    }
    return {criterion: np.where(picks, ets, arima) for criterion, picks in picks_ets.items()}


def selection_gain(losses: dict[str, Array], rival: str) -> tuple[Array, Array]:
    """The loss under ACV less that under ``rival``, and the latter's excess over the best."""
    return losses["acv"] - losses[rival], losses[rival] - losses["best"]


def _precision(sample: Sample, frame: pd.DataFrame) -> Iterator[tuple[str, Statistic]]:
    """How well each estimator foretells the incurred loss (eqs. 37 and 38)."""
    for model in MODELS:
        for estimator, squares in _squared_errors(frame, model).items():
            yield f"{model}_{estimator}", sample.mean(squares)
            yield f"{model}_{estimator}_error", sample.std_error(squares)
        yield f"{model}_change", sample.change(*precision_gain(frame, model))


def _selection(sample: Sample, frame: pd.DataFrame) -> Iterator[tuple[str, Statistic]]:
    """The loss incurred by the model that each criterion selects, and how often it is the best."""
    losses = selected_losses(frame)
    hits = {criterion: 1.0 * (loss == losses["best"]) for criterion, loss in losses.items()}
    for criterion in losses:
        for name, x in (("loss", losses[criterion]), ("hit", hits[criterion])):
            yield f"{criterion}_{name}", sample.mean(x)
            yield f"{criterion}_{name}_error", sample.std_error(x)
    for rival in ("aic", "cv"):
        yield f"{rival}_change", sample.change(*selection_gain(losses, rival))
        yield f"{rival}_hit_change", sample.change(hits["acv"] - hits[rival], hits["best"])


def _costs(sample: Sample, frame: pd.DataFrame) -> Iterator[tuple[str, Statistic]]:
    yield "fits", {"value": frame["fits"].sum()}
    for model in MODELS:
        yield f"{model}_fallbacks", {"value": frame[f"{model}_fallbacks"].sum()}
        for name in ("seconds", "cv_seconds", "acv_seconds"):
            yield f"{model}_{name}", sample.mean(frame[f"{model}_{name}"])


def _census(classes: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """Counts and lengths of all series in the data; they have an error only if that is a subset."""
    for (frequency, trending, seasonal), group in _groups(classes):
        parent = classes if frequency == "all" else classes[classes["frequency"] == frequency]
        if parent.empty:
            continue
        sample, total = Sample(parent["represents"].to_numpy()), parent["represents"].sum()
        share = sample.mean(parent.index.isin(group.index))["value"]
        error = subset_error(rate_error(share, len(parent)), len(parent), round(total))
        statistics = {"count": {"value": share * total, "subset_error": error * total}}
        if not trending:
            statistics["count"]["subset_error"] = 0.0
            columns = parent.assign(both=parent["trending"] & parent["seasonal"])
            names = ("training_length", "test_length", "trending", "seasonal", "both")
            statistics |= {name: sample.mean(columns[name]) for name in names}
        shared = {"group": (frequency, trending, seasonal), "horizon": 0, "series": len(group)}
        for name, statistic in statistics.items():
            yield {**shared, "subset_size": sample.subset_size, "statistic": name, **statistic}


def summarise(estimates: pd.DataFrame, classes: pd.DataFrame) -> pd.DataFrame:
    """A row for each group of series, horizon (0 where it has no bearing) and statistic.

    ``series`` is how many were used; for ``subset_size`` see :class:`Sample`.
    """
    rows = list(_census(classes))
    for horizon, part in estimates.groupby("horizon") if len(estimates) else ():
        frame = part.merge(classes, on=["frequency", "id"], validate="one_to_one")
        counts = classes.groupby("frequency")["represents"].sum().round()
        frame["weight"] = frame["frequency"].map(counts / frame["frequency"].value_counts())
        for group, own in (*_groups(frame), *_complete_groups(frame)):
            if own.empty:
                continue
            sample = Sample(own["weight"].to_numpy())
            statistics = list(_precision(sample, own))
            if horizon == 1 and not any(group[1:]):
                statistics += [*_selection(sample, own), *_costs(sample, own)]
            sizes = {"series": len(own), "subset_size": sample.subset_size}
            shared = {"group": group, "horizon": horizon, **sizes}
            rows += [{**shared, "statistic": name, **statistic} for name, statistic in statistics]
    summary = pd.DataFrame(rows)
    summary[["frequency", "trending", "seasonal"]] = summary.pop("group").tolist()
    return summary


def _compare(like_r: pd.DataFrame, rival: pd.DataFrame) -> Iterator[dict[str, Any]]:
    like_r, rival = (frame[frame["horizon"] == 1] for frame in (like_r, rival))
    sample = Sample(np.ones(len(like_r)))
    found = {
        side: [
            *_precision(sample, frame),
            *_costs(sample, frame),
            *((f"{m}_incurred", sample.mean(frame[f"{m}_incurred"])) for m in MODELS),
        ]
        for side, frame in (("like_r", like_r), ("rival", rival))
    }
    found["gap"] = [
        (f"{m}_change", sample.change_gap(precision_gain(rival, m), precision_gain(like_r, m)))
        for m in MODELS
    ]
    for side, statistics in found.items():
        for name, statistic in statistics:
            yield {"side": side, "series": len(like_r), "statistic": name, **statistic}


def compare_engines(
    like_r: pd.DataFrame, defaults: pd.DataFrame, few_like_r: pd.DataFrame, peers: pd.DataFrame
) -> pd.DataFrame:
    """The one-step gain under R's numbers and under each rival's, on the same series."""
    pairs = {"defaults": (like_r, defaults), "peers": (few_like_r, peers)}
    rows = [
        {"rival": rival, **row}
        for rival, pair in pairs.items()
        for row in (_compare(*pair) if len(pair[0]) else ())
    ]
    columns = ["rival", "side", "series", "statistic", "value", "std_error", "pvalue"]
    return pd.DataFrame(rows, columns=columns)
