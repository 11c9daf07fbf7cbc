"""Tables 2-6, and the comparison of engines."""

import dataclasses
from typing import Any

import pandas as pd

from outsample.datasets.m4 import FREQUENCIES
from outsample.reporting.exhibit import Cell, Claim, Label, Table
from outsample.studies.stanek2023.settings import M4, Engines

Group = tuple[str, str, str]

MODELS = {"ets": "ETS", "arima": "autoARIMA"}
TOTALS: list[Group] = [(frequency, "", "") for frequency in (*FREQUENCIES, "all")]
ALL = TOTALS[-1]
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


def _stars(pvalue: float) -> str:
    return "*" * sum(bool(pvalue < level) for level in (0.05, 0.01, 0.001))


class Summary:
    """Looks statistics up, and dresses them as cells."""

    def __init__(self, summary: pd.DataFrame, horizon: int) -> None:
        rows = summary[summary["horizon"].isin((0, horizon))].itertuples()
        self.rows = {((r.frequency, r.trending, r.seasonal), r.statistic): r for r in rows}

    def get(self, group: Group, statistic: str) -> Any:
        return self.rows.get((group, statistic))

    def run(self, group: Group) -> int:
        found = self.get(group, "ets_cv")
        return found.series if found else 0

    def cell(self, group: Group, statistic: str, row: Label, column: Label, digits: int) -> Cell:
        data = None if group == ALL else (f"m4_{group[0]}",)
        found = self.get(group, statistic)
        if found is None:
            return Cell(row, column, None, data=(), note="no such series was run")
        obstacle = ""
        if not found.whole and statistic.endswith("_error"):
            obstacle = "the standard error of a smaller sample"
        elif not found.whole and found.horizon == 0 and found.std_error < 1e-9 * found.value:
            obstacle = "known for M4, not measured on a subset"
        elif not found.whole and found.series < 2:
            obstacle = "too few series in the sample for a standard error"
        elif group == ALL and not all(map(self.run, TOTALS)):
            obstacle = "not all frequencies were run"
        return Cell(
            row,
            column,
            found.value,
            digits=digits,
            std_error=found.std_error,
            paper_std_error=found.paper_std_error,
            stars=_stars(found.pvalue) if statistic.endswith("_change") else "",
            bracketed=statistic.endswith("_error"),
            data=data,
            comparable=not obstacle,
            note=obstacle,
        )

    def block(self, group: Group, row: tuple[str, ...], columns: dict[str, Any]) -> list[Cell]:
        """A group's counts, its statistics, and below them their standard errors."""
        cells = [
            self.cell(group, "count", row, "N", 0),
            Cell(row, "Run", self.run(group), digits=0),
        ]
        for statistic, (column, digits) in columns.items():
            cells.append(self.cell(group, statistic, row, column, digits))
        for statistic, (column, digits) in columns.items():
            if not statistic.endswith("_change"):
                cells.append(self.cell(group, f"{statistic}_error", (*row, "s.e."), column, digits))
        return cells

    def size(self) -> str:
        runs = ", ".join(f"{self.run(group):,} {group[0]}" for group in TOTALS[:-1])
        return f"{self.run(ALL):,} of the paper's 100,000 series ({runs})"

    def fall(self, statement: str, statistic: str, at_least: float = 0.0) -> Claim:
        """The claim that a percentage change over all series is a fall of ``at_least``."""
        found = self.get(ALL, statistic)
        if found is None:
            return Claim(statement, "inconclusive", "No series was run.")
        evidence = f"The change is {found.value:.1f}%, with standard error {found.std_error:.1f}."
        if not all(map(self.run, TOTALS)):
            return Claim(statement, "inconclusive", f"Not all frequencies were run. {evidence}")
        return Claim.from_margin(statement, -found.value - at_least, found.std_error, evidence)


def _engine_note(summary: pd.DataFrame, m4: M4) -> str:
    table = Summary(summary, 1)
    fits, ets, arima = (
        getattr(table.get(ALL, name), "value", 0)
        for name in ("fits", "ets_fallbacks", "arima_fallbacks")
    )
    return (
        f"Engines: {m4.ets} and {m4.arima}, where the paper used R's. Of {fits:,.0f} fits of each "
        f"model, {ets:,.0f} (ETS) and {arima:,.0f} (ARIMA) fell back to the naive forecast."
    )


