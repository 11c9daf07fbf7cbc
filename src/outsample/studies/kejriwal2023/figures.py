"""Figures 1 to 8, A1 and A2."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from outsample.reporting import style
from outsample.reporting.exhibit import Plot
from outsample.studies.kejriwal2023 import risk_claims
from outsample.studies.kejriwal2023.risks import Risks, Shards
from outsample.studies.kejriwal2023.settings import Simulation

_PAPER_REPLICATIONS, _PAPER_ASYMPTOTIC_REPLICATIONS = 10_000, 5_000
_MALLOWS, _CV, _APE = style.BLUE, style.GREEN, style.VERMILION
_RELATIVE = "Forecast risk relative to the benchmark"

#: The colour and line style of each weight on Figure 2's two models.
AVERAGES = {
    "Unrestricted": (style.GREY, "--"),
    "Restricted": (style.PURPLE, "-."),
    "Optimal weight": (style.BLACK, ":"),
    "APE weight": (_APE, "-"),
}
#: label: (values by point, colour, line style)
Curves = Mapping[str, tuple[pd.DataFrame, str, str]]


def _size(risks: Risks, in_paper: int) -> str:
    values = risks.points["c"].nunique()
    return f"{risks.replications:,} replications (the paper: {in_paper:,}) at {values} values of c"


def _panels(
    curves: Curves,
    rows: str,
    columns: str,
    y_label: str,
    *,
    legend_columns: int = 4,
    relative: bool = False,
) -> tuple[Figure, pd.DataFrame]:
    """Draw curves over c, in a panel for each value of the variables ``rows`` and ``columns``.

    Risks that are ``relative`` share an axis within a row, and have a line at 1.
    """
    values = pd.concat([frame.assign(curve=label) for label, (frame, *_) in curves.items()])
    down, across = values[rows].unique(), values[columns].unique()
    figure, axes = style.new_figure(
        len(down),
        len(across),
        height=0.9 + 1.9 * len(down),
        sharex=True,
        sharey="row" if relative else False,
        squeeze=False,
    )
    for (row, column), panel in values.groupby([rows, columns]):
        ax = axes[list(down).index(row), list(across).index(column)]
        ax.set_title(f"{rows} = {row}, {columns} = {column}")
        if relative:
            ax.axhline(1, color=style.BLACK, linewidth=0.8)
        for label, curve in panel.groupby("curve", sort=False):
            _, colour, dashes = curves[str(label)]
            curve = curve.sort_values("c")
            ax.plot(curve["c"], curve["value"], dashes, color=colour, label=label)
    figure.supylabel(y_label)
    for ax in axes[-1]:
        ax.set_xlabel("Persistence c")
    handles = axes[0, 0].get_legend_handles_labels()
    figure.legend(*handles, loc="outside lower center", ncols=legend_columns)
    values = values.rename(columns={"error": "std_error"}).reset_index(drop=True)
    return figure, values[["k", "T", "h", "curve", "c", "value", "std_error"]]


def figure1(asymptotic: Shards) -> Plot:
    risks = Risks.pool(asymptotic)
    curves = {
        "In-sample AMSE": (risks.linear({"in-sample without trend": 1}), style.BLUE, "--"),
        "Forecast risk": (risks.linear({"unrestricted without trend": 1}), style.VERMILION, "-"),
    }
    return Plot(
        *_panels(curves, "T", "h", "Scaled mean squared error"),
        size=_size(risks, _PAPER_ASYMPTOTIC_REPLICATIONS),
        claims=risk_claims.in_sample_claims(risks),
    )


def optimal_risk(risks: Risks) -> pd.DataFrame:
    """The risk at Corollary 1's weight, which takes knowledge of c."""
    return risks.linear(risk_claims.optimal_weights(risks))


def figure2(asymptotic: Shards) -> Plot:
    risks = Risks.pool(asymptotic)
    free, restricted, ape = (
        risks.linear({name: 1}) for name in ("unrestricted", "restricted", "ape averaging")
    )
    values = zip(AVERAGES.items(), (free, restricted, optimal_risk(risks), ape), strict=True)
    curves = {label: (risk, *line) for (label, line), risk in values}
    return Plot(
        *_panels(curves, "T", "h", "Forecast risk"),
        size=_size(risks, _PAPER_ASYMPTOTIC_REPLICATIONS),
        claims=risk_claims.feasible_weight_claims(risks),
    )


