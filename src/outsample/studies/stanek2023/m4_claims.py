"""What the paper says of M4: on all of it, on its complete frequencies, and on each frequency."""

import functools
import math
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from outsample.datasets.m4 import FREQUENCIES
from outsample.reporting.claims import judge
from outsample.reporting.exhibit import Claim, Effect
from outsample.studies.stanek2023.choices import COMPLETE
from outsample.studies.stanek2023.m4_summary import ALL, MODELS, Summary, data_sets, is_fitted
from outsample.studies.stanek2023.m4_tests import Group

TOGETHER: Group = ("complete", "", "")
_UNSTATIONARY: dict[str, Group] = {
    "trending": ("complete", "T", ""),
    "seasonal": ("complete", "", "T"),
}
_TABLES = {1: "Section 5; Table 2", 3: "Section 5; Table 5", 6: "Section 5; Table 6"}
_SELECTION = "Section 5; Table 3"
_CUT = "optimal weights cut the MSE of the estimated loss by more than 10%."
_NAMED = f"{', '.join(COMPLETE[:-1])} and {COMPLETE[-1]} series"
_ONE_FREQUENCY = "The paper says this of M4 as a whole."
_TWO_AICS = (
    "The two AICs are not comparable, which handicaps AIC: that of ETS drops constants that "
    "ARIMA's keeps."
)
_PRECISION = {f"{model}_change": f"Change in MSE for {name}, %" for model, name in MODELS.items()}


def _scope(table: Summary) -> str:
    run, whole = table.run(TOGETHER), sum(FREQUENCIES[f].count for f in COMPLETE)
    return (
        f"Judged on {'all' if run == whole else f'{run:,} of the'} {whole:,} {_NAMED}; the "
        "paper's values are for those frequencies."
    )


def _selection(rival: str) -> dict[str, str]:
    return {
        f"{rival}_change": "Change in the loss that selection can avoid, %",
        f"{rival}_hit_change": "Change in how often the better model is selected, points",
    }


def _effects(
    table: Summary, group: Group, names: Mapping[str, str], at_least: float
) -> list[Effect]:
    """That each of the statistics ``names`` improves by more than ``at_least``.

    The paper tests whether there is a gain, so that is judged by its test. How large the gain is on
    these very series is a fact about them, which only a subset makes uncertain.
    """
    effects = []
    for statistic, name in names.items():
        found = table.get(group, statistic)
        value, error = found.value if found else math.nan, math.nan
        if not table.obstacle(group, statistic):
            error = found.subset_error if at_least else found.test_error
        effect = (
            Effect(name, value, "above", at_least, digits=1)
            if "hit" in statistic
            else Effect(name, value, "below", 0 - at_least, digits=1)
        )
        effects.append(effect.with_error(error) if error else effect)
    return effects


def _claim(
    table: Summary,
    statement: str,
    group: Group,
    names: Mapping[str, str],
    *,
    at_least: float = 0.0,
    **marks: Any,
) -> Claim:
    first = next(iter(names))
    obstacle, run = table.obstacle(group, first), f"{table.run(group):,} series"
    how = f"Intervals are from the paper's paired test, across {run}."
    if at_least:
        how = f"{run} were run; only a subset has a sampling error."
    # Where all of a group's series leave it open, only the rest of M4 could decide it.
    all_run = not obstacle and table.get(group, first).subset_size == math.inf
    return judge(
        statement,
        *_effects(table, group, names, at_least),
        evidence="" if obstacle else how,
        obstacle=obstacle,
        other_data=table.data_are_a_subset(ALL if all_run and group == TOGETHER else group),
        data=data_sets(group),
        fitted=any(is_fitted(group, statistic) for statistic in names),
        **marks,
    )


def _by_frequency(
    table: Summary, predicate: str, names: Mapping[str, str], where: str, caveat: str = ""
) -> Iterator[Claim]:
    caveat = f"{caveat} {_ONE_FREQUENCY}".strip()
    for frequency in FREQUENCIES:
        statement = f"On the {frequency} series, {predicate}."
        yield _claim(table, statement, (frequency, "", ""), names, where=where, caveat=caveat)


def _smaller_gain(
    statement: str, smaller: tuple[Summary, Group], larger: tuple[Summary, Group], where: str
) -> Claim:
    """Compare two changes in MSE as if independent, which on the same series is cautious."""
    effects = []
    for model, label in MODELS.items():
        first, second = (table.get(group, f"{model}_change") for table, group in (smaller, larger))
        if first and second:
            gap = Effect(
                f"Gap in points for {label}", first.value - second.value, "above", 0, digits=1
            )
            effects.append(gap.with_error(math.hypot(first.std_error, second.std_error)))
    return judge(
        statement,
        *effects,
        where=where,
        evidence=f"On the {_NAMED}, with errors across series.",
        obstacle=_obstacle(smaller, larger),
        data=data_sets(TOGETHER),
        fitted=is_fitted(smaller[1], ""),
    )


