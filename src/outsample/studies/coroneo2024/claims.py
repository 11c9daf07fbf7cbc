"""The paper's statements about the inflation forecasts, checked on our numbers.

All rest on a tuned reading of how inflation is measured.
"""

import math
from functools import partial

import pandas as pd

from outsample.reporting.claims import judge
from outsample.reporting.exhibit import Claim, Effect
from outsample.studies.coroneo2024 import effects
from outsample.studies.coroneo2024.effects import SHORT_HORIZONS
from outsample.studies.coroneo2024.forecasts import MODEL, ROLLING_AVERAGE

#: Optimal forecasts up to two steps ahead give an MA(1) at most, whose autocorrelation is no more.
MOST_IF_OPTIMAL = 0.5
#: The variance estimate and the rules of each set of tests that one might trust.
_TRUSTED = {
    "m < T^(1/3)": ("daniell", ("1", "T^(1/4)")),
    "m ≤ T^(1/3)": ("daniell", ("1", "T^(1/4)", "T^(1/3)")),
    "M = T": ("bartlett", ("T",)),
}
_PAPER_TRUSTS = "m < T^(1/3)"
_claim = partial(judge, fitted=True)


def by_horizon(summaries: pd.DataFrame, quantity: str, statistic: str) -> pd.DataFrame:
    """One statistic, with a row a horizon and a column a forecast."""
    chosen = summaries[summaries["quantity"] == quantity]
    table = chosen.pivot(index="horizon", columns="forecast", values=statistic)
    return table[chosen["forecast"].unique()]


def _at(number: int) -> str:
    return f"Section 5; Table {number}"


def _lowest(statement: str, table: pd.DataFrame, where: str) -> Claim:
    """The claim that the AR(1) is below both benchmarks at each horizon of ``table``."""
    rival = table.drop(columns=MODEL).min(axis=1)
    evidence = f"AR(1): {_listed(table[MODEL])}. The lower benchmark: {_listed(rival)}."
    return _claim(statement, *(table[MODEL] < rival), evidence=evidence, where=where)


def _grows(name: str, errors: pd.Series) -> Claim:
    """The paper speaks of a tendency, and so a dip from one horizon to the next is no fault."""
    sizes = errors.abs()
    trend = [sizes.cov(sizes.index.to_series()) > 0] if len(sizes) > 1 else []
    return _claim(
        f"The AR(1)'s {name} error tends to grow in size with the horizon.",
        *trend,
        evidence=f"By horizon: {_listed(errors)}.",
        where=_at(3),
    )


def on_errors(summaries: pd.DataFrame) -> list[Claim]:
    mean, median, std = (by_horizon(summaries, "error", s) for s in ("Mean", "Median", "Std"))
    largest = max(mean.max(axis=None), median.max(axis=None))
    return [
        _claim(
            "All mean and median errors are negative.",
            largest < 0,
            evidence=f"The largest is {largest:.3f}.",
            where=_at(3),
        ),
        _grows("mean", mean[MODEL]),
        _grows("median", median[MODEL]),
        _lowest("The AR(1)'s mean error is the smallest at each horizon.", mean.abs(), _at(3)),
        _lowest("The AR(1)'s median error is the smallest at each horizon.", median.abs(), _at(3)),
        _lowest("Up to four quarters, the AR(1)'s errors vary the least.", std.loc[:4], _at(3)),
        _unit_root_rejected_only_for_model(summaries, "error", 1, "at the first horizon", _at(3)),
    ]


def on_losses(summaries: pd.DataFrame) -> list[Claim]:
    mean = by_horizon(summaries, "loss", "Mean")
    return [
        _lowest("Up to six quarters, the AR(1) has the lowest mean loss.", mean.loc[:6], _at(4)),
        _unit_root_rejected_only_for_model(summaries, "loss", 4, "within a year", _at(4)),
    ]


def differential_is_persistent(autocorrelation: float) -> Claim:
    return _claim(
        "Against naive forecasts of inflation, the loss differential is strongly autocorrelated "
        "even at short horizons.",
        Effect(effects.AUTOCORRELATION, autocorrelation, "above", MOST_IF_OPTIMAL, digits=2),
        evidence="This is the mean over both benchmarks. We take as strong more than the "
        f"{MOST_IF_OPTIMAL} that optimal forecasts could give.",
        where=_at(5),
        key="persistent",
        headline=True,
    )


def on_differentials(summaries: pd.DataFrame) -> list[Claim]:
    mean, first, adf, stars = (
        by_horizon(summaries, "differential", s) for s in ("Mean", "AC1", "ADF", "stars")
    )
    late = mean.loc[7:8, ROLLING_AVERAGE]
    return [
        differential_is_persistent(first.reindex(SHORT_HORIZONS).to_numpy().mean()),
        _claim(
            "At seven and eight quarters the rolling average has a lower loss than the AR(1).",
            *(late < 0),
            evidence=f"Mean differentials: {_listed(late)}.",
            where=_at(5),
        ),
        _claim(
            "Within a year, a unit root in the loss differential is never rejected.",
            *(stars.loc[:4] == "").all(axis=1),
            evidence=f"The lowest ADF statistics: {_listed(adf.loc[:4].min(axis=1))}.",
            where=_at(5),
        ),
    ]


