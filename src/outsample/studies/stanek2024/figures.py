"""Figures 3.2 to 3.4 and 3.6: what the mesa parameters do, and the forecasts for M6."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps

from outsample.datasets.m4 import FREQUENCIES
from outsample.reporting.claims import judge, too_few
from outsample.reporting.exhibit import Claim, Effect, Plot
from outsample.reporting.style import BLUE, GREY, PALETTE, SEQUENTIAL, VERMILION, new_figure
from outsample.studies.stanek2024 import m6_tables, sinusoid_tables
from outsample.studies.stanek2024.settings import M6, Sinusoid
from outsample.studies.stanek2024.sinusoid_tables import Runs, median_run

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_FEWEST_SERIES = 400  # to judge the loadings by: about ten for each lag


def _theta(index: int) -> str:
    return f"θ{index + 1}".translate(_SUBSCRIPTS)


def _distance_from_sines(runs: Runs) -> np.ndarray:
    """For each replication, the share of its curves' squares that no A sin(x + b) explains."""
    basis = np.linalg.qr(np.column_stack([np.sin(runs["grid"]), np.cos(runs["grid"])]))[0]
    curves = runs["curves"].reshape(len(runs["curves"]), -1, len(basis))
    return 1 - ((curves @ basis) ** 2).sum(axis=(1, 2)) / (curves**2).sum(axis=(1, 2))


def _waves(runs: Runs, settings: Sinusoid, *claims: Claim) -> Plot:
    run, grid = median_run(runs), runs["grid"]
    curves, levels = runs["curves"][run], runs["levels"][run]
    figure, axes = new_figure(len(curves), height=2.3 * len(curves), sharex=True, squeeze=False)
    colours = colormaps[SEQUENTIAL](np.linspace(0, 0.9, levels.shape[1]))
    values = []
    for index, ax in enumerate(axes[:, 0]):
        for level, curve, colour in zip(levels[index], curves[index], colours, strict=True):
            ax.plot(grid, curve, color=colour, label=f"{level:.3f}".replace("-", "−"))
            columns = {"varied": index + 1, "theta": level, "x": grid, "prediction": curve}
            values.append(pd.DataFrame(columns))
        ax.legend(title=_theta(index), loc="center left", bbox_to_anchor=(1, 0.5))
        ax.set_ylabel("Prediction")
    axes[-1, 0].set_xlabel("x")
    explained = 100 * (1 - float(_distance_from_sines(runs)[run]))
    resemblance = judge(
        f"With K={runs['shots']}, the predictions are close to sine waves.",
        Effect("Part of the curves that sine waves explain, %", explained, "above", 95, digits=2),
        where="Section 3.4, Figures 3.2 and 3.3",
        obstacle=sinusoid_tables.fewer_waves(settings),
        caveat=sinusoid_tables.median_caveat(runs),
    )
    note = (
        "The replication of Table 3.1. One parameter passes through its 10th to 90th percentiles "
        "over the training waves, the other staying at its median. Any invertible mixture of the "
        "parameters fits as well, so the panels need not be those of the thesis."
    )
    size = sinusoid_tables.size(settings)
    return Plot(figure, pd.concat(values), size, (note,), (resemblance, *claims))


def figure2(five_shots: Runs, sinusoid: Sinusoid) -> Plot:
    """The learnt family of curves with five points a wave."""
    return _waves(five_shots, sinusoid)


def figure3(five_shots: Runs, ten_shots: Runs, sinusoid: Sinusoid) -> Plot:
    """The learnt family of curves with ten points a wave."""
    five, ten = _distance_from_sines(five_shots), _distance_from_sines(ten_shots)
    gains = pd.Series(np.log(five / ten))
    gain = Effect("Log of the part unexplained: K=5 less K=10", gains.mean(), "above", 0, digits=2)
    claim = judge(
        "The curves are closer to sine waves with K=10 than with K=5.",
        gain.with_error(gains.sem()),
        where="Section 3.4, Figure 3.3",
        evidence=f"They are closer in {(gains > 0).sum()} of {len(gains)} replications.",
    )
    return _waves(ten_shots, sinusoid, claim)


