"""Tables 2-6, and the comparison of engines."""

import pandas as pd

from outsample.datasets.m4 import FREQUENCIES
from outsample.reporting.exhibit import Cell, Claim, Label, Table
from outsample.studies.stanek2023 import m4_claims
from outsample.studies.stanek2023.m4_summary import ALL, MODELS, Summary, stars
from outsample.studies.stanek2023.m4_tests import Group
from outsample.studies.stanek2023.settings import M4, Engines

TOTALS: list[Group] = [*((frequency, "", "") for frequency in FREQUENCIES), ALL]
GROUPS: list[Group] = [
    (frequency, *classes)
    for frequency in FREQUENCIES
    for classes in (("", ""), ("F", "F"), ("F", "T"), ("T", "F"), ("T", "T"))
]
STARS = "Standard errors in brackets. Paired z tests: *** p < 0.001, ** p < 0.01, * p < 0.05."
COUNTS = (
    "N counts M4's series, estimated where the data hold a subset; Run is how many were fitted. "
    "All weights each frequency by N."
)
#: For each rival of R's numbers, its sample and its engines.
_RIVALS = {
    "defaults": ("Table 2's", {"ets": "our default", "arima": "our default"}),
    "peers": ("Small", {"ets": "statsmodels", "arima": "pmdarima"}),
}


def _block(
    table: Summary, group: Group, row: tuple[str, ...], columns: dict[str, tuple[Label, int]]
) -> list[Cell]:
    """A group's counts, its statistics, and below them their standard errors."""
    cells = [table.cell(group, "count", row, "N", 0), Cell(row, "Run", table.run(group), digits=0)]
    for statistic, (column, digits) in columns.items():
        cells.append(table.cell(group, statistic, row, column, digits))
    for statistic, (column, digits) in columns.items():
        if not statistic.endswith("_change"):
            cells.append(table.cell(group, f"{statistic}_error", (*row, "s.e."), column, digits))
    return cells


def _size(table: Summary) -> str:
    runs = ", ".join(f"{table.run(group):,} {group[0]}" for group in TOTALS[:-1])
    return f"{table.run(ALL):,} of the paper's 100,000 series ({runs})"


def _engine_note(summary: pd.DataFrame, m4: M4) -> str:
    table = Summary(summary, 1)
    fits, ets, arima = (
        getattr(table.get(ALL, name), "value", 0)
        for name in ("fits", "ets_fallbacks", "arima_fallbacks")
    )
    return (
        f"Engines: {m4.ets} and {m4.arima}; the paper used R's forecast package. Of {fits:,.0f} "
        f"fits of each model, {ets:,.0f} (ETS) and {arima:,.0f} (ARIMA) fell back to the naive "
        "forecast."
    )


def _precision_table(summary: pd.DataFrame, m4: M4, horizon: int, claims: list[Claim]) -> Table:
    table = Summary(summary, horizon)
    names = {"cv": ("MSE CV", 2), "acv": ("MSE ACV", 2), "change": ("ΔMSE %", 1)}
    columns: dict[str, tuple[Label, int]] = {
        f"{model}_{statistic}": ((label, name), digits)
        for model, label in MODELS.items()
        for statistic, (name, digits) in names.items()
    }
    cells = [
        cell
        for group in (*GROUPS, ALL)
        for cell in _block(table, group, (group[0].capitalize(), *group[1:]), columns)
    ]
    notes = [STARS, COUNTS, _engine_note(summary, m4)]
    return Table(cells, ("Period", "Trending", "Seasonal"), _size(table), notes, claims)


def table2(summary: pd.DataFrame, m4: M4) -> Table:
    return _precision_table(summary, m4, 1, m4_claims.on_one_step(summary))


def table5(summary: pd.DataFrame, m4: M4) -> Table:
    return _precision_table(summary, m4, 3, m4_claims.on_longer_horizon(summary, 3))


def table6(summary: pd.DataFrame, m4: M4) -> Table:
    return _precision_table(summary, m4, 6, m4_claims.on_longer_horizon(summary, 6))


def table3(summary: pd.DataFrame, m4: M4) -> Table:
    table = Summary(summary, 1)
    columns: dict[str, tuple[Label, int]] = {"best_loss": (("Ex post", "Loss"), 3)}
    for criterion in ("aic", "cv", "acv"):
        columns[f"{criterion}_hit"] = ((criterion.upper(), "P(best)"), 3)
        columns[f"{criterion}_loss"] = ((criterion.upper(), "Loss"), 3)
    columns |= {f"{r}_change": (("ΔLoss %", f"{r.upper()} vs ACV"), 1) for r in ("aic", "cv")}
    cells = [c for g in TOTALS for c in _block(table, g, (g[0].capitalize(),), columns)]
    change = "ΔLoss is the change in loss, as a share of the rival's excess over the ex-post best."
    notes = [change, STARS, COUNTS, _engine_note(summary, m4)]
    return Table(cells, ("Period",), _size(table), notes, m4_claims.on_selection(summary))


def table4(summary: pd.DataFrame, m4: M4) -> Table:
    table = Summary(summary, 1)
    times = {"seconds": "φ", "cv_seconds": "CV", "acv_seconds": "ACV"}
    cells = []
    for group in TOTALS:
        name = group[0].capitalize()
        for statistic, column in (("training_length", "m"), ("test_length", "n")):
            cells.append(table.cell(group, statistic, (name, "paper"), column, 3))
        for source in ("paper", "ours"):
            for model, label in MODELS.items():
                for statistic, column in times.items():
                    found = table.get(group, f"{model}_{statistic}")
                    seconds = found.value if found and source == "ours" else None
                    place = (name, source), (label, column)
                    cells.append(
                        Cell(*place, seconds, digits=5, kind="loss", quoted=True, note="a timing")
                    )
    notes = [
        "m is the mean training length, and n the test length, both from our data. Times are mean "
        "seconds a series: the paper's in R on its own hardware, and our CPU time in this run.",
        _engine_note(summary, m4),
    ]
    return Table(cells, ("Period", "Timed by"), _size(table), notes)


def table_engines(comparison: pd.DataFrame, engines: Engines) -> Table:
    found = {(r.rival, r.side, r.statistic): r for r in comparison.itertuples()}
    columns = {
        "incurred": ("Incurred sMAPE", 2),
        "fallbacks": ("Fallbacks", 0),
        "cv": ("MSE CV", 2),
        "acv": ("MSE ACV", 2),
        "change": ("ΔMSE %", 1),
    }
    cells, sizes = [], []
    for rival, (sample, names) in _RIVALS.items():
        sizes.append(getattr(found.get((rival, "gap", "ets_change")), "series", 0))
        for model, label in MODELS.items():
            sides = {"like_r": "like R", "rival": names[model], "gap": "difference"}
            for side, name in sides.items():
                place = sample, label, name
                for statistic in ("change",) if side == "gap" else columns:
                    column, digits = columns[statistic]
                    row = found.get((rival, side, f"{model}_{statistic}"))
                    value, marks = (row.value, stars(row.pvalue)) if row else (None, "")
                    cells.append(Cell(place, column, value, digits=digits, stars=marks))
                error = row.std_error if row else None
                cells.append(Cell(place, "s.e.", error, digits=1, bracketed=True))
    size = f"{sizes[0]:,} {engines.frequency} series, and a small sample of {sizes[1]:,}"
    notes = [
        STARS,
        "A difference is the other engine's ΔMSE less that under R's numbers, on the same series. "
        "The second sample is small because pmdarima is slow.",
    ]
    return Table(cells, ("Sample", "Model", "Engine"), size, notes)
