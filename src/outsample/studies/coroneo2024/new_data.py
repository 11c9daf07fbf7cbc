"""The application, one and two quarters ahead, on other samples of inflation of the same length."""

import dataclasses
from typing import Any

import numpy as np
import pandas as pd

from outsample.datasets.source import Data
from outsample.studies.coroneo2024.bandwidths import printed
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


def measure(forecasts: pd.DataFrame) -> dict[str, Any]:
    """One sample's measures, each a mean over the benchmarks and horizons.

    ``disagreement`` is the geometric mean of the periodogram statistic at m = T^(2/3) over that at
    m = T^(1/4), which is about 1 without dependence. ``split`` is the share of the comparisons in
    which some of the nine tests reject at 5%, and some do not.
    """
    tests = printed(run_tests(forecasts))
    daniell = tests[tests["variance"] == "daniell"].pivot(
        index=["benchmark", "horizon"], columns="rule", values="statistic"
    )
    rejects = (tests["stars"] == "**").groupby([tests["benchmark"], tests["horizon"]])
    return {
        "first": forecasts["quarter"].min(),
        "last": forecasts["quarter"].max(),
        "autocorrelation": persistence(differentials(forecasts)),
        "disagreement": np.exp(np.log(daniell["T^(2/3)"] / daniell["T^(1/4)"]).mean()),
        "split": (rejects.nunique() > 1).mean(),
        "loss_ratio": loss_ratio(forecasts),
    }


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
