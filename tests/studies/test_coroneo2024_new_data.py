"""The trial on new data, on invented prices and on the paper's own."""

import dataclasses
from functools import partial

import numpy as np
import pandas as pd
import pytest

from outsample.datasets.source import Data
from outsample.errors import InputError
from outsample.pipeline.config import study_settings
from outsample.pipeline.published_effects import published_effects
from outsample.reporting.published import published_path
from outsample.reporting.trials import judge_effect
from outsample.studies.coroneo2024.manifest import STUDY
from outsample.studies.coroneo2024.new_data import measure_samples
from outsample.studies.coroneo2024.new_data_exhibits import figure_new_data, table_new_data

SETTINGS = study_settings("coroneo2024", "paper")
PRINTED = published_effects(STUDY, partial(published_path, STUDY.id), [])


def prices(root, quarters=267):
    """Prices from 1959 whose year-on-year inflation is an AR(1) around 2%."""
    shocks = np.random.default_rng(0).normal(size=quarters)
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
