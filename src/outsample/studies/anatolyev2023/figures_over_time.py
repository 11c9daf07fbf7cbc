"""Figures 2.1 and 2.4: losses by date, by window length and by the age of the estimates."""

from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd

from outsample.arrays import Array
from outsample.datasets.source import Data
from outsample.models.volatility.matrices import unstack
from outsample.reporting.exhibit import Claim, Plot
from outsample.reporting.style import BLACK, GREY, SEQUENTIAL, new_figure
from outsample.studies.anatolyev2023.averages import (
    SHOWN_LENGTHS,
    SIZES,
    average,
    by_model,
    claim,
    size_of,
)
from outsample.studies.anatolyev2023.design import LENGTHS, MODELS
from outsample.studies.anatolyev2023.style import STYLES

_GRID_LABELS = [f"κ{i}" for i in "₁₂₃₄₅₆₇₈"]
#: The paper leaves this day of extreme losses out of the lower panel of Figure 2.4.
_OUTLIER = np.datetime64("2007-02-27")
_RUN = ["n", "draw", "length", "test_period"]


def figure1(runs: pd.DataFrame, data: Data) -> Plot:
    figure, axes = new_figure(6, height=9, sharex=True)
    benchmark = runs["stein"].where(runs["model"] == "rCAW").groupby([runs[c] for c in _RUN])
    runs = runs.assign(
        ratio=runs["stein"] / benchmark.transform("max"),
        date=(runs["first_day"] + (runs["last_day"] - runs["first_day"]) / 2).dt.floor("D"),
    )
    values = []

    def record(panel: str, series: str, points: pd.Series) -> None:
        values.append(points.rename("value").reset_index().assign(panel=panel, series=series))

    labels = {"stein": "Stein loss", "ratio": "Loss / rCAW's", "stein_rank": "Rank"}
    for ax, (column, label) in zip(axes[:3], labels.items(), strict=True):
        for model in MODELS:
            means = runs[runs["model"] == model].groupby("date")[column].mean()
            ax.plot(means, label=model, **STYLES[model])
            record(label, model, means)
        ax.set_ylabel(label)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)

    tuned, claims = runs[runs["model"] == "rCAW"], []
    for ax, kind in zip(axes[3:5], ("diagonal", "off_diagonal"), strict=True):
        label, choices = f"Chosen λ{'d' if kind == 'diagonal' else 'f'}", tuned[f"{kind}_choice"]
        for position, shares in pd.crosstab(tuned["date"], choices, normalize="index").items():
            ax.scatter(shares.index, [position] * len(shares), 130 * shares, GREY, linewidths=0)
            record(label, f"share of κ{position}", shares)
        means = choices.groupby(tuned["date"]).mean()
        ax.plot(means, color=STYLES["rCAW"]["color"])
        ax.set(ylabel=label, yticks=range(1, 9), yticklabels=_GRID_LABELS, ylim=(0.2, 8.8))
        record(label, "mean position", means)
        rival = choices[choices < 7].mode().max()
        claims.append(
            claim(
                f"The {kind.replace('_', '-')} penalty most chosen is one of the two largest.",
                tuned,
                (choices == choices[choices >= 7].mode().max()).astype(float) - (choices == rival),
                f"The share of the commoner of the two less that of κ{rival:g} is {{:.3f}}",
            )
        )

    matrices = unstack(data.frame.drop(columns="date").to_numpy())
    volatility = pd.Series(np.sqrt(np.einsum("tii->ti", matrices)).mean(axis=1), data.frame["date"])
    axes[5].plot(volatility, color=BLACK, linewidth=0.5)
    axes[5].set(ylabel="Realised\nvolatility, %", xlabel="Date")
    record("Realised volatility", "mean of the assets", volatility)
    note = (
        "The upper five panels average over asset sets and window lengths, at the middle of each "
        "test period. Discs show how often each penalty was chosen, from κ₁ = 0 to κ₈ = ∞, and the "
        "line their mean position."
    )
    table = pd.concat(values)[["panel", "series", "date", "value"]]
    return Plot(figure, table, size_of(runs), [note], claims)


def _against_two_years(runs: pd.DataFrame) -> pd.DataFrame:
    """Each longer window's loss over that of two years, for the same assets and test period."""
    same = ["n", "draw", "test_period", "model"]
    shortest = runs.loc[runs["length"] == LENGTHS[0], [*same, "stein"]]
    pairs = runs[runs["length"] > LENGTHS[0]].merge(shortest, on=same, suffixes=("", "_shortest"))
    ratio = pairs["stein"] / pairs["stein_shortest"]
    return pairs.assign(
        ratio=ratio, yearly=100 * (ratio - 1) / ((pairs["length"] - LENGTHS[0]) / 2)
    )


def _daily_ratios(shard: dict[str, Array], name: str, left_out: Array) -> Array:
    losses = np.where(left_out[:, None], np.nan, shard[name])
    return losses / np.nanmean(losses, axis=2, keepdims=True)


def _yearly_trends(ratios: Array) -> Array:
    """The slope on the day, which is the last axis, in percent a year."""
    days = np.where(np.isnan(ratios), np.nan, np.arange(ratios.shape[-1]))
    days -= np.nanmean(days, axis=-1, keepdims=True)
    return 200 * ratios.shape[-1] * np.nansum(days * ratios, -1) / np.nansum(days**2, -1)


