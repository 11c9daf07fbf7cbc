"""The settings of anatolyev2023; the values are in workflow/config/anatolyev2023.yaml."""

from typing import Annotated, Literal

from pydantic import Field

from outsample.studies.anatolyev2023.design import ASSETS, LATER_ASSETS, TEST_PERIODS
from outsample.studies.settings import Count, Distinct, Share, settings

Size = Annotated[int, Field(ge=2, le=ASSETS)]
LaterSize = Annotated[int, Field(ge=2, le=LATER_ASSETS)]
TestPeriod = Annotated[int, Field(ge=TEST_PERIODS[0], le=TEST_PERIODS[-1])]


@settings
class Design:
    """Which numbers of assets, how many sets of each, and which half years are forecast."""

    sizes: Annotated[tuple[Size, ...], Field(min_length=1), Distinct]
    asset_sets: Count
    test_periods: Annotated[tuple[TestPeriod, ...], Field(min_length=1), Distinct]


@settings
class Optimizer:
    tolerance: Annotated[float, Field(gt=0)]
    max_iterations: Count


@settings
class ConfidenceSet:
    level: Share
    statistic: Literal["range", "max"]
    block_size: Count
    replications: Count


@settings
class Residuals:
    """The in-sample tests use the first ``assets`` assets."""

    assets: Size
    level: Share


@settings
class Refitting:
    """dCAW is fitted each month to the first ``assets`` assets, with windows of so many years."""

    assets: Size
    years: Annotated[tuple[Annotated[int, Field(ge=1, le=5)], ...], Field(min_length=1), Distinct]


@settings
class LaterRefitting(Refitting):
    assets: LaterSize


@settings
class LaterCovariances:
    """``asset_sets`` sets of each of ``sizes``, in every ``period_step``-th half year."""

    sizes: Annotated[tuple[LaterSize, ...], Field(min_length=1), Distinct]
    asset_sets: Count
    period_step: Count


@settings
class NewData:
    """A run with each of ``sizes`` assets in every ``period_step``-th half year."""

    sizes: Annotated[tuple[Size, ...], Field(min_length=1), Distinct]
    period_step: Count


@settings
class GridDesign:
    """The asset sets of the robustness grid, which are fewer than the paper's."""

    sizes: Annotated[tuple[Size, ...], Field(min_length=1), Distinct]
    asset_sets: Count


@settings
class Settings:
    design: Design
    optimizer: Optimizer
    confidence_set: ConfidenceSet
    residuals: Residuals
    refitting: Refitting
    new_data: NewData
    later_covariances: LaterCovariances
    later_refitting: LaterRefitting
    grid_design: GridDesign
