"""Automatic ETS as a user meets it, on both engines."""

from dataclasses import astuple

import numpy as np
import pytest
from scipy.signal import lfilter

from outsample.errors import FitError, InputError
from outsample.models.ets import AutoETS
from outsample.models.ets.estimation import MODERATE
from outsample.models.ets.model import ETSFit
from outsample.models.ets.search import search
from outsample.models.ets.specification import candidates
from outsample.models.protocol import Forecaster, FrozenFit
from outsample.models.statsmodels_ets import StatsmodelsETS

T = np.arange(48)
QUARTERS = np.round(
    (100 + 1.5 * T + 6 * np.sin(T / 3)) * (1 + 0.1 * np.cos(np.pi * T / 2 + 1)) + T * T * 7 % 11, 1
)
# Log-likelihood, AIC and AICc of ets() in R's forecast 8.20 on QUARTERS.
R_CRITERIA = {
    "ANN": (-216.9747, 439.9495, 440.4949),
    "MNN": (-215.7414, 437.4828, 438.0282),
    "AAN": (-208.6399, 427.2797, 428.7083),
    "ANA": (-173.256, 360.512, 363.312),
    "MNM": (-181.6655, 377.3311, 380.1311),
    "MAdM": (-168.397, 356.794, 362.7399),
}
AWKWARD = {
    "constant": np.full(20, 7.0),
    "zeros": np.zeros(20),
    "line": 3.0 + 2 * np.arange(20),
    "line through zero": 10.0 - np.arange(20),
    "spike": np.eye(20)[11] * 500,
    "last spike": np.eye(20)[19] * 500,
    "seven": np.array([3.0, 5, 4, 6, 8, 7, 9]),
    "two": np.array([3.0, 5]),
    "tiny": QUARTERS[:20] * 1e-11,
    "huge": QUARTERS[:20] * 1e10,
    "collapse": 10.0 ** -np.arange(20),
}


@pytest.mark.parametrize("name", R_CRITERIA)
def test_criteria_are_on_the_convention_of_r(name):
    loglikelihood, aic, aicc = R_CRITERIA[name]
    fit = AutoETS(4, specification=name).fit(QUARTERS)
    gain = fit.loglikelihood - loglikelihood
    # With more than two parameters, R's simplex search often stops short of the maximum.
    assert -0.01 < gain < (0.01 if name.endswith("NN") else np.inf)
    assert (fit.aic + 2 * gain, fit.aicc + 2 * gain) == pytest.approx((aic, aicc), abs=1e-3)


def is_fixed_line(fit):
    return "slope" in fit.coefficients and fit.coefficients["alpha"] < 0.05


def peaks(y, season):
    """Each candidate's fit from each start of the search, made with no rival and to the end."""
    for model in candidates(len(y), season, True):
        for start in MODERATE[: 1 + (model.period > 1)]:
            only = np.array([astuple(model)]), np.zeros(1), np.array([start, start])
            _, deviance, point, path = search(y, *only)
            yield ETSFit(-deviance / 2, model, y, point, path)


@pytest.mark.parametrize(("season", "length"), [(1, 15), (4, 40)])
def test_the_search_finds_the_least_aicc_where_a_fixed_line_pays_two(season, length):
    rng, cycle = np.random.default_rng(0), np.resize([1.05, 0.95, 0.97, 1.03][:season], length)
    agreed, overruled = [], []
    for _ in range(100):
        y = (100 + rng.normal(1, size=length).cumsum() + rng.normal(size=length)) * cycle
        fits, chosen = list(peaks(y, season)), AutoETS(season).fit(y)
        best = min(fits, key=lambda fit: fit.aicc + 2 * is_fixed_line(fit))
        agreed.append(chosen.aicc == pytest.approx(best.aicc, abs=1e-6))
        overruled.append(best is not min(fits, key=lambda fit: fit.aicc))
    assert np.mean(agreed) > 0.97  # the search gives up on a descent that looks hopeless
    assert season > 1 or np.mean(overruled) > 0.03


def test_noise_about_a_line_is_still_taken_for_one():
    lines = 100 + np.arange(30) + np.random.default_rng(0).normal(size=(100, 30))
    assert np.mean([is_fixed_line(AutoETS().fit(y)) for y in lines]) > 0.8


def test_a_noisy_season_without_a_trend_seldom_gets_a_slope():
    rng, cycle = np.random.default_rng(0), 1 + 0.5 * np.sin(np.arange(24) * np.pi / 12)
    chosen, likeliest = [], []
    for _ in range(30):
        y = np.exp(lfilter([1], [1, -0.9], rng.normal(0, 0.3, 720))) * np.tile(cycle, 30)
        for found, name in ((chosen, None), (likeliest, "MAM")):
            forecasts = AutoETS(24, specification=name).fit(y).forecast(48)
            found.append((forecasts[24:].mean() - forecasts[:24].mean()) / y.mean())
    assert np.mean(np.abs(likeliest) > 0.15) > 0.8
    assert np.mean(np.abs(chosen) > 0.15) < 0.3


def test_known_parameters_are_recovered():
    level, slope, seasons, y = 100.0, 0.0, [1.2, 0.9, 0.8, 1.1], []
    for error in np.random.default_rng(0).normal(0, 0.03, 4000):
        base, season = level + 0.9 * slope, seasons.pop(0)
        y.append(base * season * (1 + error))
        level, slope = base * (1 + 0.4 * error), 0.9 * slope + 0.1 * base * error
        seasons.append(season * (1 + 0.15 * error))
    fit = AutoETS(4).fit(y)
    assert fit.specification == "ETS(M,Ad,M)"
    estimates = [fit.coefficients[name] for name in ("alpha", "beta", "gamma", "phi")]
    assert estimates == pytest.approx([0.4, 0.1, 0.15, 0.9], abs=0.04)