def _ageing(shards: list[dict[str, Array]]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The relative loss by n, model and day, and each run's trend in it.

    ``trend_in_sample`` is the trend on the same days under the next window's estimates, which
    were fitted to those days and so cannot have aged.
    """
    curves: dict[int, list[Array]] = {}
    trends = []
    for shard in shards:
        left_out = shard["dates"] == _OUTLIER
        ratios = _daily_ratios(shard, "stein", left_out)
        curves.setdefault(int(shard["n"][0]), []).append(ratios)
        runs = pd.DataFrame({name: shard[name] for name in _RUN})
        # A window's last half year is the test period of the window before it.
        periods = shard["test_period"]
        before = np.array([left_out[periods == period - 1].any(axis=0) for period in periods])
        in_sample = _yearly_trends(_daily_ratios(shard, "recent_stein", before)).mean(axis=1)
        earlier = runs.assign(test_period=periods - 1, trend_in_sample=in_sample)
        trends.append(runs.assign(trend=_yearly_trends(ratios).mean(axis=1)).merge(earlier, "left"))
    by_day = [
        pd.DataFrame({"n": n, "model": model, "x": np.arange(len(curve)) + 1, "ratio": curve})
        for n, parts in sorted(curves.items())
        for model, curve in zip(MODELS, np.nanmean(np.concatenate(parts), axis=0), strict=True)
    ]
    return pd.concat(by_day), pd.concat(trends, ignore_index=True)


def _ageing_claims(trends: pd.DataFrame) -> list[Claim]:
    paired = trends.dropna()
    aged, fresh = (average(paired, column).value for column in ("trend", "trend_in_sample"))
    return [
        claim(
            "Losses rise with the distance from the end of the estimation window.",
            trends,
            trends["trend"],
            "They rise by {:.1f}% a year",
        ),
        claim(
            "Ageing estimates cause most of that rise.",
            paired,
            paired["trend"] / 2 - paired["trend_in_sample"],
            f"In the runs that have a next window, losses rise by {aged:.1f}% "
            f"a year, and by {fresh:.1f}% under that window's "
            "estimates, which cannot have aged. Half of the first less the second is {:.1f}",
        ),
    ]


def figure4(runs: pd.DataFrame, shards: list[dict[str, Array]]) -> Plot:
    pairs, (by_day, trends) = _against_two_years(runs), _ageing(shards)
    shown = pairs[pairs["length"].isin(SHOWN_LENGTHS)].assign(x=pairs["length"] // 2)
    by_length = shown.groupby(["n", "model", "x"], as_index=False)["ratio"].mean()
    figure, (upper, lower) = new_figure(2, len(MODELS), height=5, sharey="row")
    colours: Any = mpl.cm.ScalarMappable(mpl.colors.Normalize(SIZES[0], SIZES[-1]), SEQUENTIAL)
    for model, top, bottom in zip(MODELS, upper, lower, strict=True):
        for n, points in by_length[by_length["model"] == model].groupby("n"):
            top.plot(points["x"], points["ratio"], "o-", color=colours.to_rgba(n), linewidth=0.9)
        days = by_day[by_day["model"] == model]
        bottom.plot(days.groupby("x")["ratio"].mean(), ".", color=GREY, markersize=2)
        for n, points in days.dropna().groupby("n"):
            line = np.polyval(np.polyfit(points["x"], points["ratio"], 1), points["x"])
            bottom.plot(points["x"], line, color=colours.to_rgba(n), linewidth=0.9)
        top.set(title=model, xlabel="Window, years", xticks=[3, 4, 5])
        bottom.set(xlabel="Days after the window")
        for ax in (top, bottom):
            ax.axhline(1, color=BLACK, linewidth=0.6)
    upper[0].set_ylabel("Loss / loss with 2 years")
    lower[0].set_ylabel("Loss / test period's mean")
    figure.colorbar(colours, ax=[*upper, *lower], label="Number of assets n", aspect=45)

    whole = set(runs["n"]) == set(SIZES)
    scalar = pairs[pairs["model"] == "sCAW"]
    cells = [
        average(scalar, "yearly").cell(
            "longer window, sCAW", "% a year", digits=2, comparable=whole
        ),
        average(trends, "trend").cell("older estimates", "% a year", digits=0, comparable=whole),
    ]
    changes = by_model(pairs.assign(change=100 * (pairs["ratio"] - 1)), "change")
    claims = [
        claim(
            f"A window of more than two years {'helps' if sign < 0 else 'does not help'} {model}.",
            changes,
            sign * changes.get(model, 0.0),
            f"It {'lowers' if sign < 0 else 'raises'} the Stein loss by {{:.2f}}% on average",
        )
        for model, sign in (("sCAW", 1), ("dCAW", 1), ("fCAW", -1))
    ]
    note = (
        "Below, dots are means over all n, and lines are least-squares trends for each n. "
        f"{_OUTLIER} is left out there, as in the paper."
    )
    table = pd.concat([by_length.assign(panel="years"), by_day.assign(panel="days")])
    table = table[["panel", "model", "n", "x", "ratio"]]
    return Plot(figure, table, size_of(runs), [note], [*claims, *_ageing_claims(trends)], cells)
