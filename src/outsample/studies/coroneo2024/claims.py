"""The paper's statements about the inflation forecasts, checked on our numbers.

All rest on a reading of inflation that was chosen by its fit.
"""

import math

import pandas as pd

from outsample.reporting.exhibit import Claim, Effect
from outsample.studies.coroneo2024.forecasts import MODEL, ROLLING_AVERAGE, SHORT_HORIZONS, losses

#: Optimal forecasts up to two steps ahead give an MA(1) at most, whose autocorrelation is no more.
MOST_IF_OPTIMAL = 0.5
AUTOCORRELATION = "Autocorrelation of the differential, 1-2 quarters ahead"
_CAUTIOUS = ("1", "T^(1/4)")
_NOT_RUN = "The horizons in question were not run."


def by_horizon(summaries: pd.DataFrame, quantity: str, statistic: str) -> pd.DataFrame:
    """One statistic, with a row a horizon and a column a forecast."""
    chosen = summaries[summaries["quantity"] == quantity]
    table = chosen.pivot(index="horizon", columns="forecast", values=statistic)
    return table[chosen["forecast"].unique()]


def check(statement: str, cases: pd.Series | pd.DataFrame, evidence: str) -> Claim:
    """A statement that holds if all its ``cases`` are true, and is open if none was run."""
    if cases.empty:
        return Claim(statement, "inconclusive", _NOT_RUN, fitted=True)
    return Claim(statement, "holds" if cases.to_numpy().all() else "fails", evidence, fitted=True)


def model_is_lowest(statement: str, table: pd.DataFrame) -> Claim:
    """Check that the AR(1) is below both benchmarks at each horizon of ``table``."""
    rival = table.drop(columns=MODEL).min(axis=1)
    evidence = f"AR(1): {_listed(table[MODEL])}. The lower benchmark: {_listed(rival)}."
    return check(statement, table[MODEL] < rival, evidence)


def on_errors(summaries: pd.DataFrame) -> list[Claim]:
    mean, median, std = (by_horizon(summaries, "error", s) for s in ("Mean", "Median", "Std"))
    return [
        check(
            "All mean and median errors are negative.",
            (mean < 0) & (median < 0),
            f"The largest is {max(mean.max(axis=None), median.max(axis=None)):.3f}.",
        ),
        *(
            check(
                f"The AR(1)'s {name} error grows in size with the horizon.",
                table[MODEL].abs().diff().dropna() > 0,
                f"By horizon: {_listed(table[MODEL])}.",
            )
            for name, table in (("mean", mean), ("median", median))
        ),
        model_is_lowest("Up to four quarters, the AR(1)'s errors vary the least.", std.loc[:4]),
        _unit_root_rejected_only_for_model(summaries, "error", 1, "at the first horizon"),
    ]


def on_losses(summaries: pd.DataFrame) -> list[Claim]:
    mean = by_horizon(summaries, "loss", "Mean")
    return [
        model_is_lowest("Up to six quarters, the AR(1) has the lowest mean loss.", mean.loc[:6]),
        _unit_root_rejected_only_for_model(summaries, "loss", 4, "within a year"),
    ]


def on_differentials(summaries: pd.DataFrame) -> list[Claim]:
    mean, adf, stars = (by_horizon(summaries, "differential", s) for s in ("Mean", "ADF", "stars"))
    late = mean.loc[7:8, ROLLING_AVERAGE]
    short = by_horizon(summaries, "differential", "AC1").reindex(SHORT_HORIZONS).to_numpy().mean()
    return [
        Claim.from_effects(
            "Against naive forecasts of inflation, the loss differential is strongly "
            "autocorrelated even at short horizons.",
            Effect(AUTOCORRELATION, short, "above", MOST_IF_OPTIMAL, digits=2),
            evidence=_NOT_RUN
            if math.isnan(short)
            else "This is the mean over both benchmarks. We take as strong more than the "
            f"{MOST_IF_OPTIMAL} that optimal forecasts could give.",
            headline=True,
            fitted=True,
        ),
        check(
            "At seven and eight quarters the rolling average has a lower loss than the AR(1).",
            late < 0,
            f"Mean differentials: {_listed(late)}.",
        ),
        check(
            "Within a year, a unit root in the loss differential is never rejected.",
            stars.loc[:4] == "",
            f"The lowest ADF statistic is {adf.loc[:4].min(axis=None):.3f}.",
        ),
    ]


