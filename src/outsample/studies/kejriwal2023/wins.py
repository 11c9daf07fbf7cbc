"""Tables 1 and 2: how often each method has the least mean squared error on FRED-MD."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
import pandas as pd

from outsample.reporting.claims import left_open, worst_case
from outsample.reporting.exhibit import Cell, Claim, Table
from outsample.reporting.sampling import rate_error, subset_error
from outsample.studies.kejriwal2023.labels import CLASSES, HORIZONS, KEY, LABELS, shortened, size_of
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


def win_claims(shares: pd.DataFrame, error: Callable[[float], float]) -> list[Claim]:
    """What section 8 says of Table 1, whose ``shares`` are by horizon, and by method and rival."""

    def above(statement: str, name: str, won: pd.DataFrame, bound: int, **marks: Any) -> Claim:
        values = won.to_numpy().ravel()
        errors = 100 * np.array([error(value) for value in values])
        least = worst_case(name, 100 * values, errors, "above", bound, digits=1)
        return Claim.from_effects(statement, least, fitted=True, **marks)

    def ranks(statement: str, method: str, *ahead: str) -> Claim:
        rest = best.drop(columns=[method, *ahead])
        leads = 100 * rest.rsub(best[method], axis=0)
        errors = 100 * rest.map(error).add(best[method].map(error), axis=0)
        least = worst_case("Least lead, points", leads, errors, "above", 0, digits=1)
        return Claim.from_effects(statement, least, fitted=True)

    def pairs(methods: Sequence[str], rivals: Sequence[str]) -> pd.DataFrame:
        return shares[list(zip(methods, rivals, strict=True))]

    best = cast(pd.DataFrame, shares.xs("All", axis=1, level=1))
    general, others = ("MGA", "CGA", "AGA"), [name for name in LABELS.values() if name != "AGA"]
    over_selection, least = pairs(general, ("MS", "CVhS", "APES")), "Least share of series, %"
    outright = (best["AGA"] > best[others].max(axis=1)).sum()
    return [
        above(
            "On FRED-MD, APE general averaging (AGA) beats each other method for most series, at "
            "every horizon.",
            "Series on which AGA beats its closest rival, %",
            pairs(["AGA"] * len(others), others),
            50,
            headline=True,
            caveat="The paper also has AGA best of all most often, at every horizon; in this run "
            f"it is at {outright} of {len(best)}.",
        ),
        above(
            "On FRED-MD, averaging over the unit root and the lags beats averaging over the lags "
            "alone, at every horizon.",
            "Series on which general beats partial averaging, at worst, %",
            pairs(general, ("MPA", "CPA", "APA")),
            50,
            headline=True,
        ),
        above(
            "At each horizon, general averaging beats selection for most series.",
            least,
            over_selection,
            50,
        ),
        above(
            "By Mallows and CV it does so for over 90% of the series.",
            least,
            over_selection.iloc[:, :2],
            90,
        ),
        ranks("At each horizon, AGA is the best method for the most series.", "AGA"),
        ranks("At each horizon, APES is best more often than any method but AGA.", "APES", "AGA"),
        above(
            "At each horizon, AGA or APES is best for most series.",
            least,
            (best["AGA"] + best["APES"]).to_frame(),
            50,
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
    notes = [KEY]
    if panel.unsampled:
        notes.append("The core series and a sample of the rest, weighted to stand for all.")
    obstacle = note or "other horizons than the paper's" * (rolling.horizons != HORIZONS)
    claims = [left_open(c, obstacle) for c in win_claims(pd.DataFrame(shares), panel.error)]
    return Table(cells, ("Horizon", "Method"), panel.size, notes, claims)


def group_claims(counts: pd.DataFrame) -> list[Claim]:
    """What section 8 says of Table 2, whose ``counts`` of horizons are by group and class."""

    def claim(statement: str, holds: bool, **groups: pd.Series) -> Claim:
        evidence = " ".join(
            f"{what.capitalize()}: {', '.join(map(str, found.index[found])) or 'none'}."
            for what, found in groups.items()
        )
        return Claim(statement, "holds" if holds else "fails", evidence, fitted=True)

    not_averaging = counts["AVE"] <= counts["SEL"]
    general = (counts["GA"] >= 3) & (counts["PA"] == 0)
    not_ape = counts["APE"] <= counts[["M", "CVh"]].max(axis=1)
    by_cv = counts["CVh"] > counts[["M", "APE"]].max(axis=1)
    return [
        claim(
            "Averaging wins more horizons than selection in every group but housing (3).",
            list(counts.index[not_averaging]) == [3],
            exceptions=not_averaging,
        ),
        claim(
            "General averaging wins three or four horizons, and partial none, in five groups.",
            general.sum() == 5,
            groups=general,
        ),
        claim(
            "APE wins the most horizons in every group but money (5), where cross-validation does.",
            list(counts.index[not_ape]) == list(counts.index[by_cv]) == [5],
            exceptions=not_ape,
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
    claims = [left_open(claim, note) for claim in group_claims(counts)]
    return Table(cells, ("",), panel.size, notes, claims)
