"""What it costs to re-estimate less often than monthly, on the paper's data and on later ones."""

import math

import pandas as pd

from outsample.numerics.arrays import Array
from outsample.reporting.claims import judge, too_few
from outsample.reporting.effect_table import effect_cells
from outsample.reporting.exhibit import Cell, Claim, Effect, Label, Table, Trial
from outsample.studies.anatolyev2023.ageing import ageing
from outsample.studies.anatolyev2023.averages import mean_of, obstacle
from outsample.studies.anatolyev2023.design import ASSETS, CRISIS, LATER_ASSETS, MONTHS, first_month
from outsample.studies.anatolyev2023.gaps import SIMILAR
from outsample.studies.anatolyev2023.half_years import METHOD, over_half_years
from outsample.studies.manifest import search_note

#: The months between two fits.
_SCHEDULES = {"Half-yearly": 6, "Yearly": 12, "Never": math.inf}


def _by_month(refits: pd.DataFrame, age: "pd.Series | int") -> pd.DataFrame:
    """Each month's loss under the estimates of this ``age`` in months, and under fresh ones."""
    ages, losses = refits["month"] - refits["origin"], refits.set_index("month")["stein"]
    stale, fresh = (losses[(ages == wanted).to_numpy()] for wanted in (age, 0))
    return pd.DataFrame({"stale": stale, "fresh": fresh}).dropna()


def _scheduled(refits: pd.DataFrame, every: float) -> pd.DataFrame:
    return _by_month(refits, (refits["month"] - refits["origin"].min()) % every)


def _excess(losses: pd.DataFrame) -> float:
    return float(100 * (losses["stale"].mean() / losses["fresh"].mean() - 1))


def costs(refits: pd.DataFrame) -> dict[tuple[str, str], float]:
    """For one window length, the loss above that of monthly fits on the same days, in per cent."""
    older = _by_month(refits, 12)
    return {
        **{("Refitted", name): _excess(_scheduled(refits, k)) for name, k in _SCHEDULES.items()},
        ("A year older", "All days"): _excess(older),
        ("A year older", "Before the crisis"): _excess(older[older.index < first_month(CRISIS[0])]),
    }


def slopes(refits: pd.DataFrame) -> pd.Series:
    """The paper's measure, by how many months later than the paper's the half years begin."""
    fits = refits.drop_duplicates(["years", "origin"])
    return fits["stein_trend"].groupby(fits["origin"] % MONTHS).mean()


def _size(refits: pd.DataFrame) -> str:
    fits = refits.drop_duplicates(["years", "origin"])
    return (
        f"dCAW on {fits['n'].max()} assets, in {len(fits):,} windows a month apart; "
        f"{fits['converged'].sum():,} of the fits converged"
    )


def rise_effect(rise: float) -> Effect:
    """The paper's measure, which must dwarf the differences among the restricted models."""
    return Effect("Rise in loss after the window, % a year", rise, "above", SIMILAR, digits=1)


def re_estimation(rise: Effect, refits: pd.DataFrame, caveat: str = "", lacking: str = "") -> Claim:
    """The claim by the paper's measure, and by ours on ``refits`` with one window length.

    ``lacking`` is the obstacle to a verdict on the former, if there is one.
    """
    direct = {
        "Loss added by refitting yearly, not monthly, %": _scheduled(refits, 12),
        "Loss added by estimates a year older, %": _by_month(refits, 12),
    }
    return judge(
        "Frequent re-estimation is crucial: ageing estimates cost more than the choice among the "
        "restricted models.",
        rise,
        *(Effect(name, _excess(each), "above", SIMILAR, digits=1) for name, each in direct.items()),
        where="Abstract; section 2.3.2, Figure 2.4",
        key="re-estimation",
        headline=True,
        caveat=caveat,
        obstacle=lacking or too_few(refits["n"].max(), "assets", ASSETS),
    )


