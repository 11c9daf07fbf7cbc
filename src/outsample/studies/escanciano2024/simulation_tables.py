"""Tables 1 to 3, and the sensitivity of Tables 2 and 3 to what the paper leaves open."""

import dataclasses
import math
from statistics import NormalDist

import pandas as pd

from outsample.reporting.errors import rate_cell, rate_error
from outsample.reporting.exhibit import Cell, Claim, Table
from outsample.studies.escanciano2024.labels import (
    LEVELS,
    PAPER_REPLICATIONS,
    replications,
    size_label,
    split_label,
)
from outsample.studies.escanciano2024.processes import ALTERNATIVES, NULL

_TESTS = ("OLS", "Ridge", "AP")
_HEADERS = ("Process", "Test", "Split")
_COLUMNS = "Under each sample size T are the nominal levels. AP is the automatic Portmanteau test."
_OPEN = "the paper leaves this test's details open; see the sensitivity table"


def table1(lasso: pd.DataFrame) -> Table:
    """How often mean loss ± z·sd/√P covers the true risk, which is 1."""
    count = replications(lasso, "design")
    lasso = lasso.assign(distance=lasso["delta"].abs() / lasso["loss_deviation"])
    cells = [
        rate_cell(
            (design, split_label(share)),
            (f"T={size}", f"{level:g}"),
            (cell["distance"] <= _critical_value(level)).mean(),
            count,
            PAPER_REPLICATIONS,
        )
        for (design, size, share), cell in lasso.groupby(
            ["design", "size", "test_share"], sort=False
        )
        for level in LEVELS
    ]
    lasso = lasso.assign(event=lasso["distance"] <= _critical_value(0.05))
    small = lasso[lasso["test_share"] == lasso["test_share"].min()]
    large = lasso[lasso["test_share"] == lasso["test_share"].max()]
    longest = small[small["size"] == small["size"].max()]
    is_fast = longest["design"] == "Fast rates"
    claims = [
        _more_often("A smaller test share improves coverage.", small, large, "95% coverage"),
        _more_often(
            "In the largest sample, coverage is better under fast rates than in the other designs.",
            longest[is_fast],
            longest[~is_fast],
            "95% coverage at the smaller test share",
        ),
    ]
    note = "Under each sample size T is one minus the intervals' nominal coverage."
    return Table(cells, ("Design", "Split"), size_label(count), [note], claims)


def table2(learners: pd.DataFrame, portmanteau: pd.DataFrame) -> Table:
    """Rejection rates under the null."""
    draws = pd.concat([learners, portmanteau], ignore_index=True)
    draws = draws[draws["process"] == NULL]
    claims = [_has_nominal_size(test, draws[draws["test"] == test]) for test in ("OLS", "Ridge")]
    cells = _rejection_cells(draws, (NULL,), note="")
    return Table(cells, _HEADERS, _sizes(learners, portmanteau), [_COLUMNS], claims)


def table3(learners: pd.DataFrame, portmanteau: pd.DataFrame) -> Table:
    """Rejection rates under the five alternatives."""
    draws = pd.concat([learners, portmanteau], ignore_index=True)
    draws = draws.assign(event=draws["pvalue"] < 0.05)
    ols, ridge, ap = (draws[draws["test"] == test] for test in _TESTS)
    correlated, nonlinear = ALTERNATIVES[:2], ALTERNATIVES[3:]

    def compare(statement: str, more: pd.DataFrame, less: pd.DataFrame, *processes: str) -> Claim:
        more, less = (side[side["process"].isin(processes)] for side in (more, less))
        return _more_often(statement, more, less, "power at 5%")

    claims = [
        *(
            compare(f"Ridge has more power than OLS against {p}.", ridge, ols, p)
            for p in correlated
        ),
        compare("AP beats Ridge against the two autocorrelated processes.", ap, ridge, *correlated),
        compare("Ridge beats AP against LOG(1) and AR(4)-EXP(1).", ridge, ap, *nonlinear),
        compare(
            "Ridge has more power with the larger test share.",
            ridge[ridge["test_share"] == ridge["test_share"].max()],
            ridge[ridge["test_share"] == ridge["test_share"].min()],
            *ALTERNATIVES,
        ),
    ]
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
        Cell((test, reading), process, rate, digits=2, std_error=rate_error(rate, count))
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


def _critical_value(level: float) -> float:
    return NormalDist().inv_cdf(1 - level / 2)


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


def _has_nominal_size(test: str, draws: pd.DataFrame) -> Claim:
    count = replications(draws)
    largest = max(
        abs((pvalues < level).mean() - level) / math.sqrt(level * (1 - level) / count)
        for _, pvalues in draws.groupby(["size", "test_share"])["pvalue"]
        for level in LEVELS
    )
    statement = f"The {test} test has its nominal size."
    evidence = f"The rate furthest from its level is {largest:.1f} standard errors away."
    if count * min(LEVELS) < 5:
        return Claim(statement, "inconclusive", f"{count} replications are too few. {evidence}")
    return Claim(statement, "holds" if largest <= 3 else "fails", evidence)


def _more_often(statement: str, more: pd.DataFrame, less: pd.DataFrame, measure: str) -> Claim:
    """Claim that ``event`` is more frequent in ``more``, on average over the cells of each side."""

    def average(draws: pd.DataFrame) -> tuple[float, float]:
        # Cells may share their series, so the error comes from each replication's average.
        cell = [name for name in ("design", "process", "size", "test_share") if name in draws]
        each = draws["event"].groupby(draws.groupby(cell).cumcount()).mean()
        return each.mean(), max(each.sem(), 1 / len(draws))

    (high, high_error), (low, low_error) = average(more), average(less)
    evidence = f"Average {measure}: {high:.3f} against {low:.3f}."
    return Claim.from_margin(statement, high - low, math.hypot(high_error, low_error), evidence)
