"""The choices that another researcher could have made otherwise. The defaults are the paper's."""

from typing import Annotated, Literal

from pydantic import Field

from outsample.studies.coroneo2024.settings import Quarter, SampleSize
from outsample.studies.settings import settings

Tests = Literal["all", "Bartlett", "Daniell", "most cautious", "boldest"]
Start = Literal["stationary", "zero"]
Shocks = Literal["normal", "t(5)"]
CriticalValues = Literal["fixed smoothing", "normal"]


@settings
class SimulationChoices:
    """``tests`` are those whose rates are averaged, and ``alternative`` is E(d) for the power.

    ``start`` is that of the regressor; the paper's is a tuned reading.
    """

    sample_size: SampleSize = 50
    tests: Tests = "all"
    critical_values: CriticalValues = "fixed smoothing"
    start: Start = "stationary"
    shocks: Shocks = "normal"
    alternative: Annotated[float, Field(ge=-1, lt=0)] | Annotated[float, Field(gt=0, le=100)] = -1


@settings
class ApplicationChoices:
    """``prices`` and ``autocorrelation`` are tuned readings.

    ``trusted_tests`` are those that the second claim is about.
    """

    window: Annotated[int, Field(ge=4)] = 40
    quarters: SampleSize = 44
    last_quarter: Quarter = "2020Q4"
    inflation_target: float = 2
    loss: Literal["squared", "absolute"] = "squared"
    prices: Literal["last month", "quarterly mean"] = "last month"
    inflation: Literal["log change", "percentage change"] = "log change"
    autocorrelation: Literal["lagged pairs", "usual"] = "lagged pairs"
    trusted_tests: Literal["m < T^(1/3)", "m ≤ T^(1/3)", "M = T"] = "m < T^(1/3)"


EXPERIMENTS = {"simulation": SimulationChoices, "application": ApplicationChoices}