def _precision_table(summary: pd.DataFrame, m4: M4, horizon: int, gain: float) -> Table:
    table = Summary(summary, horizon)
    names = {"cv": ("MSE CV", 2), "acv": ("MSE ACV", 2), "change": ("ΔMSE %", 1)}
    columns = {
        f"{model}_{statistic}": ((label, name), digits)
        for model, label in MODELS.items()
        for statistic, (name, digits) in names.items()
    }
    cells = [
        cell
        for group in (*GROUPS, ALL)
        for cell in table.block(group, (group[0].capitalize(), *group[1:]), columns)
    ]
    by = f" by more than {gain:.0f}%" if gain else ""
    claims = [
        table.fall(
            f"For {label}, optimal weights lower the MSE over all series{by}.", f"{m}_change", gain
        )
        for m, label in MODELS.items()
    ]
    notes = [STARS, COUNTS, _engine_note(summary, m4)]
    return Table(cells, ("Period", "Trending", "Seasonal"), table.size(), notes, claims)


def table2(summary: pd.DataFrame, m4: M4) -> Table:
    table = _precision_table(summary, m4, horizon=1, gain=10)
    trending, seasonal, both = (
        Summary(summary, 1).get(ALL, name) for name in ("trending", "seasonal", "both")
    )
    claim = Claim.from_margin(
        "Most of the series have a trend, so the estimator's assumption of stationarity fails.",
        trending.value - 0.5,
        trending.std_error,
        f"{trending.value:.0%} trend, {seasonal.value:.0%} are seasonal, {both.value:.0%} both.",
    )
    return dataclasses.replace(table, claims=[*table.claims, claim])


def table5(summary: pd.DataFrame, m4: M4) -> Table:
    return _precision_table(summary, m4, horizon=3, gain=0)


def table6(summary: pd.DataFrame, m4: M4) -> Table:
    return _precision_table(summary, m4, horizon=6, gain=0)


def table3(summary: pd.DataFrame, m4: M4) -> Table:
    table = Summary(summary, 1)
    columns = {"best_loss": (("Ex post", "Loss"), 3)}
    for criterion in ("aic", "cv", "acv"):
        columns[f"{criterion}_hit"] = ((criterion.upper(), "P(best)"), 3)
        columns[f"{criterion}_loss"] = ((criterion.upper(), "Loss"), 3)
    columns |= {f"{r}_change": (("ΔLoss %", f"{r.upper()} vs ACV"), 1) for r in ("aic", "cv")}
    cells = [c for group in TOTALS for c in table.block(group, (group[0].capitalize(),), columns)]
    claims = [
        table.fall(f"Selecting by ACV incurs less loss than by {rival.upper()}.", f"{rival}_change")
        for rival in ("aic", "cv")
    ]
    change = "ΔLoss is the change in loss, as a share of the rival's excess over the ex-post best."
    notes = [change, STARS, COUNTS, _engine_note(summary, m4)]
    return Table(cells, ("Period",), table.size(), notes, claims)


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
                    cells.append(Cell(*place, seconds, digits=5, quoted=True, note="a timing"))
    notes = [
        "m is the mean training length, and n the test length, both from our data. Times are mean "
        "seconds a series: the paper's in R on its own hardware, and our CPU time in this run.",
        _engine_note(summary, m4),
    ]
    return Table(cells, ("Period", "Timed by"), table.size(), notes)


def table_engines(comparison: pd.DataFrame, engines: Engines) -> Table:
    found = {(r.engines, r.statistic): r for r in comparison.itertuples()}
    peers = {"ets": "statsmodels", "arima": "pmdarima"}
    columns = {
        "incurred": ("Incurred sMAPE", 2),
        "fallbacks": ("Fallbacks", 0),
        "cv": ("MSE CV", 2),
        "acv": ("MSE ACV", 2),
        "change": ("ΔMSE %", 1),
    }
    cells = []
    for model, label in MODELS.items():
        for side, name in {
            "ours": "outsample",
            "theirs": peers[model],
            "gap": "difference",
        }.items():
            for statistic in ("change",) if side == "gap" else columns:
                (column, digits), row = (
                    columns[statistic],
                    found.get((side, f"{model}_{statistic}")),
                )
                value, stars = (row.value, _stars(row.pvalue)) if row else (None, "")
                cells.append(Cell((label, name), column, value, digits=digits, stars=stars))
            error = row.std_error if row else None
            cells.append(Cell((label, name), "s.e.", error, digits=1, bracketed=True))
    size = f"{comparison['series'].max() if len(comparison) else 0} {engines.frequency} series"
    notes = [
        STARS,
        "The sample is small because pmdarima is slow, so each ΔMSE is imprecise. The difference, "
        "ours less the peer's on the same series, shows what the implementation changes.",
    ]
    return Table(cells, ("Model", "Engine"), size, notes)
