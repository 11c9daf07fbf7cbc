import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats
from sklearn.metrics import mean_pinball_loss

import outsample
from outsample import InputError, compare

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

NOISE = np.random.default_rng(0).normal(size=(3, 20, 6))


def one_cutoff(sizes=1.0, growth=0):
    """Twenty series, six steps from one cutoff. ``new`` is better, in all series but the first."""
    sizes, steps = np.reshape(sizes, (-1, 1)), np.arange(1, 7)
    better = np.where(np.arange(20) == 0, 5, 0.4)[:, None]
    columns = {
        "unique_id": np.array([f"s{i}" for i in range(20)])[:, None],
        "cutoff": 100,
        "ds": 100 + steps,
        "y": sizes * NOISE[0],
        "old": sizes * (NOISE[0] + NOISE[1] + growth * steps),
        "new": sizes * (NOISE[0] + better * NOISE[2]),
    }
    return pd.DataFrame({k: np.broadcast_to(v, (20, 6)).ravel() for k, v in columns.items()})


def test_the_breakdowns_equal_pandas():
    table = one_cutoff()
    result = compare(table)
    errors = table[["old", "new"]].sub(table["y"], axis=0)
    for by, key in (("horizon", "ds"), ("series", "unique_id")):
        expected = (errors**2).groupby(table[key], sort=False).mean()
        assert result.to_frame(by).to_numpy() == pytest.approx(expected.to_numpy())
    frame, squared = result.to_frame(), (errors**2).mean()
    assert frame["rmse"].tolist() == pytest.approx(squared**0.5)
    assert frame["mae"].tolist() == pytest.approx(errors.abs().mean())
    assert frame["skill"].tolist() == pytest.approx(1 - squared / squared["old"])


def test_the_largest_series_does_not_decide():
    plain, large = (compare(one_cutoff(np.r_[k, np.ones(19)])).to_dict() for k in (1, 1000))
    assert large["tests"][0]["finding"] == "better"
    assert large["tests"][0]["pvalue"] == pytest.approx(plain["tests"][0]["pvalue"])
    assert "Lowest mean loss: old.\nLowest scaled loss, which is tested: new." in large["verdict"]


def test_a_gain_that_grows_with_the_horizon_is_no_shared_shock():
    assert compare(one_cutoff(growth=1)).to_dict()["tests"][0]["finding"] == "better"


def test_a_single_period_warns_of_shared_shocks():
    table = one_cutoff(growth=2)
    assert compare(table, forecasts="old,new").warnings == []
    assert (
        "cannot show shocks" in compare(table[table["ds"] == 101], forecasts="old,new").warnings[0]
    )


def test_a_shock_that_the_series_share_answers_one_question_and_gets_a_warning():
    shock = np.tile([3, -1, 0, 4, 1, -2], 20)
    table = one_cutoff().assign(y=lambda x: x["y"] + shock, new=lambda x: x["old"] + 1)
    result = compare(table)
    (test,) = result.to_dict()["tests"]
    assert (test["across_series"]["finding"], test["over_time"]["pvalue"]) == ("better", None)
    assert "move together" in result.warnings[0]


def test_a_long_panel_is_decided_over_time_and_also_tested_across_its_series():
    errors = np.random.default_rng(0).normal(size=(2, 6 * 80)) * [[1], [0.7]]
    keys = {"unique_id": np.repeat(list("abcdef"), 80), "ds": np.tile(np.arange(80), 6)}
    result = compare(keys | {"old": errors[0], "new": errors[1]}, input="errors")
    (test,) = result.to_dict()["tests"]
    by_series = (errors**2).reshape(2, 6, 80).mean(axis=2)
    expected = stats.ttest_rel(*by_series / by_series.mean(axis=0)).pvalue
    assert test["across_series"]["pvalue"] == pytest.approx(expected)
    assert test["over_time"]["adjusted_pvalue"] == test["adjusted_pvalue"] < 0.05
    assert repr(result).count("A cosine t test") == repr(result).count("series' mean gains") == 1


def test_a_winner_on_intermittent_demand_gets_a_warning():
    demand = np.where(np.arange(60) == 31, 5.0, 0.0)
    table = {"actual": demand, "zero": np.zeros(60), "one": np.ones(60)}
    result = compare(table, horizon=1, forecasts="zero,one")
    assert result.to_dict()["tests"][0]["finding"] == "worse"
    assert "Most actual values are zero" in result.warnings[0]


def test_the_losses_without_units_equal_pandas():
    table = one_cutoff()
    table[["y", "old", "new"]] += 5
    errors, y = table[["old", "new"]].sub(table["y"], axis=0).abs(), table["y"]
    scale = y.groupby(table["unique_id"]).transform(lambda x: x.diff().abs().mean())
    for loss, divisor in {"mape": y / 100, "wape": y.mean() / 100, "mase": scale}.items():
        expected = errors.div(divisor, axis=0).mean().to_dict()
        assert compare(table, loss=loss).mean_losses == pytest.approx(expected)
        if loss != "mase":
            assert compare(table).to_frame()[loss].to_dict() == pytest.approx(expected)
    with pytest.raises(InputError, match="is zero, so there is no mape"):
        compare(table.assign(y=y.where(y.index != 7, 0)), loss="mape")


