import dataclasses

import numpy as np
import pandas as pd
import pytest

from outsample.datasets.hicp import DATASETS
from outsample.errors import InputError
from outsample.inference.diebold_mariano import dm_test
from outsample.paths import PUBLISHED
from outsample.reporting.audit import verdict
from outsample.reporting.exhibit import key
from outsample.reporting.published import read_published
from outsample.seeding import generator
from outsample.studies.coroneo2024 import figures, tables
from outsample.studies.coroneo2024.forecasts import forecast, inflation
from outsample.studies.coroneo2024.settings import Application, Figures, Simulation
from outsample.studies.coroneo2024.simulation import draw_differentials, simulate
from outsample.studies.coroneo2024.statistics import run_tests, summarise

ORIGINAL, STAND_IN = DATASETS[0].sources
APPLICATION = Application(
    window=40, quarters=44, last_quarter="2020Q4", horizons=tuple(range(1, 9)), inflation_target=2
)


@pytest.fixture(scope="module")
def us_prices():
    return STAND_IN.read({})


def test_tables_3_to_7_equal_the_paper_but_for_four_entries_rounded_twice(mirror):
    prices = ORIGINAL.read({file.name: mirror / file.path for file in ORIGINAL.files})
    forecasts = forecast(prices, APPLICATION)
    summaries, tests = summarise(forecasts), run_tests(forecasts)
    rounded_twice = 0
    for number in range(3, 8):
        table = getattr(tables, f"table{number}")(summaries if number < 6 else tests, forecasts)
        published = read_published(PUBLISHED / "coroneo2024" / f"table{number}.csv")
        assert len(table.cells) == len(published)
        for cell in table.cells:
            printed = published[key(cell.row), key(cell.column)]
            assert cell.stars == printed.stars
            if cell.note:
                rounded_twice += 1
                assert f"becomes {printed.value:.3f} " in cell.note
            else:
                assert verdict(printed, cell) == "match"
    assert rounded_twice == 4


def test_no_forecast_uses_prices_after_its_origin(us_prices):
    frame = us_prices.frame.copy()
    frame.loc[frame["date"] >= "2005-01-01", "price"] *= 1.1
    before = forecast(us_prices, APPLICATION)
    after = forecast(dataclasses.replace(us_prices, frame=frame), APPLICATION)
    origins = pd.PeriodIndex(before["quarter"], freq="Q") - before["horizon"].to_numpy()
    for name in ("AR(1)", "RA"):
        assert (before[name] == after[name])[origins < "2005Q1"].all()
        assert (before[name] != after[name])[origins == "2005Q1"].all()


def test_the_forecasts_are_those_of_a_plain_rolling_window(us_prices):
    rates = inflation(us_prices, APPLICATION.last_quarter)
    rows = forecast(us_prices, APPLICATION).query("horizon == 3")
    averages = rates.rolling(40).mean().shift(3)
    assert rows["RA"].to_numpy() == pytest.approx(averages.to_numpy()[-44:])
    known = rates.to_numpy()[-44:-3]
    slope, intercept = np.polyfit(known[:-1], known[1:], 1)
    expected = intercept * (1 + slope + slope**2) + slope**3 * known[-1]
    assert rows["AR(1)"].iloc[-1] == pytest.approx(expected)


def test_a_window_longer_than_the_data_is_refused(us_prices):
    with pytest.raises(InputError, match="need 252 quarters"):
        forecast(us_prices, dataclasses.replace(APPLICATION, window=200))


def test_exhibits_follow_other_settings(us_prices):
    settings = dataclasses.replace(APPLICATION, horizons=(5,), quarters=16, inflation_target=3)
    forecasts = forecast(us_prices, settings)
    summaries = summarise(forecasts)
    assert tables.table3(summaries, forecasts).size == "16 quarters, 2005Q4-2009Q3"
    assert {c.verdict for c in tables.table5(summaries, forecasts).claims} == {"inconclusive"}
    assert len(tables.table7(run_tests(forecasts), forecasts).cells) == 10
    plot = figures.figure4(forecasts, summaries, Figures(horizons=(2, 5)))
    assert list(plot.values) == ["horizon", "quarter", "RA", "3%"]
    assert len(plot.figure.axes) == 1


@pytest.mark.parametrize("root", [0.0, 0.9])
def test_simulated_differentials_have_their_expectation_from_the_first_period(root):
    for mean, d in draw_differentials(root, 8, 50_000, np.random.default_rng(0)).items():
        assert d.mean(axis=0) == pytest.approx(mean, abs=4 * d.std() / np.sqrt(50_000))


def test_simulated_rates_are_those_of_dm_test():
    rates = simulate(Simulation(replications=200, sample_sizes=(50,), roots=(0, 0.9)), seed=1)
    d = draw_differentials(0.9, 50, 200, generator(1, "coroneo2024", "simulation", 50, 0.9))[-1]
    rejected = [dm_test(x, variance="daniell", bandwidth=7, diagnose=False).rejects() for x in d]
    chosen = rates.query("variance == 'daniell' and bandwidth == 7 and root == 0.9 and mean == -1")
    assert chosen["rate"].item() == pytest.approx(np.mean(rejected))
