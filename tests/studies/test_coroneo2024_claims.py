"""The headline claims: they hold with the paper's effect in, and never with it taken out."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from outsample.paths import PUBLISHED
from outsample.reporting.published import read_published
from outsample.studies.coroneo2024 import simulation_tables, tables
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


def printed(number):
    entries = read_published(PUBLISHED / "coroneo2024" / f"table{number}.csv")
    return pd.Series({place: entry.value for place, entry in entries.items()}).unstack()


def test_the_published_effects_follow_from_the_published_tables():
    rates = pd.concat([printed(1), printed(2)])
    size, power = (rates.filter(like=f"E(d)={m}, T=50", axis=0).mean() for m in (0, -1))
    short = [f"{benchmark} / {horizon}" for benchmark in ("RA", "2%") for horizon in (1, 2)]
    loss, daniell = printed(4)["Mean"], printed(7)[["h=1", "h=2"]]
    bold, cautious = (daniell.filter(like=m, axis=0).to_numpy() for m in ("(2/3)", "(1/4)"))
    derived = {
        "Power lost as the root goes from 0 to 0.5": power["φ=0"] - power["φ=0.5"],
        "Power lost as the root goes from 0.5 to 0.85": power["φ=0.5"] - power["φ=0.85"],
        "Size of the 5% test at a root of 0.99": size["φ=0.99"],
        "Power less size at a root of 0.99": power["φ=0.99"] - size["φ=0.99"],
        "Autocorrelation of the differential, 1-2 quarters ahead": printed(5)["AC1"][short].mean(),
        "Loss of the AR(1) over the benchmarks', 1-2 quarters ahead": (
            loss[["AR(1) / 1", "AR(1) / 2"]].mean()
            / loss[["RA / 1", "RA / 2", "2% / 1-8", "2% / 1-8"]].mean()
        ),
        "Least p-value of the cautious tests": min(
            2 * stats.t.sf(daniell.loc[f"{benchmark} / {rule}"].max(), 2 * m)
            for benchmark in ("RA", "2%")
            for rule, m in (("1", 1), ("T^(1/4)", 2))
        ),
        "Test statistic at a bold bandwidth over a cautious one": stats.gmean(
            bold / cautious, None
        ),
    }
    effects = read_published(PUBLISHED / "coroneo2024" / "effects.csv")
    assert {name for name, _ in effects} == derived.keys()
    for (name, _), entry in effects.items():
        assert derived[name] == pytest.approx(entry.value, abs=entry.rounding * 1.001), name