def on_bartlett_tests(tests: pd.DataFrame) -> list[Claim]:
    first = tests[(tests["rule"] == "T") & (tests["horizon"] == 1)]
    return [
        check(
            "With M=T the AR(1) beats both benchmarks one quarter ahead, at the 5% level.",
            (first["stars"] == "**") & (first["statistic"] > 0),
            f"Statistics: {_listed(first['statistic'])}.",
        )
    ]


def on_daniell_tests(tests: pd.DataFrame) -> list[Claim]:
    cautious = tests[tests["rule"].isin(_CAUTIOUS)]
    return [
        check(
            "With m below T^(1/3), equal accuracy is never rejected at the 5% level.",
            cautious["stars"] != "**",
            f"The smallest p-value is {cautious['pvalue'].min():.3f}.",
        )
    ]


def superiority_is_masked(tests: pd.DataFrame, forecasts: pd.DataFrame) -> Claim:
    """The headline on the tests: the paper trusts those with m below T^(1/3)."""
    mean = losses(forecasts).groupby("horizon").mean().reindex(SHORT_HORIZONS)
    ratio = mean[MODEL].to_numpy().mean() / mean.drop(columns=MODEL).to_numpy().mean()
    short = tests[tests["horizon"].isin(SHORT_HORIZONS)]
    cautious = (short["variance"] == "daniell") & short["rule"].isin(_CAUTIOUS)
    least = math.nan if math.isnan(ratio) else short.loc[cautious, "pvalue"].min()
    others = short.loc[~cautious, "stars"] == "**"
    return Claim.from_effects(
        "At short horizons an AR(1) forecasts inflation better than the naive benchmarks, yet "
        "cautious tests fail to show it.",
        Effect(
            "Loss of the AR(1) over the benchmarks', 1-2 quarters ahead",
            ratio,
            "below",
            1,
            digits=2,
        ),
        Effect("Least p-value of the cautious tests", least, "above", 0.05),
        evidence=_NOT_RUN if math.isnan(ratio) else "",
        headline=True,
        caveat="Cautious are the periodogram tests with m below T^(1/3). At other bandwidths, "
        f"{others.sum()} of {len(others)} tests do reject at 5%.",
        fitted=True,
    )


def advantage_fades(summaries: pd.DataFrame, horizons: list[int]) -> Claim:
    gains = by_horizon(summaries, "differential", "Mean").loc[horizons].iloc[:, -1]
    return check(
        "The AR(1) starts ahead of the constant forecast, and its lead shrinks with the horizon.",
        (gains.diff().dropna() < 0) & (gains.iloc[0] > 0),
        f"Mean differentials: {_listed(gains)}.",
    )


def model_is_least_persistent(summaries: pd.DataFrame, quantity: str) -> Claim:
    return model_is_lowest(
        f"Up to two quarters, the AR(1)'s {quantity} is the least autocorrelated.",
        by_horizon(summaries, quantity, "AC1").loc[:2],
    )


def persistence_is_inherited(summaries: pd.DataFrame) -> Claim:
    own, loss = (by_horizon(summaries, q, "AC1").loc[:2] for q in ("differential", "loss"))
    from_benchmark = (own - loss[own.columns]).abs()
    from_model = own.sub(loss[MODEL], axis=0).abs()
    return check(
        "Up to two quarters, a differential is as autocorrelated as the benchmark's loss, not as "
        "the AR(1)'s.",
        from_benchmark < from_model,
        f"Its autocorrelation is within {from_benchmark.max(axis=None):.2f} of the former's, and "
        f"at least {from_model.min(axis=None):.2f} from the latter's.",
    )


def _unit_root_rejected_only_for_model(
    summaries: pd.DataFrame, quantity: str, longest: int, when: str
) -> Claim:
    starred = summaries[(summaries["quantity"] == quantity) & (summaries["stars"] != "")]
    found = list(zip(starred["forecast"], starred["horizon"], strict=True))
    holds = bool(found) and all(name == MODEL and horizon <= longest for name, horizon in found)
    places = ", ".join(f"{name} at horizon {horizon}" for name, horizon in found) or "none"
    return Claim(
        f"A unit root in the {quantity} is rejected only for the AR(1), and only {when}.",
        "holds" if holds else "fails",
        f"Rejected at 10% for: {places}.",
        fitted=True,
    )


def _listed(values: pd.Series) -> str:
    return ", ".join(f"{value:.3f}" for value in values)