def on_bartlett_tests(tests: pd.DataFrame) -> list[Claim]:
    first = tests[(tests["rule"] == "T") & (tests["horizon"] == 1)]
    return [
        _claim(
            "With M=T the AR(1) beats both benchmarks one quarter ahead, at the 5% level.",
            *((first["stars"] == "**") & (first["statistic"] > 0)),
            evidence=f"Statistics: {_listed(first['statistic'])}.",
            where=_at(6),
        )
    ]


def _is_trusted(tests: pd.DataFrame, trusted: str) -> pd.Series:
    variance, rules = _TRUSTED[trusted]
    return (tests["variance"] == variance) & tests["rule"].isin(rules)


def on_daniell_tests(tests: pd.DataFrame) -> list[Claim]:
    cautious = tests[_is_trusted(tests, _PAPER_TRUSTS)]
    return [
        _claim(
            "With m below T^(1/3), equal accuracy is never rejected at the 5% level.",
            *(cautious["stars"] != "**"),
            evidence=f"The smallest p-value is {cautious['pvalue'].min():.3f}.",
            where=_at(7),
        )
    ]


def superiority_is_masked(tests: pd.DataFrame, ratio: float, trusted: str = _PAPER_TRUSTS) -> Claim:
    """The headline on the tests. ``ratio`` is that of the losses at the short horizons."""
    short = tests[tests["horizon"].isin(SHORT_HORIZONS)]
    cautious = _is_trusted(short, trusted)
    least, others = short.loc[cautious, "pvalue"].min(), short.loc[~cautious, "stars"] == "**"
    if set(short["horizon"]) != set(SHORT_HORIZONS):
        ratio = least = math.nan
    return _claim(
        "At short horizons an AR(1) forecasts inflation better than the naive benchmarks, yet "
        "cautious tests fail to show it.",
        Effect(effects.LOSS_RATIO, ratio, "below", 1, digits=2),
        Effect(effects.LEAST_PVALUE, least, "above", 0.05),
        caveat=f"The cautious tests are those with {trusted}. Of the {len(others)} tests at other "
        f"bandwidths, {others.sum()} do reject at 5%.",
        where="Sections 5 and 6; Table 7",
        key="masked",
        headline=True,
    )


def advantage_fades(summaries: pd.DataFrame, horizons: list[int]) -> Claim:
    gains = by_horizon(summaries, "differential", "Mean").loc[horizons].iloc[:, -1]
    return _claim(
        "The AR(1) starts ahead of the constant forecast, and its lead shrinks with the horizon.",
        *((gains.diff().dropna() < 0) & (gains.iloc[0] > 0)),
        evidence=f"Mean differentials: {_listed(gains)}.",
        where="Section 5; Figure 1",
    )


def model_is_least_persistent(summaries: pd.DataFrame, quantity: str) -> Claim:
    return _lowest(
        f"Up to two quarters, the AR(1)'s {quantity} is the least autocorrelated.",
        by_horizon(summaries, quantity, "AC1").loc[:2],
        _at(3 if quantity == "error" else 4),
    )


def persistence_is_inherited(summaries: pd.DataFrame) -> Claim:
    own, loss = (by_horizon(summaries, q, "AC1").loc[:2] for q in ("differential", "loss"))
    from_benchmark = (own - loss[own.columns]).abs()
    from_model = own.sub(loss[MODEL], axis=0).abs()
    return _claim(
        "Up to two quarters, a differential is as autocorrelated as the benchmark's loss, not as "
        "the AR(1)'s.",
        *(from_benchmark < from_model).all(axis=1),
        evidence=f"By horizon, its autocorrelation is within {_listed(from_benchmark.max(axis=1))} "
        f"of the former's, and at least {_listed(from_model.min(axis=1))} from the latter's.",
        where=_at(5),
    )


def _unit_root_rejected_only_for_model(
    summaries: pd.DataFrame, quantity: str, longest: int, when: str, where: str
) -> Claim:
    starred = summaries[(summaries["quantity"] == quantity) & (summaries["stars"] != "")]
    found = list(zip(starred["forecast"], starred["horizon"], strict=True))
    places = ", ".join(f"{name} at horizon {horizon}" for name, horizon in found) or "none"
    return _claim(
        f"A unit root in the {quantity} is rejected only for the AR(1), and only {when}.",
        bool(found),
        *(name == MODEL and horizon <= longest for name, horizon in found),
        evidence=f"Rejected at 10% for: {places}.",
        where=where,
    )


def _listed(values: pd.Series) -> str:
    return ", ".join(f"{value:.3f}" for value in values) or "none"
