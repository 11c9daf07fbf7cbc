"""Figures 2.1 and 2.4: losses by date, by window length and by the age of the estimates."""

from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd

from outsample.datasets.source import Data
from outsample.models.volatility.matrices import unstack
from outsample.numerics.arrays import Array
from outsample.reporting.claims import judge
from outsample.reporting.exhibit import Claim, Plot
from outsample.reporting.style import BLACK, GREY, SEQUENTIAL, new_figure
from outsample.studies.anatolyev2023 import headlines
from outsample.studies.anatolyev2023.ageing import ageing, ageing_claims
from outsample.studies.anatolyev2023.averages import (
    SHOWN_LENGTHS,
    SIZES,
    against_two_years,
    average,
    by_model,
    effect,
    obstacle,
    size_of,
    slope_terms,
)
from outsample.studies.anatolyev2023.design import CRISIS, MODELS, OUTLIER, RUN
from outsample.studies.anatolyev2023.style import STYLES

_GRID_LABELS = [f"κ{i}" for i in "₁₂₃₄₅₆₇₈"]
_FIGURE_1 = "Section 2.3.2, Figure 2.1"


def _penalty_claims(tuned: pd.DataFrame, kind: str) -> list[Claim]:
    name, choices = kind.replace("_", "-"), tuned[f"{kind}_choice"]
    shares = choices.value_counts(normalize=True).reindex(range(1, 9), fill_value=0)
    rarer, rival = shares.loc[7:].idxmin(), shares.loc[:6].idxmax()
    lead = (choices == rarer).astype(float) - (choices == rival)
    return [
        judge(
            f"κ7 and κ8, the two largest, are the most frequent {name} penalties.",
            effect(f"Share of κ{rarer} less that of κ{rival}", tuned, lead, "above", digits=3),
            where=_FIGURE_1,
            key=f"{name} penalties",
            evidence=f"κ7 is chosen in {shares[7]:.0%} of the runs, and κ8 in {shares[8]:.0%}.",
            caveat=f"Counted as one, the two have {shares.loc[7:].sum():.0%} of the runs, and the "
            f"most frequent other has {shares[rival]:.0%}.",
            obstacle=obstacle(tuned),
            unrecovered="where the authors' optimiser stopped",
        ),
        _in_crisis(
            f"The {name} penalty is stricter in the housing crisis.",
            tuned,
            choices,
            "its place on the grid",
        ),
    ]


def _in_crisis(statement: str, runs: pd.DataFrame, values: pd.Series, what: str) -> Claim:
    change = slope_terms(runs, values, runs["test_period"].isin(CRISIS))
    rise = effect(f"Change from August 2007 in {what}", runs, change, "above", digits=3)
    return judge(statement, rise, where=_FIGURE_1, obstacle=obstacle(runs))


def figure1(runs: pd.DataFrame, data: Data) -> Plot:
    figure, axes = new_figure(6, height=9, sharex=True)
    benchmark = runs["stein"].where(runs["model"] == "rCAW").groupby([runs[c] for c in RUN])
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

    tuned, full = (runs[runs["model"] == model] for model in ("rCAW", "fCAW"))
    claims = [
        _in_crisis(
            "Losses are higher in the housing crisis.", tuned, tuned["stein"], "rCAW's Stein loss"
        ),
        _in_crisis(
            "fCAW falls further behind in the housing crisis.",
            full,
            full["ratio"],
            "its Stein loss over rCAW's",
        ),
    ]
    for ax, kind in zip(axes[3:5], ("diagonal", "off_diagonal"), strict=True):
        label, choices = f"Chosen λ{'d' if kind == 'diagonal' else 'f'}", tuned[f"{kind}_choice"]
        for position, shares in pd.crosstab(tuned["date"], choices, normalize="index").items():
            ax.scatter(shares.index, [position] * len(shares), 130 * shares, GREY, linewidths=0)
            record(label, f"share of κ{position}", shares)
        means = choices.groupby(tuned["date"]).mean()
        ax.plot(means, color=STYLES["rCAW"]["color"])
        ax.set(ylabel=label, yticks=range(1, 9), yticklabels=_GRID_LABELS, ylim=(0.2, 8.8))
        record(label, "mean position", means)
        claims += _penalty_claims(tuned, kind)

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


def _window_claims(pairs: pd.DataFrame) -> list[Claim]:
    changes = by_model(pairs.assign(change=100 * (pairs["ratio"] - 1)), "change")
    changes = changes.reindex(columns=[*RUN, *MODELS])
    cases: list[tuple[str, str, Any]] = [
        ("fCAW", "helps", "below"),
        ("rCAW", "does not help", "above"),
    ]
    return [
        judge(
            f"A window of more than two years {verb} {model}.",
            effect("Change in its Stein loss, %", changes, changes[model], side),
            where="Section 2.3.2, Figure 2.4",
            obstacle=obstacle(changes),
        )
        for model, verb, side in cases
    ]


def figure4(runs: pd.DataFrame, shards: list[dict[str, Array]]) -> Plot:
    pairs, (by_day, trends) = against_two_years(runs), ageing(shards)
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
        mean.cell(row, "% a year", comparable=whole, digits=digits, kind="per cent change")
        for row, mean, digits in (
            ("longer window, sCAW", average(scalar, "yearly"), 2),
            ("older estimates", average(trends, "trend"), 0),
        )
    ]
    claims = [headlines.short_windows(runs), *_window_claims(pairs), *ageing_claims(trends)]
    note = (
        "Below, dots are means over all n, and lines are least-squares trends for each n. "
        f"{OUTLIER} is left out there, as in the paper."
    )
    table = pd.concat([by_length.assign(panel="years"), by_day.assign(panel="days")])
    table = table[["panel", "model", "n", "x", "ratio"]]
    return Plot(figure, table, size_of(runs), [note], claims, cells)
