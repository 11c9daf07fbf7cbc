"""What another researcher could have chosen in each experiment. The defaults are the paper's."""

from typing import Annotated, Literal

from pydantic import Field

from outsample.studies.settings import settings
from outsample.studies.stanek2023.settings import Coefficient, Periods, RhoLimit

LossName = Literal["sMAPE", "absolute", "squared"]
Software = Literal["like R", "our default"]
#: The frequencies that no substitute cuts down to a subset, on which the headlines are judged. The
#: set is fixed, so that the published counterpart of an average over them is the same in every run.
COMPLETE = ("yearly", "quarterly", "weekly", "hourly")
#: The choices on M4 that change how series are classified, and how errors are weighted.
OF_CLASSES, OF_WEIGHTS = ("trend_test", "season_test"), ("loss", "rho_limit")


@settings
class Variance:
    """Figure 4's autoregression, and how ρ is fitted at a step above 1."""

    coefficient: Coefficient = 0.9
    loss: Literal["squared", "absolute"] = "squared"
    rho_limit: RhoLimit = 0.99
    rho_fit: Literal["as in the R package", "as in eq. 109"] = "as in the R package"


@settings
class Bias(Variance):
    """The same, with a third of the series held out after this window."""

    window: Annotated[Periods, Field(ge=4)] = 50


@settings
class Power:
    """The ``window`` counts the values that are averaged, or as in the text all its periods."""

    window: Annotated[Periods, Field(ge=10)] = 100
    window_counts: Literal["averaged values", "periods"] = "averaged values"
    rho_limit: RhoLimit = 1
    groups: Annotated[int, Field(ge=2, le=5)] = 2
    critical_values: Literal["nominal", "adjusted for size"] = "nominal"


@settings
class Competition:
    """M4. ``trimmed`` is the share of each frequency's series with the largest errors left out."""

    ets_software: Software = "like R"
    arima_software: Software = "like R"
    loss: LossName = "sMAPE"
    rho_limit: RhoLimit = 0.99
    trimmed: Annotated[float, Field(ge=0, le=0.5)] = 0
    selection_weights: Literal["of the difference", "of each model"] = "of the difference"
    trend_test: Literal["thirds of the series", "halves of the training part"] = (
        "thirds of the series"
    )
    season_test: Literal["training part", "whole series", "only at periods above 1"] = (
        "training part"
    )

    def engine(self, model: Literal["ets", "arima"]) -> str:
        return f"{model}_like_r" if getattr(self, f"{model}_software") == "like R" else model


EXPERIMENTS = {"variance": Variance, "bias": Bias, "power": Power, "m4": Competition}
