"""The settings of kejriwal2023; the values are in workflow/config/kejriwal2023.yaml."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from outsample.studies.settings import Count, Distinct, Draws, settings


def _rising(values: tuple[int, ...]) -> tuple[int, ...]:
    if not values or list(values) != sorted(set(values)):
        raise ValueError("give one or more different values, in rising order")
    return values


Rising = Annotated[tuple[Count, ...], AfterValidator(_rising)]
NonNegative = Annotated[int, Field(ge=0, le=1000)]
Length = Annotated[int, Field(ge=1, le=100_000)]


@settings
class Sweep:
    """What all simulations vary: c, in α = 1 + a c / T, and the horizon."""

    persistence: Annotated[tuple[Annotated[float, Field(le=0)], ...], Field(min_length=1), Distinct]
    horizons: Rising


@settings
class Asymptotic:
    """Figures 1 and 2. ``start_rows`` is the paper's mₕ."""

    length: Length
    start_rows: Count


@settings
class Growth:
    """The APE weight at one c, as the series of Figure 2 grows."""

    c: Annotated[float, Field(le=0)]
    lengths: Rising
    replications: Annotated[int, Field(ge=2)]


@settings
class Simulation:
    """Figures 3 to 8; ``other_start_rows`` are the rivals of mₕ in Figures A1 and A2."""

    lengths: Annotated[tuple[Length, ...], AfterValidator(_rising)]
    theta: Annotated[float, Field(gt=-0.5, lt=1)]
    max_lags: NonNegative
    start_rows: Count
    other_start_rows: Rising


@settings
class Reading:
    """What the paper leaves open. Rows are those of the regression, after the lags are used up."""

    window_counts: Literal["values", "rows"]
    sample: Literal["common", "own"]
    start_counts: Literal["rows", "values"]


@settings
class Rolling:
    """The forecasts of FRED-MD. ``most_targets`` keeps only the last so many target dates."""

    window: Count
    horizons: Rising
    max_lags: NonNegative
    start: Count
    most_targets: Count | None


@settings
class Sensitivity:
    """What replaces the values of ``Rolling`` in the table over all readings."""

    horizons: Rising
    most_targets: Count | None


@settings
class Ratios:
    """Tables 3 and 4. The test's variance sums ``test_lags`` autocovariances; null is h - 1."""

    root: bool
    test_lags: NonNegative | None


@settings
class NewData:
    """The forecasts of a trial on new data, for at most so many series."""

    most_series: Count | None


@settings
class RobustnessSize:
    """The size of the robustness grid. New forecasts of FRED-MD take one target date in ``step``.

    Giving each sub-model its own sample costs five times as much, and so has a step of its own.
    """

    replications: Annotated[int, Field(ge=2, le=100_000)]
    most_series: Count | None
    step: Count
    own_sample_step: Count


@settings
class Settings:
    grid: Sweep
    asymptotic: Asymptotic
    asymptotic_draws: Draws
    growth: Growth
    simulation: Simulation
    simulation_draws: Draws
    rolling: Rolling
    reading: Reading
    other_series: Count | None
    sensitivity: Sensitivity
    ratios: Ratios
    new_data: NewData
    canada: NewData
    robustness_size: RobustnessSize
