"""The study's settings. Their values are in ``workflow/config/stanek2024.yaml``."""

from datetime import date
from typing import Annotated, Literal

from pydantic import Field

from outsample.studies.settings import Count, Distinct, settings

M4_FREQUENCIES = ("yearly", "quarterly", "monthly", "weekly")
#: Those at which the thesis claims a gain.
M4_CLAIMED = M4_FREQUENCIES[1:]

Positive = Annotated[float, Field(gt=0)]
Whole = Annotated[int, Field(ge=0)]


@settings
class Stage:
    """The fields of a training :class:`~outsample.models.mtms.Schedule`."""

    rates: Annotated[tuple[Positive, ...], Field(min_length=1)]
    batch_size: Count
    epochs: Whole
    patience: Count


@settings
class Sinusoid:
    replications: Count
    training_tasks: Annotated[int, Field(ge=1, le=100_000)]
    test_tasks: Annotated[int, Field(ge=2, le=100_000)]
    test_points: Annotated[int, Field(ge=1, le=10_000)]
    hidden: tuple[Count, ...]
    mesa_size: Count
    pretraining: Stage
    training: Stage
    adaptation_steps: Count


@settings
class Rivals:
    """MAML and Meta-SGD: ``iterations`` of Adam at ``rate``, each on ``batch_size`` fresh waves."""

    replications: Whole
    iterations: Count
    batch_size: Count
    rate: Positive
    step_size: Positive


@settings
class Clusters:
    counts: Annotated[tuple[Count, ...], Distinct]
    starts: Count


@settings
class Linear:
    starts: Count
    mesa_size: Count
    ridge: Positive
    max_rounds: Count
    fine_tuning: Stage


@settings
class Local:
    """ETS and ARIMA: ``like_r`` gives the numbers of R, which the thesis used."""

    like_r: bool
    series: Count | None
    shards: Count


@settings
class M4:
    series: Count | None
    clusters: Clusters
    mtms: Linear
    local: Local


@settings
class Blocks:
    first_day: Annotated[date, Field(ge=date(2000, 1, 1), le=date(2021, 6, 30))]
    grids: Annotated[int, Field(ge=1, le=4)]
    extra_universes: Whole


@settings
class Network:
    retrain_every: Count
    hidden: tuple[Count, ...]
    dropout: Annotated[float, Field(ge=0, lt=1)]
    mesa_size: Count
    pretraining: Stage
    training: Stage


@settings
class M6:
    blocks: Blocks
    network: Network
    rounds_per_shard: Count


@settings
class NewData:
    """``m4_panels`` are drawn from M4's quarterly series, to imitate those of M3."""

    m4_panels: Count
    series: Count | None
    frequencies: Annotated[
        tuple[Literal["yearly", "quarterly", "monthly"], ...], Field(min_length=1), Distinct
    ]


@settings
class GridSize:
    """What the robustness grid runs less of: random starts on M4, and trainings on M6."""

    starts: Count
    retrain_every: Count


@settings
class Settings:
    sinusoid: Sinusoid
    rivals: Rivals
    m4: M4
    m6: M6
    new_data: NewData
    grid_size: GridSize
