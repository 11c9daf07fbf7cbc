"""Tables 1 and 2: how often each method has the least mean squared error on FRED-MD."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import cast

import numpy as np
import pandas as pd

from outsample.reporting.claims import judge, worst_case
from outsample.reporting.exhibit import Cell, Claim, Effect, Table
from outsample.reporting.sampling import rate_error, subset_error
from outsample.studies.kejriwal2023.labels import (
    CLASSES,
    HORIZONS,
    KEY,
    LABELS,
    UNRECOVERED,
    shortened,
    size_of,
)
from outsample.studies.kejriwal2023.settings import Rolling

_CONTESTS = {
    "GA ≻ PA": "GA",
    "PA ≻ GA": "PA",
    "AVE ≻ SEL": "AVE",
    "SEL ≻ AVE": "SEL",
    "M ≻ (CVh, APE)": "M",
    "CVh ≻ (APE, M)": "CVh",
    "APE ≻ (M, CVh)": "APE",
}


@dataclass(frozen=True)
class Panel:
    """The MSFE by horizon, group and series, with a column for each method.

    A sampled series stands for ``weight`` series, and a core series for itself.
    """

    msfe: pd.DataFrame
    weight: pd.Series
    sampled: int
    unsampled: int
    size: str

    @classmethod
    def of(cls, core: pd.DataFrame, others: pd.DataFrame, rolling: Rolling) -> "Panel":
        rows = pd.concat([core.assign(weight=1.0), others])
        wide = rows.pivot(index=["horizon", "group", "name"], columns="method", values="msfe")
        weight = rows.groupby(["horizon", "group", "name"])["weight"].first()
        sample = others.drop_duplicates("name")["weight"]
        unsampled = round(sample.sum()) - len(sample)
        size = size_of(rows, rolling, of=rows["name"].nunique() + unsampled)
        return cls(wide[list(LABELS)].rename(columns=LABELS), weight, len(sample), unsampled, size)

    def beats(self, method: str, rival: str) -> pd.Series:
        """By horizon, the share of series where ``method`` beats ``rival``, which may be "All"."""
        rivals = self.msfe.drop(columns=method).min(axis=1) if rival == "All" else self.msfe[rival]
        won = self.weight * (self.msfe[method] < rivals)
        return won.groupby("horizon").sum() / self.weight.groupby("horizon").sum()

    def error(self, share: float) -> float:
        """The sampling error of a share, as for a simple random sample without replacement."""
        everything = self.sampled + self.unsampled
        return subset_error(rate_error(share, self.sampled), self.sampled, everything)


def win_claims(
    shares: pd.DataFrame, error: Callable[[float], float], obstacle: str = ""
) -> list[Claim]:
    """What section 8 says of Table 1, whose ``shares`` are by horizon, and by method and rival."""

    def least_share(
        won: pd.DataFrame, bound: int, name: str = "Least share of series, %"
    ) -> Effect:
        values = won.to_numpy().ravel()
        errors = 100 * np.array([error(value) for value in values])
        return worst_case(name, 100 * values, errors, "above", bound, digits=1)

    def least_lead(method: str, *ahead: str) -> Effect:
        rest = best.drop(columns=[method, *ahead])
        leads = 100 * rest.rsub(best[method], axis=0)
        errors = 100 * rest.map(error).add(best[method].map(error), axis=0)
        return worst_case("Least lead, points", leads, errors, "above", 0, digits=1)

    def pairs(methods: Sequence[str], rivals: Sequence[str]) -> pd.DataFrame:
        return shares[list(zip(methods, rivals, strict=True))]

    best = cast(pd.DataFrame, shares.xs("All", axis=1, level=1))
    general, others = ("MGA", "CGA", "AGA"), [name for name in LABELS.values() if name != "AGA"]
    over_selection = pairs(general, ("MS", "CVhS", "APES"))
    outright = (best["AGA"] > best[others].max(axis=1)).sum()
    claim = partial(
        judge, where="Section 8, Table 1", obstacle=obstacle, unrecovered=UNRECOVERED, fitted=True
    )
    return [
        claim(
            "On FRED-MD, APE general averaging (AGA) beats each other method for most series, at "
            "every horizon.",
            least_share(
                pairs(["AGA"] * len(others), others),
                50,
                "Series on which AGA beats its closest rival, %",
            ),
            key="AGA wins",
            headline=True,
            caveat="The paper also has AGA best of all most often, at every horizon; in this run "
            f"it is at {outright} of {len(best)}.",
        ),
        claim(
            "On FRED-MD, averaging over the unit root and the lags beats averaging over the lags "
            "alone, at every horizon.",
            least_share(
                pairs(general, ("MPA", "CPA", "APA")),
                50,
                "Series on which general beats partial averaging, at worst, %",
            ),
            key="general beats partial",
            headline=True,
        ),
        claim(
            "At each horizon, general averaging beats selection for most series.",
            least_share(over_selection, 50),
        ),
        claim(
            "By Mallows's criterion and by cross-validation, general averaging beats selection for "
            "over 90% of the series.",
            least_share(over_selection.iloc[:, :2], 90),
        ),
        claim(
            "At each horizon, AGA is the best method for the most series.",
            least_lead("AGA"),
            key="rank",
        ),
        claim(
            "At each horizon, APES is best more often than any method but AGA.",
            least_lead("APES", "AGA"),
            key="rank",
        ),
        claim(
            "At each horizon, AGA or APES is best for most series.",
            least_share((best["AGA"] + best["APES"]).to_frame(), 50),
            key="rank",
        ),
    ]


def table1(core: pd.DataFrame, others: pd.DataFrame, rolling: Rolling) -> Table:
    panel, note = Panel.of(core, others, rolling), shortened(rolling)
    methods = list(LABELS.values())
    shares = {(a, b): panel.beats(a, b) for a in methods for b in (*methods, "All")}
    cells = [
        Cell(
            (f"h={horizon}", method),
            rival,
            100 * share[horizon],
            digits=1,
            kind="percentage",
            fitted=True,
            std_error=100 * panel.error(share[horizon]) * (method != rival),
            bold=rival == "All"
            and share[horizon] == max(shares[m, rival][horizon] for m in methods),
            comparable=not note,
            note=note,
        )
        for horizon in rolling.horizons
        for (method, rival), share in shares.items()
    ]
    notes = ["Bold marks the method that is best of all for the most series.", KEY]
    if panel.unsampled:
        notes.append("The core series and a sample of the rest, weighted to stand for all.")
    obstacle = note or ("" if rolling.horizons == HORIZONS else "other horizons than the paper's")
    claims = win_claims(pd.DataFrame(shares), panel.error, obstacle)
    return Table(cells, ("Horizon", "Method"), panel.size, notes, claims)


def group_claims(counts: pd.DataFrame, obstacle: str = "") -> list[Claim]:
    """What section 8 says of Table 2, whose ``counts`` of horizons are by group and class."""

    def groups(true: pd.Series) -> str:
        names = [f"group {group}" for group in true.index[true]]
        return ", ".join(names) or "no group"

    averaging = counts["AVE"] > counts["SEL"]
    general = (counts["GA"] >= 3) & (counts["PA"] == 0)
    ape = counts["APE"] > counts[["M", "CVh"]].max(axis=1)
    claim = partial(
        judge,
        where="Section 8, Table 2",
        key="groups",
        obstacle=obstacle,
        unrecovered=UNRECOVERED,
        fitted=True,
    )
    return [
        claim(
            "In every group other than housing (3), averaging wins more horizons than selection.",
            averaging.drop(3, errors="ignore").all(),
            evidence=f"It does in {groups(averaging)}.",
        ),
        claim(
            "General averaging wins three or four horizons, and partial none, in five groups.",
            general.sum() >= 5,
            evidence=f"It does in {groups(general)}.",
        ),
        claim(
            "In every group other than money (5), APE wins more horizons than either other "
            "criterion.",
            ape.drop(5, errors="ignore").all(),
            evidence=f"It does not in {groups(~ape)}.",
        ),
    ]


def table2(core: pd.DataFrame, others: pd.DataFrame, rolling: Rolling) -> Table:
    panel = Panel.of(core, others, rolling)
    note = shortened(rolling) or ("a sample of each group" if panel.unsampled else "")
    best = panel.msfe.eq(panel.msfe.min(axis=1), axis=0).mul(panel.weight, axis=0)
    wins = best.groupby(["horizon", "group"]).sum()
    winners = pd.Series(
        [list(row.index[np.isclose(row, row.max())]) for _, row in wins.iterrows()], wins.index
    )
    won = pd.DataFrame({name: winners.map(members.issuperset) for name, members in CLASSES.items()})
    counts = won.groupby("group").sum()
    entries = [(f"h={h}", group, ", ".join(names)) for (h, group), names in winners.items()]
    entries += [
        (contest, group, count)
        for contest, winner in _CONTESTS.items()
        for group, count in counts[winner].items()
    ]
    cells = [
        Cell(
            row,
            f"Group {group}",
            value,
            digits=0,
            kind="count",
            comparable=not note,
            fitted=True,
            note=note,
        )
        for row, group, value in entries
    ]
    notes = [
        "Groups: 1 output and income, 2 labour, 3 housing, 4 consumption and orders, 5 money and "
        "credit, 6 interest and exchange rates, 7 prices, 8 stocks.",
        "A ≻ B counts the horizons at which all of a group's winners belong to class A.",
        KEY,
    ]
    return Table(cells, ("",), panel.size, notes, group_claims(counts, note))
