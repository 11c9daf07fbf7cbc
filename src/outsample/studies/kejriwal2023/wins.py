"""Tables 1 and 2: how often each method has the least mean squared error on FRED-MD."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from outsample.reporting.errors import rate_error
from outsample.reporting.exhibit import Cell, Claim, Table
from outsample.studies.kejriwal2023.labels import CLASSES, KEY, LABELS, shortened, size_of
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
        left_out = self.unsampled / (self.sampled + self.unsampled)
        return rate_error(share, self.sampled) * math.sqrt(left_out)


def _win_claims(panel: Panel) -> list[Claim]:
    def above(statement: str, shares: list[pd.Series], bound: float = 0.5) -> Claim:
        least = float(pd.concat(shares).min())
        evidence = f"The least share is {least:.1%}."
        return Claim.from_margin(statement, least - bound, panel.error(bound), evidence)

    def ranks(statement: str, method: str, *ahead: str) -> Claim:
        rest = best.drop(columns=[method, *ahead]).max(axis=1)
        lead = float((best[method] - rest).min())
        error = math.hypot(panel.error(best[method].mean()), panel.error(rest.mean()))
        evidence = f"Its least lead over the next method is {100 * lead:+.1f} percentage points."
        return Claim.from_margin(statement, lead, error, evidence)

    best = pd.DataFrame({method: panel.beats(method, "All") for method in LABELS.values()})
    over_selection = list(map(panel.beats, ("MGA", "CGA", "AGA"), ("MS", "CVhS", "APES")))
    return [
        above(
            "At each horizon, general averaging beats selection for most series.", over_selection
        ),
        above("By Mallows and CV it does so for over 90% of the series.", over_selection[:2], 0.9),
        above(
            "At each horizon, general averaging beats partial averaging for most series.",
            list(map(panel.beats, ("MGA", "CGA", "AGA"), ("MPA", "CPA", "APA"))),
        ),
        above(
            "At each horizon, AGA beats each other method for most series.",
            [panel.beats("AGA", rival) for rival in LABELS.values() if rival != "AGA"],
        ),
        ranks("At each horizon, AGA is the best method for the most series.", "AGA"),
        ranks("At each horizon, APES is best more often than any method but AGA.", "APES", "AGA"),
        above(
            "At each horizon, AGA or APES is best for most series.", [best["AGA"] + best["APES"]]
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
    return Table(
        cells, ("Horizon", "Method"), panel.size, notes, [] if note else _win_claims(panel)
    )


def _group_claims(counts: pd.DataFrame, *, partial: str) -> list[Claim]:
    def claim(statement: str, found: pd.Series, expected: bool, what: str) -> Claim:
        groups = ", ".join(map(str, found.index[found])) or "none"
        evidence = f"Groups where {what}: {groups}."
        if partial:
            return Claim(statement, "inconclusive", f"From {partial}. {evidence}")
        return Claim(statement, "holds" if expected else "fails", evidence)

    not_averaging = counts["AVE"] <= counts["SEL"]
    general = (counts["GA"] >= 3) & (counts["PA"] == 0)
    not_ape = counts["APE"] <= counts[["M", "CVh"]].max(axis=1)
    return [
        claim(
            "Averaging wins more horizons than selection in every group but housing (3).",
            not_averaging,
            not not_averaging.drop(3, errors="ignore").any(),
            "it does not",
        ),
        claim(
            "General averaging wins three or four horizons, and partial none, in five groups.",
            general,
            bool(general.sum() >= 5),
            "it does",
        ),
        claim(
            "APE wins more horizons than the other criteria in every group but money (5).",
            not_ape,
            not not_ape.drop(5, errors="ignore").any(),
            "it does not",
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
        Cell(row, f"Group {group}", value, digits=0, comparable=not note, note=note)
        for row, group, value in entries
    ]
    notes = [
        "Groups: 1 output and income, 2 labour, 3 housing, 4 consumption and orders, 5 money and "
        "credit, 6 interest and exchange rates, 7 prices, 8 stocks.",
        "A ≻ B counts the horizons at which all of a group's winners belong to class A.",
        KEY,
    ]
    return Table(cells, ("",), panel.size, notes, _group_claims(counts, partial=note))