def test_the_diagnostics_are_the_library_s_tests():
    y, old, new = (NOISE.reshape(3, -1) * [[1], [1], [0.5]]).cumsum(axis=0)[[1, 0, 2]]
    result = compare({"actual": y, "old": old, "new": new}, horizon=2, diagnostics=True)
    base, row = result.to_dict()["diagnostics"]
    expected = {
        "bias": outsample.bias_test(y, new, horizon=2),
        "mincer_zarnowitz": outsample.mz_test(y, new, horizon=2),
        "encompassing": outsample.encompassing_test(y, old, new, horizon=2),
        "fluctuation": outsample.fluctuation_test((y - old) ** 2, (y - new) ** 2, horizon=2),
    }
    for name, test in expected.items():
        assert row[name]["pvalue"] == pytest.approx(test.pvalue)
    assert base["encompassing"] is None and "MZ p" in repr(result)


def test_a_hold_out_of_many_series_needs_no_cutoff_column():
    table = one_cutoff().drop(columns="cutoff").assign(y=NOISE[1].ravel(), old=1.5, new=0.1)
    result = compare(table).to_dict()
    assert (result["across"], result["tests"][0]["finding"]) == ("series", "better")


def test_a_fixed_target_is_tested_with_a_warning_that_a_horizon_ends():
    actual, error = 2 + NOISE[0].ravel(), NOISE[1].ravel()
    table = {"actual": actual, "target": np.full(120, 2.0), "model": actual + 0.3 * error}
    result = compare(table).to_dict()
    assert result["tests"][0]["finding"] == "better"
    assert "one origin" in result["warnings"][0]
    assert compare(table, horizon=1).warnings == []


def test_errors_losses_and_a_loss_function_give_the_same_test():
    errors = pd.DataFrame({"a": NOISE[0].ravel(), "b": 2 * NOISE[1].ravel()})
    results = (
        compare(errors, input="errors"),
        compare(errors**2, input="losses"),
        compare(errors.assign(actual=0.0), loss=lambda y, f: (y - f) ** 2),
    )
    pvalues = [result.to_dict()["tests"][0]["pvalue"] for result in results]
    assert pvalues == pytest.approx([pvalues[0]] * 3)
    with pytest.raises(InputError, match="smape needs the actual values"):
        compare(errors, input="errors", loss="smape")


def test_it_prints_shows_and_plots():
    result = compare(one_cutoff().rename(columns={"new": "<i>new"}))
    assert result.verdict in repr(result)
    assert "&lt;i&gt;new" in result._repr_html_()
    assert "<i>" not in result._repr_html_()
    figure = result.plot(Figure(layout="constrained"))
    figure.draw_without_rendering()
    assert len(figure.axes) == 4


def test_it_imports_no_slow_library():
    code = (
        "import sys, numpy, outsample\n"
        "x = numpy.random.default_rng(0).normal(size=(3, 50))\n"
        "outsample.compare(dict(zip('yab', x)))\n"
        "print({'arch', 'statsmodels', 'matplotlib', 'numba'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_bounds_and_quantiles_are_scored():
    y, other = NOISE[0].ravel(), NOISE[1].ravel()
    lower, upper = 0.1 * other - 1.3, np.where(np.arange(120) < 10, np.nan, 0.1 * other + 1.3)
    table = {"y": y, "a": 0.1 * other, "b": y + other, "a-lo-80": lower, "a-hi-80": upper}
    result = compare(table)
    fields = result.to_dict()
    (interval,), (low, high) = fields["intervals"], fields["quantiles"]
    assert (interval["nominal"], interval["forecasts"]) == (pytest.approx(0.8), 110)
    assert interval["coverage"] == pytest.approx(np.mean(((lower <= y) & (y <= upper))[10:]))
    assert low["coverage"] == pytest.approx(np.mean(y <= lower))
    assert low["pinball_loss"] == pytest.approx(mean_pinball_loss(y, lower, alpha=0.1))
    assert high["pinball_loss"] == pytest.approx(mean_pinball_loss(y[10:], upper[10:], alpha=0.9))
    both = mean_pinball_loss(y[10:], lower[10:], alpha=0.1) + high["pinball_loss"]
    assert interval["interval_score"] == pytest.approx(2 / 0.2 * both)
    assert "pinball loss" in repr(result) and result.warnings == []
    lower[50] = 9
    assert "lie above their upper" in compare(table).warnings[0]


def test_mase_is_scaled_by_the_seasonal_changes_before_the_first_forecast(tmp_path):
    months, y = pd.date_range("2000", periods=120, freq="MS"), NOISE[0].ravel()
    pd.DataFrame({"date": months, "y": y}).to_csv(tmp_path / "actuals.csv", index=False)
    table = pd.DataFrame({"date": months, "a": y + NOISE[1].ravel(), "b": NOISE[2].ravel()})[90:]
    result = compare(table, actuals=str(tmp_path / "actuals.csv"), loss="mase")
    expected = np.abs(NOISE[1].ravel()[90:]).mean() / np.abs(y[12:90] - y[:78]).mean()
    assert result.mean_losses["a"] == pytest.approx(expected)


def test_a_panel_of_intermittent_demand_is_not_scaled_by_each_series_luck():
    demand = 5.0 * (np.random.default_rng(0).random(200 * 12) < 0.1)
    keys = {"unique_id": np.repeat(np.arange(200), 12), "ds": np.tile(np.arange(12), 200)}
    table = keys | {"y": demand, "zero": 0 * demand, "one": 0 * demand + 1}
    result = compare(table, horizon=1, forecasts="zero,one").to_dict()
    assert (result["across"], result["tests"][0]["finding"]) == ("series", "no clear difference")