def _obstacle(*samples: tuple[Summary, Group]) -> str:
    return next(filter(None, (table.obstacle(group, "ets_change") for table, group in samples)), "")


def _most_series_trend(table: Summary) -> Claim:
    trending, seasonal, both = (table.get(ALL, name) for name in ("trending", "seasonal", "both"))
    share = Effect("Share with a trend", trending.value, "above", 0.5, digits=2)
    return judge(
        "Most of the series have a trend, so the estimator's assumption of stationarity fails.",
        share.with_error(trending.subset_error),
        where="Section 5",
        evidence=f"{seasonal.value:.0%} are seasonal, and {both.value:.0%} both.",
        obstacle=table.obstacle(ALL, "trending"),
        fitted=True,
    )


def precision_improves(table: Summary) -> Claim:
    return _claim(
        table,
        f"On M4, {_CUT}",
        TOGETHER,
        _PRECISION,
        at_least=10,
        where="Sections 1 and 6; Table 2",
        key="precision",
        headline=True,
        caveat=_scope(table),
    )


def needs_no_stationarity(table: Summary) -> Claim:
    effects = []
    for kind, group in _UNSTATIONARY.items():
        names = {
            f"{m}_change": f"Change in MSE for {n}, {kind} series, %" for m, n in MODELS.items()
        }
        effects += _effects(table, group, names, 0)
    return judge(
        "The gain does not need stationarity: it remains on M4's trending and seasonal series.",
        *effects,
        where="Abstract; Section 5; Table 2",
        evidence="Intervals are from the paper's paired test.",
        key="stationarity",
        headline=True,
        caveat=_scope(table),
        obstacle=_obstacle(*((table, group) for group in _UNSTATIONARY.values())),
        data=data_sets(TOGETHER),
        fitted=True,
    )


def selection_improves(table: Summary) -> Claim:
    return _claim(
        table,
        "On M4, the optimal estimate selects the better model more often than the usual one, "
        "and at a lower loss.",
        TOGETHER,
        _selection("cv"),
        where="Sections 1 and 6; Table 3",
        key="selection",
        headline=True,
        caveat=f"{_scope(table)} The paper finds the lower loss significant on all of M4.",
    )


def on_one_step(summary: pd.DataFrame) -> list[Claim]:
    table, where = Summary(summary, 1), _TABLES[1]
    overall = f"Over all 100,000 series, {_CUT}"
    return [
        precision_improves(table),
        needs_no_stationarity(table),
        _claim(table, overall, ALL, _PRECISION, at_least=10, where=where),
        *_by_frequency(table, "optimal weights lower the MSE", _PRECISION, where),
        _most_series_trend(table),
        _smaller_gain(
            "The gain is smaller on seasonal series.",
            (table, _UNSTATIONARY["seasonal"]),
            (table, ("complete", "", "F")),
            where,
        ),
    ]


def on_longer_horizon(summary: pd.DataFrame, horizon: int) -> list[Claim]:
    table, lower, where = (
        Summary(summary, horizon),
        "optimal weights lower the MSE",
        _TABLES[horizon],
    )
    claim = functools.partial(_claim, table, names=_PRECISION, where=where)
    return [
        claim(f"Over all 100,000 series, {lower}.", ALL),
        claim(f"On the {_NAMED}, {lower}.", TOGETHER, caveat=_ONE_FREQUENCY),
        *_by_frequency(table, lower, _PRECISION, where),
        _smaller_gain(
            "The gain is smaller than one step ahead.",
            (table, TOGETHER),
            (Summary(summary, 1), TOGETHER),
            where,
        ),
    ]


def on_selection(summary: pd.DataFrame) -> list[Claim]:
    table = Summary(summary, 1)
    claim = functools.partial(_claim, table, where=_SELECTION)
    over_aic = f"On the {_NAMED}, ACV selects better than AIC."
    claims = [
        selection_improves(table),
        claim(over_aic, TOGETHER, _selection("aic"), caveat=_TWO_AICS),
    ]
    for rival, caveat in (("cv", ""), ("aic", _TWO_AICS)):
        better, names = f"ACV selects better than {rival.upper()}", _selection(rival)
        claims.append(claim(f"Over all 100,000 series, {better}.", ALL, names, caveat=caveat))
        claims += _by_frequency(table, better, names, _SELECTION, caveat)
    return claims
