import numpy as np
import pandas as pd
import pytest
from arch.bootstrap import MCS
from scipy.signal import lfilter

from outsample.errors import InputError
from outsample.inference import confidence_set
from outsample.inference.confidence_set import model_confidence_set

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

LOSSES = pd.DataFrame(
    (np.random.default_rng(0).normal(size=(126, 4)) * [1.1, 1, 2, 1.2]) ** 2, columns=list("abcd")
)


@pytest.mark.parametrize(("statistic", "method"), [("range", "R"), ("max", "max")])
def test_equals_arch(statistic, method):
    expected = MCS(LOSSES, 0.1, reps=300, method=method, seed=3)
    expected.compute()
    result = model_confidence_set(LOSSES, level=0.1, statistic=statistic, reps=300, seed=3)
    assert result.pvalues == expected.pvalues["Pvalue"].to_dict()
    assert list(result.included) == expected.included
    assert "c: excluded" in str(result)


def test_depends_on_the_seed_but_not_on_units_or_the_container():
    result = model_confidence_set(LOSSES)
    assert model_confidence_set({name: 1e-200 * LOSSES[name] for name in LOSSES}) == result
    assert list(model_confidence_set(LOSSES.to_numpy()).pvalues.values()) == [
        result.pvalues[name] for name in "abcd"
    ]
    assert model_confidence_set(LOSSES, seed=1) != result


@pytest.mark.parametrize("statistic", ["range", "max"])
def test_twins_share_a_pvalue_and_a_constant_handicap_excludes(statistic):
    plain = model_confidence_set(LOSSES, statistic=statistic).pvalues
    more = LOSSES.assign(twin=LOSSES["a"] + 1 - 1, worse=LOSSES["b"] + 0.01)
    result = model_confidence_set(more, statistic=statistic)
    assert result.pvalues == plain | {"twin": plain["a"], "worse": 0.0}


def test_identical_models_are_all_included():
    assert model_confidence_set(np.ones((20, 3))).included == (0, 1, 2)


def test_averaging_a_long_sample_keeps_the_pvalues(monkeypatch):
    losses = np.random.default_rng(1).normal(size=(10_001, 3)) + np.array([0, 0.02, 0.03])
    averaged = model_confidence_set(losses, reps=2000).pvalues
    monkeypatch.setattr(confidence_set, "_FEWEST_BATCHES", 10**9)
    full = model_confidence_set(losses, reps=2000).pvalues
    assert averaged != full
    assert averaged == pytest.approx(full, abs=0.04)


@pytest.mark.parametrize(
    ("losses", "options", "message"),
    [
        (LOSSES["a"], {}, "at least two models"),
        ({}, {}, "at least two models"),
        (LOSSES[["a", "a"]], {}, "same name"),
        (LOSSES[:3], {}, "Too few"),
        (LOSSES.shift(), {}, "nan"),
        (LOSSES, {"block_size": 127}, "at most"),
        (LOSSES, {"horizon": 64}, "at least 128"),
        (LOSSES, {"horizon": 2, "block_size": 5}, "either them or the horizon"),
        (LOSSES, {"level": 5}, "between 0 and 1"),
    ],
)
def test_bad_input_is_refused(losses, options, message):
    with pytest.raises(InputError, match=message):
        model_confidence_set(losses, **options)


def test_with_a_horizon_twins_share_a_pvalue_and_a_constant_handicap_excludes():
    more = LOSSES.assign(twin=LOSSES["a"] + 1 - 1, worse=LOSSES["b"] + 0.01)
    result = model_confidence_set(more, horizon=1)
    assert {"a", "b", "twin"} <= set(result.included)
    assert (result.pvalues["worse"], "c" in result.excluded) == (0, True)
    assert result.pvalues["twin"] == pytest.approx(result.pvalues["a"])
    assert model_confidence_set(1e-200 * more, horizon=1).pvalues == pytest.approx(result.pvalues)


@pytest.mark.parametrize(("nobs", "horizon"), [(24, 1), (120, 12)])
def test_with_a_horizon_the_set_keeps_its_level(nobs, horizon):
    noise = np.random.default_rng(0).normal(size=(200, nobs + horizon, 3))
    losses = lfilter(np.ones(horizon), [1], noise, axis=1)[:, horizon:] ** 2
    assert sum(bool(model_confidence_set(x, horizon=horizon).excluded) for x in losses) <= 16


def test_too_many_models_are_refused_at_once():
    with pytest.raises(InputError, match="at most 3,000"):
        model_confidence_set(np.ones((6, 3001)), horizon=1)


def test_the_summary_gives_the_confidence_and_each_models_place():
    losses = np.random.default_rng(0).normal(size=(100, 1)) + np.array([0.0, 5.0])
    losses += np.random.default_rng(1).normal(size=(100, 2))
    found = model_confidence_set(pd.DataFrame(losses, columns=["good", "bad"]), level=0.1)
    assert found.summary().split("\n  ") == [
        "90% model confidence set (100 observations)",
        "good: included, p-value 1.000",
        "bad: excluded, p-value 0.000",
    ]