def _relative(risks: Risks, lines: Mapping[str, tuple[str, str, str]], **plot: Any) -> Plot:
    curves = {
        label: (risks.ratio(method, "ar"), colour, dashes)
        for label, (method, colour, dashes) in lines.items()
    }
    panels = _panels(
        curves, "T", "h", _RELATIVE, legend_columns=(len(lines) + 1) // 2, relative=True
    )
    return Plot(*panels, size=_size(risks, _PAPER_REPLICATIONS), **plot)


def _known_order(shards: Shards, settings: Simulation) -> Plot:
    risks, start = Risks.pool(shards), settings.start_rows
    lines = {
        "Mallows selection": ("mallows selection", _MALLOWS, "--"),
        "Mallows averaging": ("mallows averaging", _MALLOWS, "-"),
        "CV selection": ("cv selection", _CV, "--"),
        "CV averaging": ("cv averaging", _CV, "-"),
        "APE selection": (f"ape selection from {start}", _APE, "--"),
        "APE averaging": (f"ape averaging from {start}", _APE, "-"),
    }
    notes = []
    if risks.points["k"].iloc[0] != settings.max_lags:  # else that model is the benchmark
        lines["Unrestricted, true order"] = ("unrestricted", style.GREY, ":")
        notes = ["The dotted line is our addition: the other model that the benchmark could be."]
    return _relative(risks, lines, claims=risk_claims.known_order_claims(risks, start), notes=notes)


def _unknown_order(shards: Shards) -> Plot:
    risks = Risks.pool(shards)
    lines = {
        f"{initial}{scope}A".upper(): (f"{initial}{scope}a", colour, dashes)
        for initial, colour in (("m", _MALLOWS), ("c", _CV), ("a", _APE))
        for scope, dashes in (("p", "--"), ("g", "-"))
    }
    return _relative(
        risks,
        lines,
        claims=risk_claims.unknown_order_claims(risks),
        notes=["M: Mallows; C: cross-validation; A: APE. PA: partial, GA: general averaging."],
    )


def figure3(lags0: Shards, simulation: Simulation) -> Plot:
    return _known_order(lags0, simulation)


def figure4(lags6: Shards, simulation: Simulation) -> Plot:
    return _known_order(lags6, simulation)


def figure5(lags12: Shards, simulation: Simulation) -> Plot:
    return _known_order(lags12, simulation)


def figure6(lags0: Shards) -> Plot:
    return _unknown_order(lags0)


def figure7(lags6: Shards) -> Plot:
    return _unknown_order(lags6)


def figure8(lags12: Shards) -> Plot:
    return _unknown_order(lags12)


def saved_by_best_start(risks: Risks, rule: str, settings: Simulation) -> pd.DataFrame:
    """At each point, the share of risk saved by the best mₕ in place of the usual one."""
    usual = f"ape {rule} from {settings.start_rows}"
    starts = (settings.start_rows, *settings.other_start_rows)
    leads = pd.concat([risks.lead(f"ape {rule} from {start}", usual) for start in starts])
    return leads.sort_values("value").groupby(level=0).last()


def _start_figure(shards: Shards, rule: str, settings: Simulation) -> Plot:
    orders = sorted({int(shard["lags"]) for shard in shards})
    pooled = [Risks.pool([shard for shard in shards if shard["lags"] == k]) for k in orders]
    saved = {
        name: pd.concat([saved_by_best_start(risks, name, settings) for risks in pooled])
        for name in ("selection", "averaging")
    }
    percent = saved[rule].assign(value=100 * saved[rule]["value"], error=100 * saved[rule]["error"])
    curves = {
        f"h = {horizon}": (frame, style.PALETTE[i % len(style.PALETTE)], "-")
        for i, (horizon, frame) in enumerate(percent.groupby("h"))
    }
    starts = sorted({settings.start_rows, *settings.other_start_rows})
    return Plot(
        *_panels(curves, "T", "k", f"Risk saved against mₕ = {settings.start_rows}, %"),
        size=_size(pooled[0], _PAPER_REPLICATIONS),
        claims=[risk_claims.start_claim(pooled[0], rule, saved)],
        notes=[
            f"The best of {len(starts)} values from {starts[0]} to {starts[-1]} is picked on the "
            "same draws, which overstates the saving when there are few."
        ],
    )


def figure_a1(all_lags: Shards, simulation: Simulation) -> Plot:
    return _start_figure(all_lags, "selection", simulation)


def figure_a2(all_lags: Shards, simulation: Simulation) -> Plot:
    return _start_figure(all_lags, "averaging", simulation)
