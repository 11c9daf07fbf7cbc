"""What the paper says of M4: on all of it, on its complete frequencies, and on each frequency."""

import dataclasses
import math
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from outsample.datasets.m4 import FREQUENCIES
from outsample.reporting.exhibit import Claim, Effect
from outsample.studies.stanek2023.m4_summary import ALL, MODELS, Summary, data_sets, is_fitted
from outsample.studies.stanek2023.m4_tests import COMPLETE, Group

TOGETHER: Group = ("complete", "", "")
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


def _claim(
    table: Summary,
    statement: str,
    group: Group,
    names: Mapping[str, str],
    *,
    at_least: float = 0.0,
    **marks: Any,
) -> Claim:
    """The claim that each of the statistics ``names`` improves by more than ``at_least``.

    The paper tests whether there is a gain, so that is judged by its test. How large the gain is on
    these very series is a fact about them, which only a subset makes uncertain.
    """
    effects, obstacle = [], table.obstacle(group, next(iter(names)))
    for statistic, name in names.items():
        found = table.get(group, statistic)
        value = found.value if found else math.nan
        error = math.nan if obstacle else found.subset_error if at_least else found.test_error
        effect = (
            Effect(name, value, "above", at_least, digits=1)
            if "hit" in statistic
            else Effect(name, value, "below", 0 - at_least, digits=1)
        )
        effects.append(effect.with_error(error) if error else effect)
    if obstacle:
        how = f"Not judged: {obstacle}."
    elif at_least:
        how = f"{table.run(group):,} series were run; only a subset has a sampling error."
    else:
        how = f"Intervals are from the paper's paired test, across {table.run(group):,} series."
    fitted = any(is_fitted(group, statistic) for statistic in names)
    claim = Claim.from_effects(
        statement, *effects, evidence=how, data=data_sets(group), fitted=fitted, **marks
    )
    # Where all of a group's series leave it open, only the rest of M4 could decide it.
    all_run = not obstacle and found.subset_size == math.inf
    lacking = table.data_are_a_subset(ALL if all_run and group == TOGETHER else group)
    return dataclasses.replace(
        claim,
        effects=claim.effects if claim.headline else (),
        other_data=lacking and claim.verdict == "inconclusive",
    )


def _by_frequency(
    table: Summary, predicate: str, names: Mapping[str, str], caveat: str = ""
) -> Iterator[Claim]:
    caveat = f"{caveat} {_ONE_FREQUENCY}".strip()
    for frequency in FREQUENCIES:
        statement = f"On the {frequency} series, {predicate}."
        yield _claim(table, statement, (frequency, "", ""), names, caveat=caveat)


def _smaller_gain(
    statement: str, smaller: tuple[Summary, Group], larger: tuple[Summary, Group]
) -> Claim:
    """Compare two changes in MSE as if independent, which on the same series is cautious."""
    effects = []
    for model, label in MODELS.items():
        name, value, error = f"{model}_change", math.nan, math.nan
        first, second = (table.get(group, name) for table, group in (smaller, larger))
        if not any(table.obstacle(group, name) for table, group in (smaller, larger)):
            value, error = first.value - second.value, math.hypot(first.std_error, second.std_error)
        effect = Effect(f"Gap in points for {label}", value, "above", 0, digits=1)
        effects.append(effect.with_error(error))
    return Claim.from_effects(
        statement,
        *effects,
        evidence=f"On the {_NAMED}, with errors across series.",
        data=data_sets(TOGETHER),
        fitted=is_fitted(smaller[1], ""),
    )


def _most_series_trend(table: Summary) -> Claim:
    trending, seasonal, both = (table.get(ALL, name) for name in ("trending", "seasonal", "both"))
    return Claim.from_margin(
        "Most of the series have a trend, so the estimator's assumption of stationarity fails.",
        trending.value - 0.5,
        math.nan if table.obstacle(ALL, "trending") else trending.subset_error,
        f"{trending.value:.0%} trend, {seasonal.value:.0%} are seasonal, {both.value:.0%} both.",
        fitted=True,
    )


def on_one_step(summary: pd.DataFrame) -> list[Claim]:
    table = Summary(summary, 1)
    cut = "optimal weights cut the MSE of the estimated loss by more than 10%."
    return [
        _claim(
            table,
            f"On M4, {cut}",
            TOGETHER,
            _PRECISION,
            at_least=10,
            headline=True,
            caveat=_scope(table),
        ),
        _claim(table, f"Over all 100,000 series, {cut}", ALL, _PRECISION, at_least=10),
        *_by_frequency(table, "optimal weights lower the MSE", _PRECISION),
        _most_series_trend(table),
        _claim(
            table,
            f"Optimal weights lower the MSE even on the {_NAMED} that have a trend.",
            ("complete", "T", ""),
            _PRECISION,
        ),
        _smaller_gain(
            "The gain is smaller on seasonal series.",
            (table, ("complete", "", "T")),
            (table, ("complete", "", "F")),
        ),
    ]


def on_longer_horizon(summary: pd.DataFrame, horizon: int) -> list[Claim]:
    table, lower = Summary(summary, horizon), "optimal weights lower the MSE"
    return [
        _claim(table, f"Over all 100,000 series, {lower}.", ALL, _PRECISION),
        _claim(table, f"On the {_NAMED}, {lower}.", TOGETHER, _PRECISION, caveat=_ONE_FREQUENCY),
        *_by_frequency(table, lower, _PRECISION),
        _smaller_gain(
            "The gain is smaller than one step ahead.",
            (table, TOGETHER),
            (Summary(summary, 1), TOGETHER),
        ),
    ]


def on_selection(summary: pd.DataFrame) -> list[Claim]:
    table = Summary(summary, 1)
    claims = [
        _claim(
            table,
            "On M4, the optimal estimate selects the better model more often than the usual one, "
            "and at a lower loss.",
            TOGETHER,
            _selection("cv"),
            headline=True,
            caveat=f"{_scope(table)} The paper finds the lower loss significant on all of M4.",
        ),
        _claim(
            table,
            f"On the {_NAMED}, ACV selects better than AIC.",
            TOGETHER,
            _selection("aic"),
            caveat=_TWO_AICS,
        ),
    ]
    for rival, caveat in (("cv", ""), ("aic", _TWO_AICS)):
        better, names = f"ACV selects better than {rival.upper()}", _selection(rival)
        claims.append(
            _claim(table, f"Over all 100,000 series, {better}.", ALL, names, caveat=caveat)
        )
        claims += _by_frequency(table, better, names, caveat)
    return claims
