"""The schema of ``workflow/config/stanek2023.yaml``."""

from typing import Annotated, Literal

from pydantic import Field

from outsample.studies.settings import Count, Distinct, settings

RhoLimit = Annotated[float, Field(ge=0, le=1)]
Coefficient = Annotated[float, Field(gt=-1, lt=1)]
Periods = Annotated[int, Field(ge=1, le=5_000)]
EtsEngine = Literal["ets_like_r", "ets", "statsmodels"]
ArimaEngine = Literal["arima_like_r", "arima", "pmdarima"]
FrequencyName = Literal["yearly", "quarterly", "monthly", "weekly", "daily", "hourly"]


@settings
class Illustration:
    """One simulated AR(1) series, and the scheme whose weights are drawn."""

    window: Periods
    test_length: Periods
    step: Count
    coefficient: Coefficient
    rho_limit: RhoLimit


@settings
class Efficiency:
    windows: Annotated[tuple[Periods, ...], Distinct]
    test_lengths: Annotated[tuple[Periods, ...], Distinct]
    coefficient: Coefficient
    replications: Annotated[Count, Field(ge=10)]
    covariance_draws: Count
    rho_limit: RhoLimit


@settings
class Bias:
    window: Periods
    test_length: Periods
    coefficient: Coefficient
    replications: Annotated[Count, Field(ge=10)]
    rho_limit: RhoLimit
    fixed_rho: Coefficient


@settings
class Rejections:
    """``averaged`` values enter the mean; ``loss_ratios`` are the paper's ς."""

    averaged: Periods
    test_lengths: Annotated[tuple[Periods, ...], Distinct]
    loss_ratios: Annotated[tuple[Annotated[float, Field(ge=1)], ...], Distinct]
    groups: Annotated[int, Field(ge=2)]
    replications: Count
    rho_limit: RhoLimit


@settings
class M4:
    """``series`` is the size of each frequency's sample, null for all."""

    series: dict[FrequencyName, Annotated[int, Field(ge=0)] | None]
    shard_series: dict[FrequencyName, Count]
    ets: EtsEngine
    arima: ArimaEngine
    rho_limit: RhoLimit


@settings
class Engines:
    """The frequency on which engines are compared, and the small sample for the slow ones."""

    frequency: FrequencyName
    series: Annotated[int, Field(ge=2)]
    shard_series: Count


@settings
class NewData:
    """A random sample of ``series`` of M1, M3 and Tourism (null for all), in ``shards`` jobs."""

    series: Annotated[int, Field(ge=2)] | None
    shards: Count
    rho_limit: RhoLimit


@settings
class Variations:
    """The draws behind each specification of the tests in the robustness grid."""

    power_replications: Count
    size_replications: Count


@settings
class Settings:
    figure1: Illustration
    figure2: Illustration
    figure3: Illustration
    efficiency: Efficiency
    bias: Bias
    size: Rejections
    power: Rejections
    m4: M4
    engines: Engines
    new_data: NewData
    variations: Variations
