"""The trial on new data, on invented prices and on the paper's own."""

import dataclasses
from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from outsample.datasets import bis_cpi
from outsample.datasets.fetching import fetch
from outsample.datasets.hicp import DATASETS
from outsample.datasets.source import Data
from outsample.errors import InputError
from outsample.pipeline.config import study_settings
from outsample.pipeline.published_effects import published_effects
from outsample.reporting.published import published_path
from outsample.reporting.trials import judge_effect
from outsample.studies.coroneo2024.areas import measure_areas
from outsample.studies.coroneo2024.areas_exhibits import figure_areas, power, table_areas
from outsample.studies.coroneo2024.forecasts import inflation
from outsample.studies.coroneo2024.manifest import STUDY
from outsample.studies.coroneo2024.new_data import measure_samples
from outsample.studies.coroneo2024.new_data_exhibits import figure_new_data, table_new_data

SETTINGS = study_settings("coroneo2024", "paper")
PRINTED = published_effects(STUDY, partial(published_path, STUDY.id), [])


def prices(root, quarters=267, seed=0):
    """Prices from 1959 whose year-on-year inflation is an AR(1) around 2%."""
    shocks = np.random.default_rng(seed).normal(size=quarters)
    rates = 2 + np.convolve(shocks, root ** np.arange(quarters))[:quarters]
    logs = pd.Series(rates / 100).groupby(np.arange(quarters) % 4).cumsum()
    dates = pd.date_range("1959", periods=quarters, freq="QS")
    return Data(pd.DataFrame({"date": dates, "price": np.exp(logs)}), "", "quarterly")


def samples(us, status="original"):
    euro = dataclasses.replace(us, status=status)
    return measure_samples(euro, us, SETTINGS.application, SETTINGS.new_data)


def verdicts(found):
    effects = table_new_data(found).trial.effects
    return {judge_effect(e, float(PRINTED[e.name])) for e in effects}


def test_the_trial_holds_for_persistent_inflation_and_fails_for_white_noise():
    persistent, white = samples(prices(0.97)), samples(prices(0.0), "stand-in")
    assert verdicts(persistent) <= {"holds", "is weaker"}
    assert verdicts(white) == {"fails"}
    assert list(white["area"]) == ["US"] * 5
    assert list(white["first"]) == ["1970Q4", "1981Q4", "1992Q4", "2003Q4", "2014Q4"]
    assert "only 12 of its quarters are new" in table_new_data(persistent).trial.caveat
    assert len(figure_new_data(persistent).values) == 2 * 8


def test_one_sample_gives_no_answer_and_none_is_refused():
    assert verdicts(samples(prices(0.97, 90), "stand-in")) == {"cannot be told"}
    with pytest.raises(InputError, match="need 86 quarters"):
        samples(prices(0.97, 89), "stand-in")


def areas(**members):
    frame = pd.concat(data.frame.assign(area=name) for name, data in members.items())
    return measure_areas(Data(frame, "", "quarterly"), SETTINGS.application, SETTINGS.areas)


def test_areas_with_the_same_shocks_give_no_narrower_interval_than_one():
    one = prices(0.97)
    alone = samples(one, "stand-in")
    found = areas(a=one, b=one, c=one, **{"United States": prices(0.0)})
    for many, single in zip(
        table_areas(found, alone).trial.effects, table_new_data(alone).trial.effects, strict=True
    ):
        assert many.interval == pytest.approx(single.interval)
    assert len(figure_areas(found).values) == 2 * 6


def test_an_area_counts_only_in_the_periods_for_which_it_has_prices():
    gap = prices(0.0, seed=1)
    gap.frame.loc[10, "price"] = 0.0
    found = areas(whole=prices(0.0), gap=gap, short=prices(0.0, 200, seed=2))
    assert found["area"].value_counts().to_dict() == {"whole": 5, "gap": 4, "short": 3}
    effects = table_areas(found, found).trial.effects
    assert judge_effect(effects[0], float(PRINTED[effects[0].name])) == "fails"
    with pytest.raises(InputError, match="No area has 90 quarters"):
        areas(short=prices(0.0, 80))


@pytest.mark.parametrize("margin", [0, 0.3])
def test_the_stated_power_is_that_of_the_interval(margin):
    draws = np.random.default_rng(0).normal(margin, 0.25, (20_000, 5))
    shown = stats.ttest_1samp(draws, 0, axis=1).confidence_interval().low > 0
    assert power(margin, 0.25, 5) == pytest.approx(shown.mean(), abs=0.01)


def test_the_banks_euro_area_has_the_papers_inflation(mirror, tmp_path):
    bank, eurostat = (
        source.read({file.name: fetch(file, tmp_path) for file in source.files})
        for source in (bis_cpi.DATASETS[0].sources[0], DATASETS[0].sources[0])
    )
    assert bank.frame["area"].nunique() == 63
    euro = dataclasses.replace(bank, frame=bank.frame.query("area == 'Euro area'"))
    ours, theirs = (inflation(data, "2020Q4")["2010":] for data in (euro, eurostat))
    assert (ours - theirs).abs().max() < 0.1
