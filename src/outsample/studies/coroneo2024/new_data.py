"""The application, one and two quarters ahead, on other samples of inflation of the same length."""

import dataclasses
from typing import Any

import numpy as np
import pandas as pd

from outsample.datasets.source import Data
from outsample.numerics.long_run_variance import daniell_variance
from outsample.studies.coroneo2024.bandwidths import bandwidths, printed
from outsample.studies.coroneo2024.effects import SHORT_HORIZONS
from outsample.studies.coroneo2024.forecasts import (
    differentials,
    forecast,
    inflation,
    loss_ratio,
    quarters_needed,
)
from outsample.studies.coroneo2024.settings import Application, NewData
from outsample.studies.coroneo2024.statistics import persistence, run_tests


def dependence(forecasts: pd.DataFrame) -> dict[str, Any]:
    """One sample's period and its two judged measures, as means over benchmarks and horizons.

    ``disagreement`` is the geometric mean of the periodogram statistic at m = T^(2/3) over that at
    m = T^(1/4), which is about 1 without dependence.
    """
    differential = differentials(forecasts)
    series = differential.unstack("horizon").to_numpy().T
    rules = {rule: m for kind, rule, m in bandwidths(series.shape[1]) if kind == "daniell"}
    bold, cautious = (daniell_variance(series, rules[rule]) for rule in ("T^(2/3)", "T^(1/4)"))
    return {
        "first": forecasts["quarter"].min(),
        "last": forecasts["quarter"].max(),
        "autocorrelation": persistence(differential),
        "disagreement": np.exp(np.log(cautious / bold).mean() / 2),
    }


def measure(forecasts: pd.DataFrame) -> dict[str, Any]:
    """Those and two more. A comparison is ``split`` if only some of its tests reject at 5%."""
    tests = printed(run_tests(forecasts))
    rejects = (tests["stars"] == "**").groupby([tests["benchmark"], tests["horizon"]])
    split = (rejects.nunique() > 1).mean()
    return {**dependence(forecasts), "split": split, "loss_ratio": loss_ratio(forecasts)}


def measure_samples(
    euro: Data, us: Data, application: Application, settings: NewData
) -> pd.DataFrame:
    """A row for each of the US samples, which do not overlap, and for two of the euro area's.

    The stand-in for the euro area is US inflation, and so is left out.
    """
    short = dataclasses.replace(application, horizons=SHORT_HORIZONS)
    quarters = inflation(us, settings.us_last_quarter).index
    ends = quarters[quarters_needed(short) - 1 :][:: -short.quarters][::-1]
    samples = [("US", us, str(end)) for end in ends] or [("US", us, settings.us_last_quarter)]
    if euro.status != "stand-in":
        lasts = dict.fromkeys((application.last_quarter, settings.euro_last_quarter))
        samples += [("Euro area", euro, last) for last in lasts]
    return pd.DataFrame(
        {"area": area, **measure(forecast(prices, dataclasses.replace(short, last_quarter=last)))}
        for area, prices, last in samples
    )
