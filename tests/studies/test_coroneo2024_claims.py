"""The headline claims: they hold with the paper's effect in, and never with it taken out."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest

from outsample.datasets.hicp import DATASETS
from outsample.pipeline.config import study_settings
from outsample.pipeline.grids import read_grid
from outsample.pipeline.published_effects import published_effects
from outsample.reporting.published import published_path
from outsample.studies.coroneo2024 import robustness, simulation_tables, tables
from outsample.studies.coroneo2024.choices import ApplicationChoices, SimulationChoices
from outsample.studies.coroneo2024.effects import DISAGREEMENT
from outsample.studies.coroneo2024.forecasts import forecast
from outsample.studies.coroneo2024.manifest import STUDY
from outsample.studies.coroneo2024.new_data import measure
from outsample.studies.coroneo2024.settings import Simulation
from outsample.studies.coroneo2024.simulation import simulate
from outsample.studies.coroneo2024.statistics import run_tests, summarise


def headlines(*exhibits):
    return [claim.verdict for exhibit in exhibits for claim in exhibit.claims if claim.headline]


def test_the_simulations_claims_fail_if_the_root_has_no_effect():
    settings = Simulation(replications=2000, sample_sizes=(50,), roots=(0, 0.5, 0.85, 0.99))
    rates = simulate(settings, seed=0)
    assert headlines(simulation_tables.table1(rates, settings)) == ["holds", "holds"]
    independent = rates[rates["root"] == 0]
    placebo = pd.concat(independent.assign(root=root) for root in settings.roots)
    assert headlines(simulation_tables.table1(placebo, settings)) == ["inconclusive", "fails"]
    other = rates.assign(nobs=60)
    assert headlines(simulation_tables.table1(other, settings)) == ["inconclusive"] * 2


def invented(benchmark_errors):
    """Forecasts of 0 one and two quarters ahead, by a good model and by two benchmarks."""
    noise = np.random.default_rng(0).normal(size=(3, 2 * len(benchmark_errors))) / 10
    benchmark = np.tile(benchmark_errors, 2)
    quarters = pd.period_range("1970Q1", periods=len(benchmark_errors), freq="Q").astype(str)
    index = pd.MultiIndex.from_product([(1, 2), quarters], names=["horizon", "quarter"])
    columns = {
        "actual": 0.0,
        "AR(1)": noise[0],
        "RA": benchmark + noise[1],
        "2%": benchmark + noise[2],
    }
    return pd.DataFrame(columns, index).reset_index()


def test_the_applications_claims_fail_if_the_benchmarks_losses_are_shuffled():
    def verdicts(errors):
        forecasts = invented(errors)
        return headlines(
            tables.table5(summarise(forecasts), forecasts),
            tables.table7(run_tests(forecasts), forecasts),
        )

    spell = 2 * np.exp(-(((np.arange(44) - 22) / 7) ** 2))
    assert verdicts(spell) == ["holds", "holds"]
    assert verdicts(np.random.default_rng(0).permutation(spell)) == ["fails", "fails"]


def test_the_published_effects_are_ours_on_the_papers_data(mirror):
    source, settings = DATASETS[0].sources[0], study_settings("coroneo2024", "paper")
    prices = source.read({file.name: mirror / file.path for file in source.files})
    results = [
        robustness.application(ApplicationChoices(), prices),
        robustness.simulation(SimulationChoices(), settings.simulation, seed=1),
    ]
    ours = {e["name"]: e["value"] for r in results for c in r["claims"] for e in c["effects"]}
    ours[DISAGREEMENT] = measure(forecast(prices, replace(settings.application, horizons=(1, 2))))[
        "disagreement"
    ]
    printed = published_effects(STUDY, partial(published_path, STUDY.id), [])
    assert {name: float(text) for name, text in printed.items()} == pytest.approx(ours, abs=0.015)


def effects_of(result):
    return {c["key"]: [e["value"] for e in c["effects"]] for c in result["claims"]}


def test_each_choice_of_the_grid_moves_each_claim_that_it_is_counted_for(mirror):
    source = DATASETS[0].sources[0]
    prices = source.read({file.name: mirror / file.path for file in source.files})
    small = Simulation(replications=300, sample_sizes=(50,), roots=(0, 0.5))
    runs = {
        "application": partial(robustness.application, prices=prices),
        "simulation": partial(robustness.simulation, settings=small, seed=1),
    }
    for name, experiment in read_grid("coroneo2024").items():
        paper, *others = (
            effects_of(runs[name](s.choices)) for s in experiment.specifications.values()
        )
        assert all(found and all(found[key] != paper[key] for key in found) for found in others)
