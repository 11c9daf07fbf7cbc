"""The paper's own values of our effects, from its tables."""

import math
from statistics import NormalDist, fmean

from outsample.studies.manifest import Tables

_SIZES = (1000, 2000, 6000)
#: The paper's dates hold 5,032 daily changes; these are the test parts.
_TEST_DAYS = {"π=1": 2516, "π=0.25": 1007}
_HKD = "HKD/USD"


def _at_5_per_cent(tables: Tables, name: str, *rows: str) -> float:
    """The mean over ``rows`` and the sample sizes."""
    table = tables(name)
    return fmean(table[f"T={size} / 0.05"][row] for size in _SIZES for row in rows)


def _simulated(tables: Tables) -> dict[str, float]:
    def both_splits(name: str, row: str) -> float:
        return _at_5_per_cent(tables, name, *(f"{row} / {split}" for split in _TEST_DAYS))

    effects = {
        "Ridge's size at 5%, mean of the designs": both_splits("table2", "GARCH(1,1) / Ridge")
    }
    for process in ("LOG(1)", "AR(4)-EXP(1)"):
        ridge, ap = (both_splits("table3", f"{process} / {test}") for test in ("Ridge", "AP"))
        effects[f"Ridge's gain in power at 5%, {process}"] = ridge - ap
    for design in ("Fast rates", "Decreasing sparsity", "Multicollinearity"):
        small, large = f"{design} / π=0.25", f"{design} / π=1"
        largest = tables("table1")["T=6000 / 0.05"][small]
        gain = _at_5_per_cent(tables, "table1", small) - _at_5_per_cent(tables, "table1", large)
        effects[f"Coverage at T=6000 and π=0.25, {design.lower()}"] = largest
        effects[f"Coverage at π=0.25 less π=1, {design.lower()}"] = gain
    return effects


def _daily(tables: Tables) -> dict[str, float]:
    pvalues = tables("table4")

    def score(test: str, split: str, pair: str) -> float:
        t_ratio = NormalDist().inv_cdf(1 - pvalues[pair][f"{split} / {test}"])
        return t_ratio / math.sqrt(_TEST_DAYS[split])

    effects = {
        "The Portmanteau test's least p-value for HKD": min(
            pvalues[_HKD][f"{split} / AP"] for split in _TEST_DAYS
        ),
        "Ridge's score t/√P for the other five rates at π=1": fmean(
            score("Ridge", "π=1", pair) for pair in pvalues.columns.drop(_HKD)
        ),
    }
    for test, split in (("Ridge", "π=1"), ("OLS", "π=0.25")):
        effects[f"{test}'s p-value for HKD at {split}"] = pvalues[_HKD][f"{split} / {test}"]
        effects[f"{test}'s score t/√P for HKD at {split}"] = score(test, split, _HKD)
    return effects


def effects(tables: Tables) -> dict[str, float]:
    return _simulated(tables) | _daily(tables)
