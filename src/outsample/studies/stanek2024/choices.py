"""The choices that another researcher could have made otherwise. The defaults are the thesis's."""

from typing import Annotated, Literal

from pydantic import Field

from outsample.studies.settings import settings

MesaSize = Annotated[int, Field(ge=1, le=10)]


@settings
class WaveChoices:
    """``training_shown`` stands for all replications; a training that stalls may be restarted."""

    training_shown: Literal["median", "mean"] = "median"
    restarts: Annotated[int, Field(ge=0, le=10)] = 0
    mesa_size: MesaSize = 2


@settings
class M4Choices:
    """``average`` is that of the MASE over the series, and ``software`` fits ETS and ARIMA."""

    average: Literal["mean", "median"] = "mean"
    software: Literal["like R", "outsample"] = "like R"
    lags: Literal["all", "half"] = "all"
    mesa_size: MesaSize = 2
    ridge: Annotated[float, Field(gt=0)] = 0.1
    fine_tuning: Literal["Adam", "none"] = "Adam"


@settings
class M6Choices:
    """``adapted_layers`` are those that θ reaches, and training begins in ``first_year``."""

    mesa_size: MesaSize = 1
    adapted_layers: Literal["last", "all"] = "last"
    extra_assets: Literal["used", "none"] = "used"
    first_year: Annotated[int, Field(ge=2000, le=2020)] = 2000


EXPERIMENTS = {"waves": WaveChoices, "m4": M4Choices, "m6": M6Choices}
