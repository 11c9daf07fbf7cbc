import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import sparse
from sklearn.compose import make_column_transformer
from sklearn.linear_model import (
    HuberRegressor,
    LassoLarsIC,
    LinearRegression,
    QuantileRegressor,
    Ridge,
)
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler
from sklearn.tree import DecisionTreeRegressor

from outsample.errors import InputError
from outsample.inference.risk import risk_interval


def sample(size=200, seed=0):
    rng = np.random.default_rng(seed)
    x = rng.standard_normal((size, 3))
    return x, x @ [1.0, -1.0, 0.0] + rng.standard_normal(size)


@pytest.mark.parametrize(("bandwidth", "lags"), [(None, 0), (6, 5), ("auto", 3)])
def test_equals_a_regression_of_the_losses_on_a_constant(bandwidth, lags):
    x, y = sample()
    losses = (y[160:] - Ridge().fit(x[:160], y[:160]).predict(x[160:])) ** 2
    fit = sm.OLS(losses, np.ones(40)).fit(cov_type="HAC", cov_kwds={"maxlags": lags})
    estimator = Ridge()
    result = risk_interval(estimator, x, y, confidence=0.9, bandwidth=bandwidth)
    np.testing.assert_allclose([result.lower, result.upper], fit.conf_int(0.1)[0])
    np.testing.assert_allclose(result.losses, losses)
    assert hasattr(result.estimator, "coef_") and not hasattr(estimator, "coef_")
    assert "90% interval" in str(result) and not result.warnings


def test_covers_the_true_risk():
    results = [risk_interval(LinearRegression(), *sample(2000, seed)) for seed in range(200)]
    assert 0.90 < np.mean([result.lower < 1 < result.upper for result in results]) < 0.99


def test_takes_lists_sparse_matrices_and_frames_with_text():
    x, y = sample()
    expected = risk_interval(LinearRegression(), x, y).risk
    for features in (x.tolist(), sparse.coo_matrix(x), pd.DataFrame(x)):
        assert risk_interval(LinearRegression(), features, y).risk == pytest.approx(expected, 1e-4)
    frame = pd.DataFrame({"side": np.where(y > 0, "up", "down")})
    model = make_pipeline(make_column_transformer((OneHotEncoder(), ["side"])), Ridge())
    assert risk_interval(model, frame, y).risk < y.var() / 2


@pytest.mark.parametrize(
    ("estimator", "options", "warns"),
    [
        (Ridge(), {"loss": "absolute"}, True),
        (Ridge(), {"loss": lambda actual, forecast: (actual - forecast) ** 4}, True),
        (Ridge(), {"loss": "absolute", "training_loss": "absolute"}, False),
        (LassoLarsIC(), {}, False),
        (HuberRegressor(), {}, True),
        (QuantileRegressor(), {"loss": "absolute"}, False),
        (QuantileRegressor(quantile=0.9), {"loss": "absolute"}, True),
        (make_pipeline(StandardScaler(), QuantileRegressor()), {}, True),
        (GridSearchCV(DecisionTreeRegressor(), {"criterion": ["absolute_error"]}), {}, True),
    ],
)
def test_warns_when_trained_and_judged_on_different_losses(estimator, options, warns):
    warnings = risk_interval(estimator, *sample(), **options).warnings
    assert any("is judged by the loss" in text for text in warnings) == warns


def test_warns_of_a_large_test_share():
    assert "warning: With a test share of 0.5" in str(
        risk_interval(Ridge(), *sample(), test_share=0.5)
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"confidence": 95}, "confidence must be"),
        ({"test_share": 0.01}, "2 for testing"),
        ({"bandwidth": 30}, "at most half"),
        ({"bandwidth": "wide"}, "whole number"),
        ({"loss": lambda actual, forecast: actual[:3]}, "a value for each"),
        ({"features": np.ones((7, 2))}, "a row for each"),
        ({"features": [[1.0], [1.0, 2.0]]}, "same length"),
        ({"estimator": "ridge"}, "fit and predict"),
        ({"y": [np.nan] * 200}, "nan at index 0"),
    ],
)
def test_bad_arguments_are_refused(options, message):
    x, y = sample()
    with pytest.raises(InputError, match=message):
        risk_interval(**{"estimator": Ridge(), "features": x, "y": y, **options})
