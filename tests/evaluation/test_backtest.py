import numpy as np
import pytest
from matplotlib.figure import Figure
from statsmodels.tsa.ar_model import AutoReg

from outsample import (
    AR,
    Contrasts,
    FitError,
    InputError,
    Mean,
    Naive,
    SeasonalNaive,
    adm_test,
    aim_test,
    backtest,
    im_test,
    rolling_dm_test,
)

Y = 10 + np.random.default_rng(0).normal(size=40).cumsum()


def test_losses_are_those_of_a_literal_loop():
    matrix = backtest(Y, Mean(), window=20, horizon=3, step=2, loss="absolute").to_matrix()
    expected = np.full((40, 11), np.nan)
    for k in range(11):
        span = slice(2 * k, 2 * k + 23)
        expected[span, k] = np.abs(Y[span] - Y[2 * k : 2 * k + 20].mean())
    np.testing.assert_allclose(matrix, expected)


def test_frozen_forecasts_use_observed_lags():
    options = {"window": 30, "horizon": 10, "step": 10, "loss": lambda actual, forecast: forecast}
    np.testing.assert_array_equal(backtest(Y, Naive(), **options).out_of_sample, [Y[29]] * 10)
    frozen = backtest(Y, Naive(), frozen=True, **options)
    np.testing.assert_array_equal(frozen.out_of_sample, Y[29:39])


def test_smape_is_in_percent_and_defined_at_zero():
    losses = backtest([0, 0, 1, 3], Naive(), window=1, loss="smape").out_of_sample
    assert losses.tolist() == [0, 200, 100]


def test_regressors_are_sliced_with_the_window():
    x = np.random.default_rng(1).normal(size=41)
    contrasts = backtest(2 + 3 * x, AR(0), window=20, horizon=3, step=2, regressors=x)
    assert contrasts.left_out == 1
    assert np.abs(contrasts.values).max() < 1e-20


def test_autoregression_agrees_with_statsmodels():
    x = np.random.default_rng(1).normal(size=(45, 2))
    theirs, ours = AutoReg(Y, 2, exog=x[:40]).fit(), AR(2).fit(Y, x[:40])
    np.testing.assert_allclose(ours.fitted[2:], theirs.fittedvalues)
    np.testing.assert_allclose(ours.forecast(5, x[40:]), theirs.forecast(5, exog=x[40:]))
    np.testing.assert_allclose(
        ours.one_step(ours.forecast(5, x[40:]), x[40:]), ours.forecast(5, x[40:])
    )
    assert AR(1, intercept=False).fit(Y).fitted[0] == 0
    np.testing.assert_allclose(AR(2).fit(np.full(9, 0.1)).forecast(3), 0.1)


def test_seasonal_naive_repeats_the_last_season():
    fit = SeasonalNaive(3).fit([1, 2, 3, 4, 5, 6, 7])
    assert fit.forecast(4).tolist() == [5, 6, 7, 5]
    assert fit.fitted.tolist() == [1, 2, 3, 1, 2, 3, 4]


@pytest.mark.parametrize("failure", [FitError("too flat"), ZeroDivisionError("too flat")])
def test_a_failed_window_falls_back_and_is_recorded(failure):
    class Fragile:
        def fit(self, y):
            if y[0] == Y[2]:
                raise failure
            return Mean().fit(y)

    contrasts = backtest(Y, Fragile(), window=30)
    assert list(contrasts.fallbacks) == [2]
    assert "too flat" in contrasts.fallbacks[2]
    np.testing.assert_array_equal(contrasts.values[2], backtest(Y, Naive(), window=30).values[2])
    assert "1 of 11 windows" in adm_test(contrasts, backtest(Y, Mean(), window=30)).warnings[0]


