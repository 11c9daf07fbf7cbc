"""The settings of the simulation and of the inflation forecasts."""

from typing import Annotated

from pydantic import Field

from outsample.studies.settings import Count, Distinct, settings

SampleSize = Annotated[int, Field(ge=16, le=100_000)]
Root = Annotated[float, Field(ge=0, lt=1)]
Quarter = Annotated[str, Field(pattern=r"^(19|20)\d\dQ[1-4]$")]
Horizons = Annotated[tuple[Count, ...], Field(min_length=1), Distinct]


@settings
class Simulation:
    """``roots`` are the paper's φ, and ``sample_sizes`` its T."""

    replications: Count
    sample_sizes: Annotated[tuple[SampleSize, ...], Field(min_length=1), Distinct]
    roots: Annotated[tuple[Root, ...], Field(min_length=2), Distinct]


@settings
class Application:
    """The ``quarters`` evaluated end at ``last_quarter``, or with the data if they end earlier."""

    window: Annotated[int, Field(ge=4)]
    quarters: SampleSize
    last_quarter: Quarter
    horizons: Horizons
    inflation_target: float


@settings
class Figures:
    horizons: Horizons


@settings
class NewData:
    """Where the later euro area sample ends, and the latest of the US samples."""

    euro_last_quarter: Quarter
    us_last_quarter: Quarter


@settings
class Areas:
    """How many ``periods`` the trial on many areas has, and where the latest ends."""

    periods: Annotated[int, Field(ge=1, le=20)]
    last_quarter: Quarter


@settings
class Settings:
    simulation: Simulation
    application: Application
    figures: Figures
    new_data: NewData
    areas: Areas