def _headline(refits: pd.DataFrame, trends: pd.DataFrame) -> Claim:
    """The direct test has the shortest window, which is what the paper recommends."""
    short, long = refits["years"].min(), refits["years"].max()
    caveats = [f"The direct test is ours, for dCAW with a window of {short} years."]
    if long > short:
        added = costs(refits[refits["years"] == long])
        caveats.append(
            f"With {long} years, refitting yearly adds {added['Refitted', 'Yearly']:z.1f}%, and "
            f"never refitting {added['Refitted', 'Never']:z.1f}%."
        )
    shortest = refits[refits["years"] == short]
    moved = slopes(shortest).loc[1:]
    caveats.append(
        "The paper's measure rests on where its half years begin: one to five months later, "
        f"it is between {moved.min():z.0f}% and {moved.max():z.0f}% a year for dCAW with "
        f"{short} years."
    )
    mean = mean_of(trends, trends["trend"])
    rise = rise_effect(mean.value).with_error(mean.std_error)
    return re_estimation(rise, shortest, " ".join(caveats), obstacle(trends))


def table_refitting(refits: pd.DataFrame, shards: list[dict[str, Array]]) -> Table:
    """The cost of each schedule, and the paper's measure with its half years moved."""
    cells = []
    for years, own in refits.groupby("years"):
        added = {
            (f"Loss added, %: {kind.lower()}", name): v for (kind, name), v in costs(own).items()
        }
        rises = {
            ("The paper's measure, % a year", f"Half years moved by {months} of 6 months"): slope
            for months, slope in slopes(own).items()
        }
        cells += [Cell(row, f"{years} years", v, digits=1) for row, v in (added | rises).items()]
    note = (
        "The Stein loss added is that above monthly refitting, on the same days. The paper's "
        "measure is the trend in the loss through the half year after a fit, which mixes the age "
        "of the estimates with whatever happened in those months. Columns are window lengths."
    )
    claim = _headline(refits, ageing(shards)[1])
    return Table(cells, ("Measure", "Case"), _size(refits), [note], [claim])


def table_later_refitting(later_refits: pd.DataFrame) -> Table:
    """How often year-old estimates do worse, on which the trial is judged, and by how much."""
    refits = later_refits[later_refits["years"] == later_refits["years"].min()]

    def effect_of(name: str, by_month: pd.Series, boundary: float) -> Effect:
        by_period = 100 * by_month.groupby(by_month.index // MONTHS).mean()
        return over_half_years(name, by_period, "above", boundary, digits=1)

    older = _by_month(refits, 12)
    worse = effect_of(
        "Months in which year-old estimates do worse, %", older["stale"] > older["fresh"], 50
    )
    cases = {f"refitted {name.lower()}": _scheduled(refits, k) for name, k in _SCHEDULES.items()}
    rows: dict[Label, Effect] = {worse.name: worse}
    for case, losses in ({"a year older": older} | cases).items():
        name = f"Loss added, %: {case}"
        rows[name] = effect_of(name, losses["stale"] / losses["fresh"] - 1, SIMILAR)
    all_assets = refits["n"].max() == LATER_ASSETS
    trial = Trial(
        "Do estimates that are a year old forecast worse than fresh ones?",
        "dCAW on the realised covariances of SPY and five banks, 2012 to 2021",
        (worse,),
        caveat=f"They add {rows['Loss added, %: a year older'].text} per cent to the loss, with a "
        f"window of {refits['years'].min()} years.",
        obstacle="" if all_assets else "Only some assets were run; scale=paper has them all.",
        power=search_note(
            "Were the share as large and as variable as on six of the paper's stocks, 13 half "
            "years would confirm it with a probability of 89%. For the size of the loss that is "
            "43%, so the trial is not judged on it."
        ),
    )
    note = f"The loss added is the mean of each month's, above monthly refitting. {METHOD}"
    return Table(effect_cells(rows), ("Measure",), _size(refits), [note], trial=trial)