def test_a_forecaster_cannot_spoil_the_series():
    def vandal(y, horizon):
        mean = y.mean()
        y[:] = 0
        return np.full(len(y), mean), np.full(horizon, mean)

    expected = backtest(Y, Mean(), window=30).values
    np.testing.assert_allclose(backtest(Y, vandal, window=30).values, expected)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"forecaster": lambda y, h: np.zeros(h)}, "not a pair.*f\\(y, horizon\\)"),
        ({"forecaster": lambda y, h: (y[1:], np.zeros(h))}, "Expected 30 fitted values"),
        ({"forecaster": lambda y, h: (y, np.full(h, np.nan))}, "every window.*NaN"),
        ({"forecaster": lambda y: y}, "every window.*TypeError"),
        ({"forecaster": Mean}, "Pass an instance"),
        ({"forecaster": "mean"}, "not a forecaster"),
        ({"regressors": Y}, "takes no regressors"),
        ({"forecaster": AR(), "regressors": Y[1:]}, "needs 40 rows"),
        ({"window": 40}, "need 41"),
        ({"window": 0}, "window must be a whole number"),
        ({"loss": "mape"}, "Unknown loss"),
        ({"loss": lambda a, f: 1.0}, "a loss a period"),
        ({"y": [1, np.nan, 3]}, "nan at index 1"),
        ({"y": np.zeros(40_000), "window": 20_000}, "more than the limit"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        backtest(**{"y": Y, "forecaster": Mean(), "window": 30, **arguments})


def test_contrasts_survive_saving_and_the_matrix_form(tmp_path):
    plain = backtest(Y, AR(), window=21, horizon=3, step=2)
    contrasts = Contrasts(plain.values, plain.scheme, {3: "no fit: ρ"}, plain.left_out)
    contrasts.save(tmp_path / "saved")
    loaded = Contrasts.load(tmp_path / "saved")
    assert (loaded.scheme, loaded.fallbacks, loaded.left_out) == (plain.scheme, {3: "no fit: ρ"}, 1)
    rebuilt = Contrasts.from_matrix(loaded.to_matrix(), window=21, horizon=3, step=2)
    np.testing.assert_array_equal(rebuilt.values, plain.values)


def test_foreign_and_newer_files_are_refused(tmp_path):
    (tmp_path / "text").write_text("1,2,3")
    np.savez(tmp_path / "newer.npz", contrasts_format=2)
    for name, message in [
        ("text", "not written by"),
        ("newer.npz", "newer"),
        ("no", "Cannot read"),
    ]:
        with pytest.raises(InputError, match=message):
            Contrasts.load(tmp_path / name)


def test_unusable_matrices_and_differences_are_refused():
    with pytest.raises(InputError, match="make 3 windows, but there are 2"):
        Contrasts.from_matrix(np.ones((6, 2)), window=4)
    with pytest.raises(InputError, match="window 0 in period 0"):
        Contrasts.from_matrix(np.full((6, 3), np.nan), window=4)
    with pytest.raises(InputError, match="same window"):
        backtest(Y, Mean(), window=30) - backtest(Y, Mean(), window=31)


def test_plot_shows_the_loss_matrix():
    contrasts = backtest(Y, Mean(), window=30)
    ax = contrasts.plot(Figure().subplots())
    np.testing.assert_array_equal(ax.images[0].get_array().filled(np.nan), contrasts.to_matrix().T)


@pytest.mark.parametrize("test", [rolling_dm_test, adm_test, im_test, aim_test])
@pytest.mark.parametrize(("horizon", "step"), [(1, 1), (3, 1), (1, 2)])
def test_tests_are_antisymmetric_and_explain_no_difference(test, horizon, step):
    worse, better = (
        backtest(Y, model, window=20, horizon=horizon, step=step) for model in (Mean(), Naive())
    )
    result = test(worse, better)
    assert test(better, worse).statistic == pytest.approx(-result.statistic)
    greater, less = (test(worse, better, alternative=side).pvalue for side in ("greater", "less"))
    assert greater + less == pytest.approx(1)
    assert result.pvalue == pytest.approx(2 * min(greater, less))
    assert "identical" in test(worse, worse).undefined
    assert (
        "does not vary" in test(Contrasts(np.full_like(worse.values, 0.1), worse.scheme)).undefined
    )


def test_every_group_gets_a_window():
    difference = backtest(Y, Mean(), window=35) - backtest(Y, Naive(), window=35)
    losses = difference.out_of_sample
    means = [losses[:2].mean(), *losses[2:]]
    expected = np.mean(means) / np.std(means, ddof=1) * 2
    assert im_test(difference, groups=4).statistic == pytest.approx(expected)
    with pytest.raises(InputError, match="6 groups"):
        aim_test(difference, groups=6)
