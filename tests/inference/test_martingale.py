import numpy as np
import pytest
from scipy import stats
from sklearn.linear_model import Lasso, LinearRegression, Ridge
from sklearn.model_selection import GridSearchCV
from sklearn.preprocessing import StandardScaler

from outsample.errors import FitError, InputError
from outsample.inference.martingale import PENALTIES, Design, MartingaleTests, mdh_test
from outsample.inference.martingale.lag_features import lag_features, lag_terms
from outsample.inference.martingale.ridge import Regressions


def series(size, seed=0, weight=0.4):
    noise = np.random.default_rng(seed).standard_normal(size + 1)
    return noise[1:] + weight * noise[:-1]


def literal_features(y, lags, degree=4, interactions=True):
    terms = lag_terms(lags, degree, interactions)
    return np.column_stack([np.prod([y[lags - k : -k] for k in term], axis=0) for term in terms])


def literal_test(y, estimator, lags, train, standardise=True):
    x, rows = literal_features(y, lags), train - lags
    if standardise:
        x = StandardScaler().fit(x[:rows]).transform(x)
    products = y[train:] * estimator.fit(x[:rows], y[lags:train]).predict(x[rows:])
    return np.sqrt(products.size) * products.mean() / np.sqrt(np.mean(products**2))


@pytest.mark.parametrize("shape", [(1, 1, True), (4, 3, True), (3, 4, False)])
def test_features_are_the_products_that_their_terms_name(shape):
    y = series(20)
    np.testing.assert_allclose(lag_features(y, *shape), literal_features(y, *shape))


def test_the_default_design_has_the_papers_555_regressors():
    assert Design().regressors == len(set(lag_terms(30, 4, True))) == 555


@pytest.mark.parametrize("standardise", [True, False])
@pytest.mark.parametrize("lags", [5, 12, 20])  # 30, 114 and 270 regressors for 200 rows
def test_ridge_equals_a_grid_search(lags, standardise):
    y = series(2 * (200 + lags))
    splits = [(np.arange(80), np.arange(80, 100)), (np.arange(100, 180), np.arange(180, 200))]
    search = GridSearchCV(
        Ridge(), {"alpha": PENALTIES}, scoring="neg_mean_squared_error", cv=splits
    )
    expected = literal_test(y, search, lags, 200 + lags, standardise)

    result = mdh_test(y, lags=lags, standardise=standardise)
    assert result.penalty == search.best_params_["alpha"]
    assert result.statistic == pytest.approx(expected, rel=1e-8)
    assert result.pvalue == pytest.approx(stats.norm.sf(expected))
    regressions = Regressions(literal_features(y, lags), y[lags:], standardise=standardise)
    errors = regressions.validation_errors(200, PENALTIES, 2, 0.2)
    np.testing.assert_allclose(errors, -search.cv_results_["mean_test_score"], rtol=1e-7)


@pytest.mark.parametrize("lags", [5, 20])
@pytest.mark.parametrize("discrete", [False, True])
def test_ols_is_the_solution_of_smallest_norm(lags, discrete):
    y = series(400)
    if discrete:  # on three values, cubes equal the lags and fourth powers the squares
        y = np.clip(np.round(y), -1, 1)
    result = mdh_test(y, "ols", lags=lags)
    assert result.statistic == pytest.approx(literal_test(y, LinearRegression(), lags, 200))
    assert any("fits them exactly" in text for text in result.warnings) == (lags == 20)


@pytest.mark.parametrize("degree", [1, 2])
def test_one_or_two_regressors_suffice(degree):
    y = series(300)
    ours = mdh_test(y, lags=1, degree=degree, penalties=[3.0])
    theirs = mdh_test(y, Ridge(3.0), lags=1, degree=degree)
    assert ours.statistic == pytest.approx(theirs.statistic)


def test_any_estimator_is_copied_and_sees_scaled_training_rows():
    y, estimator = series(300), Lasso(alpha=0.02)
    result = mdh_test(y, estimator, lags=4, test_share=0.2)
    assert not hasattr(estimator, "coef_")
    assert result.statistic == pytest.approx(literal_test(y, estimator, 4, 240))
    assert (result.nobs, result.training_size) == (60, 240)


