import numpy as np
import pytest

from outsample.errors import FitError, InputError
from outsample.models.averaging import AveragedAR, combine
from outsample.models.averaging.weights import METHOD_NAMES
from outsample.models.protocol import Forecaster, FrozenFit


def walk(length, seed=0):
    return np.random.default_rng(seed).normal(0.1, 1, size=length).cumsum()


def test_defaults_are_the_papers_on_a_long_window():
    y = walk(120)
    expected = combine(y, 12, method="aga", max_lags=12, start_rows=20, trend=True)
    np.testing.assert_array_equal(AveragedAR().fit(y).forecast(12), expected.forecasts)


def test_a_combination_adds_up():
    result = combine(walk(100), 4)
    np.testing.assert_allclose((result.weights * result.model_forecasts).sum(1), result.forecasts)
    weights = result.named_weights(4)
    restricted = sum(weights[f"restricted({lags})"] for lags in range(13))
    assert result.unit_root_weight[3] == pytest.approx(restricted)
    assert sum(weights.values()) == pytest.approx(1)


@pytest.mark.parametrize("method", METHOD_NAMES)
@pytest.mark.parametrize("trend", [True, False])
def test_every_window_from_six_values_gives_finite_forecasts(method, trend):
    for length in range(6, 70, 3):
        fit = AveragedAR(method, trend=trend).fit(walk(length, seed=length))
        assert fit.fitted.shape == (length,)
        assert np.isfinite(fit.fitted).all()
        np.testing.assert_allclose(fit.forecast(30)[:2], fit.forecast(2))


@pytest.mark.parametrize("length", [15, 25, 50])
def test_short_windows_forecast_a_random_walk_nearly_as_well_as_its_own_model(length):
    paths = [walk(length + 1, seed) for seed in range(200)]
    averaged = [y[-1] - AveragedAR().fit(y[:-1]).forecast(1)[0] for y in paths]
    drift = [y[-1] - y[-2] - np.diff(y[:-1]).mean() for y in paths]
    assert np.mean(np.square(averaged)) < 1.25 * np.mean(np.square(drift))


def test_horizons_without_past_errors_reuse_the_last_weights():
    result = combine(walk(30), 20)
    assert result.longest_judged == 11
    assert (result.weights[11:] == result.weights[10]).all()


@pytest.mark.parametrize("method", METHOD_NAMES)
def test_forecasts_follow_changes_of_unit_level_and_trend(method):
    y, time = walk(90), np.arange(93)
    plain = combine(y, 3, method=method).forecasts
    for unit in (1e-150, -3.0, 1e150):
        moved = combine(unit * (y + 1e4 + 7 * time[:90]), 3, method=method).forecasts
        np.testing.assert_allclose(moved / unit - 1e4 - 7 * time[90:], plain, atol=1e-7)


@pytest.mark.parametrize("method", METHOD_NAMES)
@pytest.mark.parametrize(
    "exact", [np.full(84, 2.5), 0.1 * np.arange(84.0), np.tile([1.0, 4, 2, 8], 21)]
)
def test_series_without_noise_are_continued(method, exact):
    np.testing.assert_allclose(combine(exact[:80], 4, method=method).forecasts, exact[80:])


@pytest.mark.parametrize("method", METHOD_NAMES)
def test_a_series_that_is_flat_but_for_one_step_stays_near_its_level(method):
    forecasts = combine(np.repeat([1.0, 2.0], [50, 30]), 6, method=method).forecasts
    assert np.abs(forecasts - 2).max() < 0.3


def test_a_fit_runs_on_with_its_parameters_held():
    y = walk(100)
    fit = AveragedAR().fit(y[:80])
    assert isinstance(AveragedAR(), Forecaster)
    assert isinstance(fit, FrozenFit)
    later = fit.one_step(y[80:])
    assert later[0] == pytest.approx(fit.forecast(1)[0])

    # One linear rule in time and the last 13 values gives the fitted and the later forecasts.
    x = np.array([[1, t, *y[t - 13 : t]] for t in range(13, 100)])
    rule = np.linalg.lstsq(x[:67], fit.fitted[13:])[0]
    np.testing.assert_allclose(x[67:] @ rule, later, atol=1e-8)

    changed = fit.one_step(np.concatenate((y[80:90], 100 + y[90:])))
    np.testing.assert_array_equal(changed[:11], later[:11])


def test_a_window_that_is_too_short_is_a_failure_to_fit():
    with pytest.raises(FitError, match="needs 6 observations"):
        AveragedAR().fit(walk(5))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": "best"}, "one of mpa"),
        ({"horizon": 0}, "horizon must be"),
        ({"max_lags": -1}, "max_lags must be"),
        ({"max_lags": 30}, "allow fewer lags"),
        ({"max_lags": 2, "lags": 2}, "not both"),
        ({"trend": "no"}, "True or False"),
        ({"max_lags": 4, "start_rows": 3}, "at least 7"),
        ({"y": [1.0, np.nan] * 20}, "index 1"),
        ({"y": np.zeros(100_000), "max_lags": 100}, "memory"),
        ({"y": 1.5 ** np.arange(40), "horizon": 3000}, "overflow"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        combine(**{"y": walk(50), "horizon": 2, **arguments})
