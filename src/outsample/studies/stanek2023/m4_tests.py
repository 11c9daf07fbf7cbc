"""Averages over M4 series, with their standard errors and paired z tests: Tables 2-6 in numbers.

A sampled series is weighted by the number of M4 series that it stands for, so "All" gives each
frequency its true share. Each statistic has our standard error, and the one that it would have on
all those series, which is the paper's.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from outsample.arrays import Array
from outsample.datasets.m4 import FREQUENCIES

MODELS = ("ets", "arima")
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
        return {
            "value": float(value),
            "std_error": math.sqrt(scale * np.square(self.weights * influence).sum()),
            "paper_std_error": math.sqrt(scale * (self.weights * np.square(influence)).sum()),
        }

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
        """100·mean(gain)/mean(base), with the p-value of the z test that mean(gain) is 0."""
        return {**self._statistic(*self._percent(gain, base)), "pvalue": _pvalue(self.mean(gain))}

    def change_gap(self, first: tuple[Any, Any], second: tuple[Any, Any]) -> Statistic:
        """One :meth:`change` less another on the same series, each given as (gain, base)."""
        (a, on_a), (b, on_b) = self._percent(*first), self._percent(*second)
        gap = self._statistic(a - b, on_a - on_b)
        return {**gap, "pvalue": _pvalue(gap)}


def _groups(frame: pd.DataFrame) -> Iterator[tuple[tuple[str, str, str], pd.DataFrame]]:
    for frequency in FREQUENCIES:
        own = frame[frame["frequency"] == frequency]
        yield (frequency, "", ""), own
        for trending in (False, True):
            for seasonal in (False, True):
                chosen = (own["trending"] == trending) & (own["seasonal"] == seasonal)
                yield (frequency, "FT"[trending], "FT"[seasonal]), own[chosen]
    yield ("all", "", ""), frame


def _squared_errors(frame: pd.DataFrame, model: str) -> dict[str, Array]:
    incurred = frame[f"{model}_incurred"]
    return {e: (incurred - frame[f"{model}_{e}"]).to_numpy() ** 2 for e in ("cv", "acv")}


def _gain(frame: pd.DataFrame, model: str) -> tuple[Array, Array]:
    errors = _squared_errors(frame, model)
    return errors["acv"] - errors["cv"], errors["cv"]


def _precision(sample: Sample, frame: pd.DataFrame) -> Iterator[tuple[str, Statistic]]:
    """How well each estimator foretells the incurred loss (eqs. 37 and 38)."""
    for model in MODELS:
        for estimator, squares in _squared_errors(frame, model).items():
            yield f"{model}_{estimator}", sample.mean(squares)
            yield f"{model}_{estimator}_error", sample.std_error(squares)
        yield f"{model}_change", sample.change(*_gain(frame, model))


def _selection(sample: Sample, frame: pd.DataFrame) -> Iterator[tuple[str, Statistic]]:
    """The loss incurred by the model that each criterion selects, and how often it is the best."""
    ets, arima = frame["ets_incurred"], frame["arima_incurred"]
    picks_ets = {
        "best": ets <= arima,
        "aic": frame["ets_aic"] <= frame["arima_aic"],
        "cv": frame["ets_cv"] <= frame["arima_cv"],
        "acv": frame["difference_acv"] <= 0,
    }
    losses = {criterion: ets.where(picks, arima) for criterion, picks in picks_ets.items()}
    for criterion, loss in losses.items():
        for name, x in (("loss", loss), ("hit", loss == losses["best"])):
            yield f"{criterion}_{name}", sample.mean(x)
            yield f"{criterion}_{name}_error", sample.std_error(x)
    for rival in ("aic", "cv"):
        gain, room = losses["acv"] - losses[rival], losses[rival] - losses["best"]
        yield f"{rival}_change", sample.change(gain, room)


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
        whole, total = (parent["represents"] == 1).all(), parent["represents"].sum()
        sample = Sample(parent["represents"].to_numpy())
        share = sample.mean(parent.index.isin(group.index))
        statistics = {"count": {name: value * total for name, value in share.items()}}
        if not trending:
            columns = parent.assign(both=parent["trending"] & parent["seasonal"])
            names = ("training_length", "test_length", "trending", "seasonal", "both")
            statistics |= {name: sample.mean(columns[name]) for name in names}
        for name, statistic in statistics.items():
            yield {
                "group": (frequency, trending, seasonal),
                "horizon": 0,
                "statistic": name,
                "series": len(group),
                "whole": whole,
                "value": statistic["value"],
                "std_error": 0.0 if whole else statistic["std_error"],
                "paper_std_error": 0.0,
            }


def summarise(estimates: pd.DataFrame, classes: pd.DataFrame) -> pd.DataFrame:
    """A row for each group of series, horizon (0 where it has no bearing) and statistic.

    ``series`` is how many were used, and ``whole`` whether that is all of the group's.
    """
    rows = list(_census(classes))
    for horizon, part in estimates.groupby("horizon") if len(estimates) else ():
        frame = part.merge(classes, on=["frequency", "id"], validate="one_to_one")
        counts = classes.groupby("frequency")["represents"].sum().round()
        frame["weight"] = frame["frequency"].map(counts / frame["frequency"].value_counts())
        for group, own in _groups(frame):
            if own.empty:
                continue
            sample = Sample(own["weight"].to_numpy())
            statistics = list(_precision(sample, own))
            if horizon == 1 and not group[1]:
                statistics += [*_selection(sample, own), *_costs(sample, own)]
            whole = (sample.weights == 1).all()
            if group[0] == "all":
                whole &= own["frequency"].nunique() == len(counts)
            shared = {"group": group, "horizon": horizon, "series": len(own), "whole": whole}
            rows += [{**shared, "statistic": name, **statistic} for name, statistic in statistics]
    summary = pd.DataFrame(rows)
    summary[["frequency", "trending", "seasonal"]] = summary.pop("group").tolist()
    return summary


def compare_engines(ours: pd.DataFrame, theirs: pd.DataFrame) -> pd.DataFrame:
    """The one-step gain on one sample, under our engines and under statsmodels and pmdarima."""
    columns = ["engines", "series", "statistic", "value", "std_error", "pvalue"]
    if ours.empty:
        return pd.DataFrame(columns=columns)
    ours, theirs = (frame[frame["horizon"] == 1] for frame in (ours, theirs))
    sample = Sample(np.ones(len(ours)))
    found = {
        engines: [
            *_precision(sample, frame),
            *_costs(sample, frame),
            *((f"{m}_incurred", sample.mean(frame[f"{m}_incurred"])) for m in MODELS),
        ]
        for engines, frame in (("ours", ours), ("theirs", theirs))
    }
    found["gap"] = [
        (f"{m}_change", sample.change_gap(_gain(ours, m), _gain(theirs, m))) for m in MODELS
    ]
    rows = [
        {"engines": engines, "series": len(ours), "statistic": name, **statistic}
        for engines, statistics in found.items()
        for name, statistic in statistics
    ]
    return pd.DataFrame(rows, columns=columns)
