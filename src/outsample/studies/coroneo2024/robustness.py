"""The headline claims under the choices of one specification."""

import dataclasses
from typing import Any

import numpy as np

from outsample.datasets.source import Data
from outsample.numerics.arrays import Array
from outsample.reporting.specifications import specification_result
from outsample.studies.coroneo2024 import claims, simulation_claims
from outsample.studies.coroneo2024.bandwidths import printed
from outsample.studies.coroneo2024.choices import ApplicationChoices, SimulationChoices
from outsample.studies.coroneo2024.effects import HEADLINE_ROOTS, SHORT_HORIZONS
from outsample.studies.coroneo2024.forecasts import (
    differentials,
    evaluated,
    forecast_rates,
    loss_ratio,
    quarterly,
)
from outsample.studies.coroneo2024.settings import Application, Simulation
from outsample.studies.coroneo2024.simulation import Design, rejection_rates
from outsample.studies.coroneo2024.statistics import autocorrelation, persistence, run_tests

_TESTS = {
    "Bartlett": "variance == 'bartlett'",
    "Daniell": "variance == 'daniell'",
    "most cautious": "rule in ('T', '1')",
    "boldest": "rule in ('T^(2/9)', 'T^(2/3)')",
}


def simulation(choices: SimulationChoices, settings: Simulation, seed: int) -> dict[str, Any]:
    sizes = dataclasses.replace(settings, sample_sizes=(choices.sample_size,), roots=HEADLINE_ROOTS)
    design = Design(choices.alternative, choices.start, choices.shocks, choices.critical_values)
    rates = rejection_rates(sizes, design, seed)
    if choices.tests != "all":
        rates = rates.query(_TESTS[choices.tests])
    headlines = simulation_claims.headlines(rates, settings.replications, choices.sample_size)
    return specification_result(headlines, f"{settings.replications:,} replications")


def _usual_autocorrelation(x: Array, lag: int) -> float:
    deviations = x - x.mean()
    return float(deviations[lag:] @ deviations[:-lag] / (deviations @ deviations))


def application(choices: ApplicationChoices, prices: Data) -> dict[str, Any]:
    column = "price" if choices.prices == "last month" else "mean_price"
    levels = quarterly(prices, column).loc[: choices.last_quarter]
    growth = (levels / levels.shift(4)).dropna()
    rates = 100 * (np.log(growth) if choices.inflation == "log change" else growth - 1)
    settings = Application(
        window=choices.window,
        quarters=choices.quarters,
        last_quarter=choices.last_quarter,
        horizons=SHORT_HORIZONS,
        inflation_target=choices.inflation_target,
    )
    forecasts = forecast_rates(rates, settings)
    power = 2 if choices.loss == "squared" else 1
    paper, headlines = ApplicationChoices(), []
    if choices.trusted_tests == paper.trusted_tests:
        usual = choices.autocorrelation == "usual"
        measure = _usual_autocorrelation if usual else autocorrelation
        found = persistence(differentials(forecasts, power), measure)
        headlines.append(claims.differential_is_persistent(found))
    if choices.autocorrelation == paper.autocorrelation or not headlines:
        tests = printed(run_tests(forecasts, power))
        ratio = loss_ratio(forecasts, power)
        headlines.append(claims.superiority_is_masked(tests, ratio, choices.trusted_tests))
    return specification_result(headlines, evaluated(forecasts))
