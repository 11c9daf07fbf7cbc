"""The experiments under those choices of the robustness grid that need new fits."""

from dataclasses import replace
from typing import Any

import pandas as pd

from outsample.datasets.source import Data
from outsample.models.volatility.densities import Gaussian, Wishart
from outsample.models.volatility.estimation import DIAGONAL, SCALAR, Stopping
from outsample.studies.anatolyev2023 import experiment, refitting
from outsample.studies.anatolyev2023.choices import ModelChoices, RefittingChoices
from outsample.studies.anatolyev2023.design import MONTHS, half_year
from outsample.studies.anatolyev2023.settings import Refitting


def forecast(
    choices: ModelChoices,
    data: Data,
    size: int,
    draw: int,
    test_periods: tuple[int, ...],
    stopping: Stopping,
    seed: int,
) -> dict[str, Any]:
    """One asset set's shard."""
    skipped = choices.months_skipped * half_year(len(data.frame)) // MONTHS
    data = replace(data, frame=data.frame.iloc[skipped:])
    stopping = replace(stopping, tolerance=stopping.tolerance * choices.tolerance_factor)
    density = Wishart if choices.likelihood == "Wishart" else Gaussian
    fitting = experiment.Fitting(density, choices.validation_months)
    return experiment.forecast(data, size, draw, test_periods, stopping, seed, fitting)


def refit(choices: RefittingChoices, data: Data, assets: int, stopping: Stopping) -> pd.DataFrame:
    """The monthly fits of one model with one window."""
    return refitting.refit(
        data,
        Refitting(assets=assets, years=(choices.window_years,)),
        stopping,
        penalties=DIAGONAL if choices.model == "diagonal" else SCALAR,
        keep_outlier=choices.outlier == "kept",
    )