def figure4(monthly: dict[str, Any]) -> Plot:
    """The loadings of the monthly autoregression, by lag."""
    loadings, frequency = monthly["loadings"], FREQUENCIES["monthly"]
    lags = np.arange(1, len(loadings) + 1)
    seasonal = lags[frequency.season - 1 :: frequency.season]
    count = loadings.shape[1]
    figure, axes = new_figure(count, height=2 * count, sharex=True, sharey=True, squeeze=False)
    for index, ax in enumerate(axes[:, 0]):
        ax.bar(lags, loadings[:, index], color=PALETTE[index % len(PALETTE)])
        ax.axhline(0, color=GREY, linewidth=0.6)
        ax.set(ylabel=f"Loading of {_theta(index)}", xticks=[1, *lags[5::6]])
    axes[-1, 0].set_xlabel("Lag in months")

    lengths = np.linalg.norm(loadings, axis=1)  # the same under any rotation of the parameters
    ranks = (lengths[:, None] <= lengths).sum(axis=1)
    marked = [1, *seasonal]
    found = ", ".join(f"{ranks[lag - 1]} for lag {lag}" for lag in marked)
    claim = judge(
        "The series differ mainly in persistence and season: lag 1 and the seasonal lags are among "
        "the quarter of lags with the largest loadings.",
        max(ranks[lag - 1] for lag in marked) <= len(lags) // 4,
        where="Section 3.5, Figure 3.4",
        evidence=f"Among {len(lags)} lags, the ranks are {found}.",
        obstacle=too_few(len(monthly["ids"]), "series", _FEWEST_SERIES),
    )
    values = pd.DataFrame(
        {"lag": lags, **{f"loading{i + 1}": loadings[:, i] for i in range(count)}}
    )
    return Plot(
        figure,
        values,
        f"{len(monthly['ids']):,} monthly series (M4 has {frequency.count:,})",
        ("The first random start. The loadings are determined only up to sign and rotation.",),
        (claim,),
    )


def _diagonal_claim(title: str, forecasts: pd.DataFrame) -> Claim:
    by_round = pd.Series(
        [part["quintile1"].corr(part["quintile5"]) for _, part in forecasts.groupby("round")]
    )
    correlation = Effect("Mean correlation within a round", by_round.mean(), "above", 0, digits=2)
    return judge(
        f"{title}: a higher chance of the best quintile goes with a higher chance of the worst.",
        correlation.with_error(by_round.sem()),
        where="Section 3.6.4, Figure 3.6",
    )


def figure6(scores: pd.DataFrame, m6: M6) -> Plot:
    """Opposite quintiles' probabilities against each other: the author's forecasts, and ours."""
    figure, axes = new_figure(2, 2, height=6.4, sharex="row", sharey="row")
    shown = scores[scores["model"].isin(["submitted", "mtms"])]
    claims = []
    for column, model, colour in zip(axes.T, ("submitted", "mtms"), (BLUE, VERMILION), strict=True):
        forecasts, title = shown[shown["model"] == model], m6_tables.MODELS[model]
        for ax, low, high in zip(column, (1, 2), (5, 4), strict=True):
            pair = [f"quintile{low}", f"quintile{high}"]
            limit = 1.05 * shown[pair].to_numpy().max()
            ax.plot([0, limit], [0, limit], color=GREY, linewidth=0.7)
            ax.scatter(*forecasts[pair].to_numpy().T, s=6, color=colour, alpha=0.4, linewidths=0)
            ax.set(xlim=(0, limit), ylim=(0, limit), aspect="equal")
            ax.set(
                xlabel=f"Probability of quintile {low}", ylabel=f"Probability of quintile {high}"
            )
            if forecasts.empty:
                ax.text(0.05, 0.9, "No submissions for these assets", transform=ax.transAxes)
        if len(forecasts):
            title += f" (RPS {forecasts['rps'].mean():.5f})"
            claims.append(_diagonal_claim(m6_tables.MODELS[model], forecasts))
        column[0].set_title(title)
    note = (
        "A point for each asset and round. Quintile 1 holds the lowest returns. The submitted "
        "forecasts are Filip Staněk's (github.com/stanek-fi/M6_article, GPL-3.0), and the file of "
        "plotted values leaves them out."
    )
    values = shown[shown["model"] == "mtms"].drop(columns="training_assets")
    return Plot(figure, values, f"ours {m6_tables.size(scores, m6)}", (note,), claims)
