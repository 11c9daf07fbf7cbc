"""The four headlines under other choices."""

import math
from dataclasses import asdict, replace
from typing import Any

import pandas as pd

from outsample.reporting.specifications import specification_result
from outsample.studies.escanciano2024 import estimation_risk, size_and_power, zero_mean
from outsample.studies.escanciano2024.choices import Coverage, RidgeTest, Score
from outsample.studies.escanciano2024.processes import NONLINEAR, NULL
from outsample.studies.escanciano2024.settings import (
    Lasso,
    Learners,
    RobustnessSize,
    Series,
    ZeroMean,
)
from outsample.studies.escanciano2024.simulation_claims import coverage_claims, ridge_claim
from outsample.studies.escanciano2024.zero_mean_table import zero_mean_claim
from outsample.studies.settings import Draws


def _at_once(count: int) -> Draws:
    return Draws(replications=count, shard_size=count)


def coverage(
    choices: Coverage, settings: Lasso, counts: RobustnessSize, seed: int
) -> dict[str, Any]:
    settings = replace(
        settings,
        penalty_factor=choices.penalty_factor,
        spread=0.1 if choices.collinear_noise == "deviation" else math.sqrt(0.1),
        errors=choices.errors,
    )
    count = counts.small_penalty if choices.penalty_factor < 1 else counts.lasso
    draws = estimation_risk.simulate(settings, _at_once(count), 0, seed)
    return specification_result(coverage_claims(draws), f"{count} of the 500 replications")


def score(choices: Score, counts: RobustnessSize, seed: int) -> dict[str, Any]:
    settings = ZeroMean(
        sample_sizes=(choices.sample_size,),
        test_share=choices.test_share,
        shape=(2 / choices.skewness) ** 2,
    )
    draws = zero_mean.simulate(settings, choices.penalty_factor, _at_once(counts.score), 0, seed)
    return specification_result([zero_mean_claim(draws)], f"{counts.score} replications")


def ridge(
    choices: RidgeTest, series: Series, learners: Learners, counts: RobustnessSize, seed: int
) -> dict[str, Any]:
    """All specifications see the same shocks. The size needs more of them than the power."""
    options = asdict(choices)
    series = replace(
        series,
        sample_sizes=(options.pop("sample_size"),),
        garch_feedback=options.pop("garch_feedback"),
    )
    learners, null, power = (
        replace(learners, **options),
        _at_once(counts.size),
        _at_once(counts.power),
    )
    parts = [
        size_and_power.simulate_learners(series, learners, null, 0, seed, [NULL]),
        size_and_power.simulate_learners(series, learners, power, 0, seed, NONLINEAR),
        size_and_power.simulate_portmanteau(series, null, 0, seed),
    ]
    return specification_result(
        [ridge_claim(pd.concat(parts, ignore_index=True))],
        f"T={choices.sample_size} alone, with {counts.size} replications for the size and "
        f"{counts.power} for Ridge's power",
    )
