"""Figures 2.2, 2.3, 2.5 and 2.6: relative losses by number of assets and window length."""

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from outsample.reporting.claims import judge
from outsample.reporting.exhibit import Claim, Plot
from outsample.reporting.style import GREY, new_figure
from outsample.studies.anatolyev2023 import headlines
from outsample.studies.anatolyev2023.averages import (
    SHOWN_LENGTHS,
    SIZES,
    by_model,
    effect,
    mean_of,
    obstacle,
    size_of,
    slope_terms,
)
from outsample.studies.anatolyev2023.design import MODELS
from outsample.studies.anatolyev2023.gaps import FULL_ABOVE_DIAGONAL, SIMILAR
from outsample.studies.anatolyev2023.style import STYLES

_NOTE = (
    "Markers are means over windows and asset sets; bars run from the first to the third quartile."
)


@dataclass(frozen=True)
class _Panel:
    """A row of a figure. ``runs`` has a column for each of ``models``."""

    label: str
    runs: pd.DataFrame
    models: Sequence[str]
    benchmark: float


def _relative(
    runs: pd.DataFrame, column: str, compare: Callable[[pd.Series, pd.Series], pd.Series]
) -> pd.DataFrame:
    losses = by_model(runs, column)
    return losses.assign(**{model: compare(losses[model], losses["rCAW"]) for model in MODELS})


def _plot(runs: pd.DataFrame, panels: Sequence[_Panel], claims: Sequence[Claim] = ()) -> Plot:
    figure, axes = new_figure(
        len(panels), len(SHOWN_LENGTHS), height=4.8, sharex=True, sharey="row"
    )
    values, handles = [], {}
    for row, panel in zip(axes, panels, strict=True):
        row[0].set_ylabel(panel.label.replace(": ", ":\n"))
        for ax, length in zip(row, SHOWN_LENGTHS, strict=True):
            ax.axhline(panel.benchmark, color=GREY, linewidth=0.8)
            ax.set(title=f"T = {length // 2} years", xticks=SIZES[::2])
            by_size = panel.runs[panel.runs["length"] == length].groupby("n")
            shifts = 0.2 * (np.arange(len(panel.models)) - (len(panel.models) - 1) / 2)
            for model, shift in zip(panel.models, shifts, strict=True):
                own = by_size[model]
                points = pd.DataFrame(
                    {"mean": own.mean(), "q25": own.quantile(0.25), "q75": own.quantile(0.75)}
                )
                x, style = points.index + shift, STYLES[model]
                ax.vlines(x, points["q25"], points["q75"], color=style["color"], alpha=0.45)
                (handles[model],) = ax.plot(x, points["mean"], linewidth=0.9, **style)
                values.append(points.assign(panel=panel.label, years=length // 2, model=model))
    figure.supxlabel("Number of assets n")
    figure.legend(handles.values(), handles.keys(), loc="outside upper center", ncols=len(handles))
    table = pd.concat(values).reset_index()[["panel", "years", "model", "n", "mean", "q25", "q75"]]
    return Plot(figure, table, size_of(runs), [_NOTE], claims)


def _against_rcaw(runs: pd.DataFrame, loss: str, *, ratio: bool) -> list[_Panel]:
    compare = operator.truediv if ratio else operator.sub
    what = f"{loss.capitalize()} loss {'/' if ratio else '−'} rCAW's"
    return [
        _Panel(f"{sample}: {what}", _relative(runs, column, compare), MODELS[:3], float(ratio))
        for sample, column in (("In sample", f"in_sample_{loss}"), ("Out of sample", loss))
    ]


def figure2(runs: pd.DataFrame) -> Plot:
    panels = _against_rcaw(runs, "stein", ratio=True)
    ratios, fits = panels[1].runs, by_model(runs, "loglikelihood")
    disordered = int(((fits["sCAW"] > fits["dCAW"]) | (fits["dCAW"] > fits["fCAW"])).sum())
    longer = panels[0].runs.query("length >= 6")
    looser = 100 * (longer["sCAW"] / longer["fCAW"] - 1)
    behind = slope_terms(ratios, FULL_ABOVE_DIAGONAL.of(ratios), ratios["n"])
    apart = 100 * (ratios["sCAW"] / ratios["dCAW"] - 1)
    apart *= math.copysign(1, mean_of(ratios, apart).value)
    where = "Section 2.3.2, Figure 2.2"
    claims = [
        judge(
            "In sample, dCAW fits better than sCAW, and fCAW better than dCAW.",
            not disordered,
            where=where,
            evidence=f"The log-likelihoods are in another order in {disordered} of {len(fits):,} "
            "runs.",
        ),
        judge(
            "In sample, with windows of three years or more, the models are within 1%.",
            effect("In-sample loss: sCAW above fCAW, %", longer, looser, "below", SIMILAR),
            where=where,
            obstacle=obstacle(longer),
        ),
        headlines.parsimony(runs),
        judge(
            "Out of sample, fCAW falls further behind with more assets.",
            effect("Its lag behind dCAW for each further asset, points", ratios, behind, "above"),
            where="Section 2.1",
            obstacle=obstacle(runs),
        ),
        judge(
            "Out of sample, the Stein losses of sCAW and dCAW are within 1% of each other.",
            effect("Gap between their mean losses, %", ratios, apart, "below", SIMILAR),
            where=where,
            obstacle=obstacle(runs),
        ),
    ]
    return _plot(runs, panels, claims)


def figure3(runs: pd.DataFrame) -> Plot:
    diagonal, off_diagonal = (
        by_model(runs.assign(ratio=runs["stein"] / runs[f"best_{kind}_stein"]), "ratio")
        for kind in ("diagonal", "off_diagonal")
    )
    panels = [
        _Panel("(a) Stein loss: ratio to the best λd", diagonal, ("sCAW", "dCAW"), 1.0),
        _Panel("(b) Stein loss: ratio to the best λf", off_diagonal, ("dCAW", "fCAW"), 1.0),
    ]
    claims = [
        judge(
            f"Even in hindsight, the {kind} penalty gains less than {bound}% over {model}.",
            effect("Mean gain, %", ratios, 100 * (ratios[model] - 1), "below", bound),
            where="Section 2.3.2, Figure 2.3",
            obstacle=obstacle(runs),
        )
        for kind, ratios, model, bound in (
            ("diagonal", diagonal, "sCAW", 1),
            ("diagonal", diagonal, "dCAW", 1),
            ("off-diagonal", off_diagonal, "dCAW", 0.3),
        )
    ]
    return _plot(runs, panels, [headlines.regularisation(runs), *claims])


def figure5(runs: pd.DataFrame) -> Plot:
    return _plot(runs, _against_rcaw(runs, "stein", ratio=False))


def figure6(runs: pd.DataFrame) -> Plot:
    return _plot(runs, _against_rcaw(runs, "frobenius", ratio=True))
