"""The choices that another researcher could have made otherwise. The defaults are the paper's."""

from typing import Annotated, Literal

from pydantic import Field

from outsample.studies.settings import settings


@settings
class _Shared:
    """``months_skipped`` at the start of the data move the beginning of every half year."""

    loss: Literal["Stein", "Frobenius"] = "Stein"
    sample: Literal["all", "before the crisis", "the crisis"] = "all"
    months_skipped: Annotated[int, Field(ge=0, le=5)] = 0


@settings
class ModelChoices(_Shared):
    """``tolerance_factor`` loosens the optimiser's tolerance."""

    likelihood: Literal["Wishart", "Gaussian"] = "Wishart"
    validation_months: Annotated[int, Field(ge=1, le=12)] = 6
    tolerance_factor: Annotated[int, Field(ge=1, le=10**6)] = 1


@settings
class RefittingChoices(_Shared):
    """The window and the model are those that the paper recommends."""

    window_years: Annotated[int, Field(ge=1, le=5)] = 2
    model: Literal["diagonal", "scalar"] = "diagonal"
    outlier: Literal["left out", "kept"] = "left out"


EXPERIMENTS = {"models": ModelChoices, "refitting": RefittingChoices}
