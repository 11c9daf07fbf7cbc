"""The four headlines under other choices. All specifications of a simulation share their draws."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from outsample.datasets.fred_md_later import as_papers_sample
from outsample.datasets.source import Data
from outsample.models.averaging.submodels import ModelSet
from outsample.numerics.arrays import Array
from outsample.reporting.specifications import specification_result
from outsample.seeding import generator
from outsample.studies.kejriwal2023 import application, risk_claims, simulation
from outsample.studies.kejriwal2023.choices import Application, KnownLags, LongSeries
from outsample.studies.kejriwal2023.risks import Risks
from outsample.studies.kejriwal2023.settings import (
    Asymptotic,
    Reading,
    RobustnessSize,
    Rolling,
    Simulation,
    Sweep,
)
from outsample.studies.kejriwal2023.wins import table1
from outsample.studies.settings import Draws

_LAGS, _DEGREES_OF_FREEDOM = 6, 5


def _up_to(least_c: float, grid: Sweep) -> Sweep:
    return replace(grid, persistence=(least_c, *(c for c in grid.persistence if c > least_c)))


def long_series(
    choices: LongSeries, grid: Sweep, size: RobustnessSize, seed: int
) -> dict[str, Any]:
    settings = Asymptotic(length=choices.length, start_rows=choices.first_sample)
    draws = Draws(replications=size.replications, shard_size=size.replications)
    shard = simulation.simulate_asymptotic(settings, _up_to(choices.least_c, grid), draws, 0, seed)
    claim = risk_claims.below_unrestricted(Risks.pool([shard]))
    return specification_result([claim], f"{size.replications:,} of the 5,000 replications")


def known_lags(
    choices: KnownLags, settings: Simulation, grid: Sweep, size: RobustnessSize, seed: int
) -> dict[str, Any]:
    models = ModelSet(min_lags=_LAGS, max_lags=_LAGS, trend=choices.trend)
    rows = choices.first_sample
    if choices.first_sample_counts == "values":
        rows = max(rows - models.presample, 1)
    shocks = {}
    for length in settings.lengths:
        rng = generator(seed, "kejriwal2023", "robustness", length)
        shape = size.replications, length
        shocks[length] = rng.standard_normal(shape)
        if choices.errors == "heavy-tailed":
            shocks[length] /= np.sqrt(
                rng.chisquare(_DEGREES_OF_FREEDOM, shape) / _DEGREES_OF_FREEDOM
            )

    def losses(y: Array, means: Array, c: float) -> simulation.Losses:
        return simulation.known_order_losses(y, means, models, grid.horizons, [rows])

    shard = simulation.accumulate(
        losses, shocks, _up_to(choices.least_c, grid), _LAGS, choices.theta
    )
    claim = risk_claims.best_with_lags(Risks.pool([shard]), rows)
    return specification_result([claim], f"{size.replications:,} of the 10,000 replications")


def forecast_again(
    data: Data, choices: Application, settings: Rolling, size: RobustnessSize, seed: int
) -> pd.DataFrame:
    """The errors on FRED-MD under ``choices``, as the rules behind Table 1 give them."""
    frame = data.frame if choices.vintage == Application().vintage else as_papers_sample(data.frame)
    settings = replace(
        settings, window=choices.window, start=choices.first_sample, max_lags=choices.most_lags
    )
    reading = Reading(
        window_counts=choices.window_counts,
        sample=choices.sample,
        start_counts=choices.first_sample_counts,
    )
    series = application.sample_others(frame.assign(core=""), size.most_series, seed)
    step = size.own_sample_step if choices.sample == "own" else size.step
    errors = application.forecast(series, settings, reading, step)
    return errors.merge(series[["name", "weight"]], on="name")


def fred_md(choices: Application, errors: pd.DataFrame, rolling: Rolling) -> dict[str, Any]:
    """Table 1's headlines from the ``errors`` of all series."""
    values = np.stack(errors["errors"].to_list())
    first, second = np.array_split(values, 2, axis=1)
    kept = {"whole": values, "first half": first, "second half": second}[choices.period]
    scored = errors.assign(
        msfe=np.mean(np.abs(kept) ** (2 if choices.loss == "squared" else 1), axis=1)
    )
    is_core = scored["core"] != ""
    table = table1(scored[is_core], scored[~is_core], rolling)
    size = f"{errors['name'].nunique()} series, {kept.shape[1]} target dates"
    return specification_result((claim for claim in table.claims if claim.headline), size)
