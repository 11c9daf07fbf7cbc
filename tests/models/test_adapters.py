import numpy as np
import pytest
from sklearn.ensemble import ExtraTreesRegressor
from sklearn.linear_model import LinearRegression
from sklearn.pipeline import make_pipeline

from outsample.errors import FitError, InputError
from outsample.evaluation.backtest import backtest
from outsample.models.adapters import SklearnForecaster, StatsforecastForecaster
from outsample.models.simple import AR, Mean, Naive, SeasonalNaive

RNG = np.random.default_rng(0)
X = RNG.normal(size=(50, 2))
Y = RNG.normal(size=50).cumsum() + X @ [3.0, -2.0] + 50


@pytest.fixture
def statsforecast():
    return pytest.importorskip("statsforecast.models", reason="needs the package statsforecast")


@pytest.mark.parametrize("frozen", [False, True])
@pytest.mark.parametrize(("lags", "regressors"), [(3, None), (2, X), (0, X[:, 0])])
def test_linear_regression_on_lags_is_an_autoregression(lags, regressors, frozen):
    design = {"window": 44, "horizon": 3, "regressors": regressors, "frozen": frozen}
    adapted = backtest(Y, SklearnForecaster(LinearRegression(), lags), **design)
    assert not adapted.fallbacks
    np.testing.assert_allclose(adapted.values, backtest(Y, AR(lags), **design).values, atol=1e-8)


def test_a_fit_depends_on_its_window_and_seed_alone():
    estimator = make_pipeline(ExtraTreesRegressor(n_estimators=2))
    first, again, other = (
        SklearnForecaster(estimator, 3, seed=seed).fit(Y).forecast(5).tolist() for seed in (0, 0, 1)
    )
    assert first == again != other
    assert estimator[0].random_state is None
    assert not hasattr(estimator[0], "estimators_")


def test_misuse_is_explained():
    with pytest.raises(InputError, match="not the class"):
        SklearnForecaster(LinearRegression)
    with pytest.raises(InputError, match="lacks predict_in_sample"):
        StatsforecastForecaster(LinearRegression())
    with pytest.raises(FitError, match="need 14 observations"):
        SklearnForecaster(LinearRegression(), 12).fit(Y[:10])
    with pytest.raises(InputError, match="same columns"):
        SklearnForecaster(LinearRegression()).fit(Y, X).forecast(2)


@pytest.mark.parametrize(
    ("name", "arguments", "twin", "frozen"),
    [
        ("Naive", (), Naive(), False),
        ("Naive", (), Naive(), True),
        ("SeasonalNaive", (4,), SeasonalNaive(4), True),
        ("HistoricAverage", (), Mean(), False),
    ],
)
def test_statsforecast_benchmarks_equal_ours(statsforecast, name, arguments, twin, frozen):
    forecaster = StatsforecastForecaster(getattr(statsforecast, name)(*arguments))
    design = {"window": 44, "horizon": 3, "frozen": frozen}
    adapted = backtest(Y, forecaster, **design)
    assert not adapted.fallbacks
    np.testing.assert_allclose(adapted.values, backtest(Y, twin, **design).values, atol=1e-8)


def test_statsforecast_gets_the_regressors(statsforecast):
    fit = StatsforecastForecaster(statsforecast.ARIMA(order=(0, 0, 0))).fit(Y[:45], X[:45])
    expected = AR(0).fit(Y[:45], X[:45]).forecast(5, X[45:])
    np.testing.assert_allclose(fit.forecast(5, X[45:]), expected, rtol=1e-3)
    np.testing.assert_allclose(fit.one_step(Y[45:], X[45:]), expected, rtol=1e-3)


def test_what_statsforecast_cannot_do_is_explained(statsforecast):
    with pytest.raises(InputError, match="no in-sample forecasts"):
        StatsforecastForecaster(statsforecast.WindowAverage(3)).fit(Y)
    with pytest.raises(InputError, match="would ignore the regressors"):
        StatsforecastForecaster(statsforecast.Naive()).fit(Y, X)
    with pytest.raises(InputError, match="no method forward"):
        StatsforecastForecaster(statsforecast.HistoricAverage()).fit(Y).one_step(Y)