@pytest.mark.parametrize("engine", [AutoETS(), AutoETS(4), StatsmodelsETS()], ids=repr)
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_windows_get_sensible_fits(engine, name):
    y = AWKWARD[name]
    fit = engine.fit(y)
    assert fit.fitted.shape == y.shape
    assert np.isfinite([fit.loglikelihood, fit.aic]).all()
    assert np.abs([*fit.fitted, *fit.forecast(3)]).max() <= 2 * np.abs(y).max()
    if name in ("constant", "zeros", "line", "line through zero"):
        continued = y[-1] + (y[1] - y[0]) * np.arange(1, 4)
        assert [*fit.fitted, *fit.forecast(3)] == pytest.approx([*y, *continued], abs=1e-3)


@pytest.mark.parametrize(
    ("y", "expected"),
    [
        (AWKWARD["constant"], "ETS(A,N,N)"),
        (AWKWARD["line"], "ETS(A,A,N)"),
        (np.tile([1.0, 5, 2, 8], 6), "ETS(A,N,A)"),
        (np.tile([1.0, 5, 2, 8], 6) + np.arange(24), "ETS(A,A,A)"),
    ],
)
def test_the_smallest_perfect_model_wins(y, expected):
    fit = AutoETS(4).fit(y)
    assert fit.specification == expected
    assert fit.fitted == pytest.approx(y, abs=1e-9)


@pytest.mark.parametrize("factor", [1e-200, 1e-9, 1e12, 1e200])
def test_units_do_not_matter(factor):
    plain, scaled = AutoETS(4).fit(QUARTERS), AutoETS(4).fit(factor * QUARTERS)
    assert scaled.forecast(8) / factor == pytest.approx(plain.forecast(8))
    assert scaled.loglikelihood + 48 * np.log(factor) == pytest.approx(plain.loglikelihood)


def test_small_movements_around_a_huge_level_are_modelled():
    model = AutoETS(4, specification="AAA")
    shifted = model.fit(QUARTERS + 1e12).forecast(4) - 1e12
    assert shifted == pytest.approx(model.fit(QUARTERS).forecast(4), abs=0.5)


def test_random_windows_give_finite_repeatable_fits_within_bounds():
    rng = np.random.default_rng(1)
    for _ in range(400):
        shocks = rng.standard_t(2, rng.integers(2, 90))
        shapes = shocks, shocks.cumsum(), np.exp(shocks.clip(-20, 20)), shocks.round().clip(0)
        y, model = shapes[rng.integers(4)], AutoETS(int(rng.choice([1, 2, 4, 7, 12, 24])))
        fit = model.fit(y)
        model.fit(y[::-1])
        assert np.array_equal(fit.forecast(5), model.fit(y).forecast(5))
        assert np.isfinite([*fit.fitted, *fit.forecast(30), fit.aic]).all()
        assert y.min() > 0 or "M" not in fit.specification
        c = {"beta": 1e-4, "gamma": 1e-4, "phi": 0.9} | fit.coefficients
        assert 1e-4 <= c["beta"] <= c["alpha"] + 1e-12
        assert 1e-4 <= c["gamma"] <= 1 - c["alpha"] + 1e-12
        assert 0.8 <= c["phi"] <= 0.98


@pytest.mark.parametrize("engine", [AutoETS, StatsmodelsETS])
def test_the_protocol_holds(engine):
    fit = engine().fit(QUARTERS[:40])
    assert isinstance(engine(), Forecaster)
    assert isinstance(fit, FrozenFit)
    later = fit.one_step([150.0, 0.0, -3.0])
    assert later[0] == pytest.approx(fit.forecast(1)[0])
    assert later[:2] == pytest.approx(fit.one_step([150.0, 999.0]))
    for y in ([], [1.0]):
        with pytest.raises(FitError, match="at least 2"):
            engine().fit(y)
    with pytest.raises(InputError, match="index 1"):
        engine().fit([1.0, np.nan, 2.0])
    with pytest.raises(InputError, match="season"):
        engine(0)


@pytest.mark.parametrize("season", [1, 4])
def test_the_engines_agree_on_a_plain_series(season):
    noise = np.random.default_rng(2).normal(size=48)
    y = T + np.tile([3.0, -1, -4, 2], 12) + noise - 20
    ours, theirs = AutoETS(season).fit(y), StatsmodelsETS(season).fit(y)
    assert theirs.specification == ours.specification
    assert theirs.aicc == pytest.approx(ours.aicc, abs=0.1)
    assert theirs.forecast(4) == pytest.approx(ours.forecast(4), abs=0.02)


def test_impossible_requests_name_their_cause():
    with pytest.raises(InputError, match="no ETS specification"):
        AutoETS(specification="AMN")
    with pytest.raises(InputError, match="season=12"):
        AutoETS(specification="ANA")
    with pytest.raises(FitError, match="positive"):
        AutoETS(specification="MNN").fit(AWKWARD["spike"])
    with pytest.raises(FitError, match="needs 24 observations"):
        AutoETS(12, specification="ANA").fit(QUARTERS[:23])


def test_a_long_season_is_fitted_only_on_request():
    y = np.tile(QUARTERS, 3)
    with pytest.warns(UserWarning, match="above 24"):
        assert AutoETS(48).fit(y).specification.endswith("N)")
    assert AutoETS(48, specification="ETS(A,N,A)").fit(y).forecast(48) == pytest.approx(QUARTERS)
