"""The paper's own values of our effects, from its tables and figures."""

from typing import TYPE_CHECKING

from outsample.studies.manifest import Tables

if TYPE_CHECKING:
    import pandas as pd

_COMPLETE = ["Yearly", "Quarterly", "Weekly", "Hourly"]
_MODELS = ("ETS", "autoARIMA")
#: The rows of Table 2 within a frequency that make up each kind of series.
_CLASSES = {
    "": [""],
    ", trending series": [" / T / F", " / T / T"],
    ", seasonal series": [" / F / T", " / T / T"],
}


def _simulations(tables: Tables) -> dict[str, float]:
    ratios, size, power = tables("figure4"), tables("table1"), tables("figure5")
    thirds = [ratios[f"m = {2 * n}"][f"n = {n} / ratio"] for n in range(25, 301, 25)]
    small = size.filter(regex=" / (10|20|50)$", axis=0).mean()
    rates = power[~power.index.str.endswith("ς = 1")].mean()
    return {
        "Variance ratio with a third held out": sum(thirds) / len(thirds),
        "Variance ratio with a tenth held out": ratios["m = 450"]["n = 50 / ratio"],
        "Power that the weights add to the DM test": rates["ADM"] - rates["DM"],
        "Power that the weights add to the IM test": rates["AIM"] - rates["IM"],
        "Size that the weights add to the DM test, n ≤ 50": small["p = 0.05 / ADM"]
        - small["p = 0.05 / DM"],
    }


def _change(rows: "pd.DataFrame", *models: str) -> float:
    """The change in the MSE of these rows and models together."""
    cv, acv = (
        sum((rows["N"] * rows[f"{m} / MSE {e}"]).sum() for m in models) for e in ("CV", "ACV")
    )
    return float(100 * (acv / cv - 1))


def effects(tables: Tables) -> dict[str, float]:
    table2, table3 = tables("table2"), tables("table3")
    found = _simulations(tables)
    for kind, classes in _CLASSES.items():
        rows = table2.loc[[frequency + own for frequency in _COMPLETE for own in classes]]
        found |= {f"Change in MSE for {model}{kind}, %": _change(rows, model) for model in _MODELS}
    rows, change = table3.loc[_COMPLETE], table3["ΔLoss % / CV vs ACV"]
    avoidable = rows["N"] * (rows["CV / Loss"] - rows["Ex post / Loss"])
    hits = rows["N"] * (rows["ACV / P(best)"] - rows["CV / P(best)"])
    return found | {
        "Change in the loss that selection can avoid, %": (avoidable * change).sum()
        / avoidable.sum(),
        "Change in how often the better model is selected, points": 100
        * hits.sum()
        / rows["N"].sum(),
        "All of M4: change in MSE, %": _change(table2.loc[["All"]], *_MODELS),
        "All of M4: change in avoidable loss, %": change["All"],
    }
