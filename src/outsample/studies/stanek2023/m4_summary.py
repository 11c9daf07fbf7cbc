"""Looks up the M4 statistics, and says which of them can be compared with the paper's."""

import math
from typing import Any

import pandas as pd

from outsample.datasets.m4 import FREQUENCIES
from outsample.reporting.exhibit import Cell, Kind, Label
from outsample.studies.stanek2023.choices import COMPLETE
from outsample.studies.stanek2023.m4_tests import Group

MODELS = {"ets": "ETS", "arima": "autoARIMA"}
ALL: Group = ("all", "", "")

# A few series carry most of the squared errors. A small subset misses them or is ruled by one, and
# its standard error shows neither. From these sizes on, three errors miss the value of all yearly
# series in at most 5% of subsets; benchmarks/m4_study.py measures that.
LEAST_SUBSET = {"MSE": 2000, "change": 400, "mean": 100}

_KINDS: dict[str, Kind] = {"change": "per cent change", "hit": "rate", "count": "count"}


def stars(pvalue: float) -> str:
    return "*" * sum(bool(pvalue < level) for level in (0.05, 0.01, 0.001))


def frequencies(group: Group) -> tuple[str, ...]:
    return {"all": tuple(FREQUENCIES), "complete": COMPLETE}.get(group[0], group[:1])


def data_sets(group: Group) -> tuple[str, ...]:
    return tuple(f"m4_{frequency}" for frequency in frequencies(group))


def is_fitted(group: Group, statistic: str) -> bool:
    """Whether it rests on a reading that was chosen by its fit; see the manifest."""
    return any(group[1:]) or statistic.startswith(("aic_", "training_length"))


class Summary:
    """The statistics at one horizon."""

    def __init__(self, summary: pd.DataFrame, horizon: int) -> None:
        rows = summary[summary["horizon"].isin((0, horizon))].itertuples()
        self.rows = {((r.frequency, r.trending, r.seasonal), r.statistic): r for r in rows}

    def get(self, group: Group, statistic: str) -> Any:
        return self.rows.get((group, statistic))

    def run(self, group: Group) -> int:
        found = self.get(group, "ets_cv")
        return found.series if found else 0

    def data_are_a_subset(self, group: Group) -> bool:
        counts = (self.get((frequency, "", ""), "count") for frequency in frequencies(group))
        return any(count and count.subset_size < math.inf for count in counts)

    def obstacle(self, group: Group, statistic: str) -> str:
        """Why this is no estimate, with a known error, of the paper's number; or nothing."""
        found, ending = self.get(group, statistic), statistic.rsplit("_", 1)[-1]
        if found is None:
            return "a run without such series"
        if len(parts := frequencies(group)) > 1 and not all(self.run((f, "", "")) for f in parts):
            return "a run without some frequencies"
        if found.subset_size == math.inf:
            return ""
        if ending == "error":
            return "the standard error of a smaller sample"
        if found.horizon == 0 and found.subset_error < 1e-9 * found.value:
            return "known for M4, not measured on a subset"
        what = {"cv": "MSE", "acv": "MSE", "change": "change"}.get(ending, "mean")
        if found.subset_size < LEAST_SUBSET[what]:
            return (
                f"a subset worth {found.subset_size:,.0f} series, where this {what} needs "
                f"{LEAST_SUBSET[what]:,} for a reliable standard error"
            )
        return ""

    def cell(self, group: Group, statistic: str, row: Label, column: Label, digits: int) -> Cell:
        found, obstacle = self.get(group, statistic), self.obstacle(group, statistic)
        ending = statistic.rsplit("_", 1)[-1]
        return Cell(
            row,
            column,
            found.value if found else None,
            digits=digits,
            kind=_KINDS.get(ending, "loss"),
            std_error=found.subset_error if found else 0.0,
            stars=stars(found.pvalue) if found and ending == "change" else "",
            bracketed=ending == "error",
            data=data_sets(group) if found else (),
            comparable=not obstacle,
            fitted=is_fitted(group, statistic),
            note=obstacle,
        )