def test_nothing_is_learnt_from_the_test_part():
    y = series(300)
    changed = np.concatenate([y[:200], 50 + 1e3 * y[200:]])
    before, after = (
        Regressions(lag_features(values, 4, 4, True), values[4:], standardise=True)
        for values in (y, changed)
    )
    np.testing.assert_allclose(before.predict(146, 5.0)[:51], after.predict(146, 5.0)[:51])
    np.testing.assert_allclose(
        before.validation_errors(146, PENALTIES, 2, 0.2),
        after.validation_errors(146, PENALTIES, 2, 0.2),
    )


@pytest.mark.parametrize("demean", [False, True])
def test_sharing_work_between_test_shares_changes_nothing(demean):
    y = series(500)
    tests = MartingaleTests(y, Design(lags=4, demean=demean))
    for share in (0.5, 0.2, 0.7):
        for learner in ("ridge", "ols"):
            alone = mdh_test(y, learner, lags=4, test_share=share, demean=demean)
            assert tests.run(learner, share).statistic == pytest.approx(alone.statistic)


@pytest.mark.parametrize("unit", [-1.0, 1e-120, 1e120])
@pytest.mark.parametrize("learner", ["ridge", "ols"])
def test_units_do_not_matter(learner, unit):
    y = series(300)
    expected = mdh_test(y, learner, lags=4).statistic
    assert mdh_test(unit * y, learner, lags=4).statistic == pytest.approx(expected)


def test_a_drift_rejects_unless_the_series_is_demeaned():
    y = series(400, weight=0)
    assert mdh_test(y + 1, lags=3).rejects(0.001)
    expected = literal_test(y - y[3:200].mean(), LinearRegression(), 3, 200)
    assert mdh_test(y + 1, "ols", lags=3, demean=True).statistic == pytest.approx(expected)


@pytest.mark.parametrize("demean", [False, True])
def test_the_statistic_is_standard_normal_under_heteroskedasticity(demean):
    noise = np.random.default_rng(1).standard_normal((300, 401))
    draws = noise[:, 1:] * np.sqrt(0.5 + 0.5 * noise[:, :-1] ** 2)
    statistics = [mdh_test(y, lags=3, demean=demean).statistic for y in draws]
    assert stats.kstest(statistics, "norm").pvalue > 0.01


@pytest.mark.parametrize(
    ("y", "options", "cause"),
    [
        (series(200), {"learner": Lasso(alpha=9, fit_intercept=False)}, "every prediction is zero"),
        (series(200), {"learner": Lasso(alpha=9), "demean": True}, "every prediction is zero"),
        (np.zeros(200), {}, "every prediction is zero"),
        (np.full(200, 0.1), {"demean": True, "learner": "ols"}, "every prediction is zero"),
        (np.full(200, 5.0), {}, "the series is constant"),
        (np.append(series(100), np.zeros(100)), {}, "the test part is zero"),
    ],
)
def test_an_undefined_statistic_comes_with_its_cause(y, options, cause):
    result = mdh_test(y, lags=3, **options)
    assert np.isnan(result.statistic) and np.isnan(result.pvalue) and not result.rejects()
    assert f"undefined: {cause}" in str(result)


def test_constant_predictions_and_price_levels_are_flagged():
    assert "only the mean" in mdh_test(series(200), Lasso(alpha=9), lags=3).warnings[0]
    assert "price levels" in mdh_test(100 + series(400).cumsum(), lags=3).warnings[0]
    assert not mdh_test(series(400), lags=3).warnings


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"lags": 0}, "lags must be a whole number"),
        ({"lags": 95}, "fewer lags"),
        ({"test_share": 1}, "test_share must lie"),
        ({"test_share": 0.01}, "2 for testing"),
        ({"learner": "lasso"}, "learner must be"),
        ({"learner": Ridge}, "an object with the methods"),
        ({"penalties": [0, 1]}, "must be positive"),
        ({"penalties": []}, "penalties has 0"),
        ({"blocks": 60}, "fewer blocks"),
        ({"validation_share": 0}, "validation_share must lie"),
        ({"degree": 500, "standardise": False}, "overflow"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        mdh_test(series(200), **{"lags": 3, **options})


def test_a_design_too_large_for_memory_is_refused():
    with pytest.raises(InputError, match="GB"):
        mdh_test(series(5000), lags=1000)


def test_an_estimator_that_predicts_nothing_is_named():
    class Broken:
        def fit(self, x, y):
            pass

        def predict(self, x):
            return np.full(len(x), np.nan)

    with pytest.raises(FitError, match="missing or infinite"):
        mdh_test(series(200), Broken(), lags=3)
