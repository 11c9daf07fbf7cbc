"""Tables 1 to 3, and the sensitivity of Tables 2 and 3 to what the paper leaves open."""

import dataclasses
import math

import pandas as pd

from outsample.reporting.exhibit import Cell, Table
from outsample.reporting.sampling import rate_cell, rate_error
from outsample.studies.escanciano2024.labels import (
    LEVELS,
    PAPER_REPLICATIONS,
    other_regressors,
    replications,
    size_label,
    split_label,
)
from outsample.studies.escanciano2024.processes import ALTERNATIVES, NULL
from outsample.studies.escanciano2024.settings import Learners
from outsample.studies.escanciano2024.simulation_claims import (
    coverage_claims,
    covers,
    has_nominal_size,
    power_claims,
)

_TESTS = ("OLS", "Ridge", "AP")
_HEADERS = ("Process", "Test", "Split")
_COLUMNS = "Under each sample size T are the nominal levels. AP is the automatic Portmanteau test."
_OPEN = "the paper leaves this test's details open; see the sensitivity table"


def table1(lasso: pd.DataFrame) -> Table:
    """How often mean loss ± z·sd/√P covers the true risk, which is 1."""
    count = replications(lasso, "design")
    cells = [
        rate_cell(
            (design, split_label(share)),
            (f"T={size}", f"{level:g}"),
            covers(cell, level).mean(),
            count,
            PAPER_REPLICATIONS,
            fitted=True,
        )
        for (design, size, share), cell in lasso.groupby(
            ["design", "size", "test_share"], sort=False
        )
        for level in LEVELS
    ]
    note = "Under each sample size T is one minus the intervals' nominal coverage."
    return Table(cells, ("Design", "Split"), size_label(count), [note], coverage_claims(lasso))


def table2(
    learners: pd.DataFrame, portmanteau: pd.DataFrame, design: Learners | None = None
) -> Table:
    """Rejection rates under the null."""
    draws = pd.concat([learners, portmanteau], ignore_index=True)
    draws = draws[draws["process"] == NULL]
    claims = [
        has_nominal_size(test, draws[draws["test"] == test], other_regressors(design))
        for test in ("OLS", "Ridge")
    ]
    cells = _rejection_cells(draws, (NULL,), note="")
    return Table(cells, _HEADERS, _sizes(learners, portmanteau), [_COLUMNS], claims)


def table3(
    learners: pd.DataFrame, portmanteau: pd.DataFrame, design: Learners | None = None
) -> Table:
    """Rejection rates under the five alternatives."""
    draws = pd.concat([learners, portmanteau], ignore_index=True)
    claims = power_claims(draws, other_regressors(design))
    notes = [
        _COLUMNS,
        "LOG(1) and AR(4)-EXP(1) have non-zero means, which OLS and Ridge detect unless the series "
        "is demeaned. The sensitivity table shows both.",
    ]
    cells = _rejection_cells(draws, ALTERNATIVES, note=_OPEN)
    return Table(cells, _HEADERS, _sizes(learners, portmanteau), notes, claims)


def table_sensitivity(readings: pd.DataFrame) -> Table:
    """Rejection rates at 5% under each reading of the test."""
    count = replications(readings, "reading", "process", "test")
    rates = (readings["pvalue"] < 0.05).groupby(
        [readings["test"], readings["reading"], readings["process"]], sort=False
    )
    cells = [
        Cell(
            (test, reading), process, rate, digits=2, kind="rate", std_error=rate_error(rate, count)
        )
        for test in ("OLS", "Ridge")
        for (reading, process), rate in rates.mean()[test].items()
    ]
    first = readings.iloc[0]
    notes = [
        f"T={first['size']} and {split_label(first['test_share'])}. {NULL} is the null. Standard "
        f"errors are at most {0.5 / math.sqrt(count):.3f}.",
        "Each reading changes only what it names, and all see the same shocks, which are not "
        "those of Tables 2 and 3.",
    ]
    return Table(cells, ("Test", "Reading"), f"{count:,} replications", notes)


def _sizes(learners: pd.DataFrame, portmanteau: pd.DataFrame) -> str:
    slow, fast = (replications(draws, "process", "test") for draws in (learners, portmanteau))
    return size_label(slow) + ("" if fast == slow else f"; {fast:,} for AP")


def _rejection_cells(draws: pd.DataFrame, processes: tuple[str, ...], note: str) -> list[Cell]:
    cells = []
    for process in processes:
        groups = draws[draws["process"] == process].groupby("test")
        for test in _TESTS:
            by_cell = groups.get_group(test).groupby(["size", "test_share"], sort=False)["pvalue"]
            for (size, share), pvalues in by_cell:
                for level in LEVELS:
                    cell = rate_cell(
                        (process, test, split_label(share)),
                        (f"T={size}", f"{level:g}"),
                        (pvalues < level).mean(),
                        len(pvalues),
                        PAPER_REPLICATIONS,
                    )
                    cells.append(cell if test == "AP" else dataclasses.replace(cell, note=note))
    return cells
