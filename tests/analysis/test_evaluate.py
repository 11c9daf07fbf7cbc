import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats

import outsample
from outsample import InputError, evaluate

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

NOISE = np.random.default_rng(0).normal(size=(12, 120))
MONTHS = pd.date_range("2000", periods=120, freq="MS", name="ds")
WIDE = pd.DataFrame({"a": NOISE[0], "b": NOISE[1]}, MONTHS)
TWO = ["mean", "naive"]


def average(y, horizon):
    return np.full(len(y), y.mean()), np.full(horizon, y.mean())


def test_wide_and_long_frames_and_all_kinds_of_model_give_one_result():
    long = WIDE.melt(var_name="unique_id", value_name="y", ignore_index=False).reset_index()
    expected = evaluate(WIDE, TWO).to_dict()
    assert evaluate(long, {"mean": outsample.Mean(), "naive": "naive"}).to_dict() == expected
    own = evaluate(WIDE, {"mean": average, "naive": outsample.Naive})
    assert own.tests[0]["pvalue"] == pytest.approx(expected["tests"][0]["pvalue"])
    assert evaluate(NOISE[0], TWO).models == evaluate(WIDE["a"], TWO).models


def test_the_measures_equal_a_plain_backtest():
    y, result = NOISE[0], evaluate(WIDE["a"], TWO, horizon=3, window=100, loss="mase")
    rows = [
        (h, y[t + h - 1] - y[t - 100 : t].mean(), y[t + h - 1] - y[t - 1])
        for t in range(100, 120)
        for h in range(1, min(3, 120 - t) + 1)
    ]
    errors = pd.DataFrame(rows, columns=["horizon", *TWO]).set_index("horizon").abs()
    scale = np.abs(y[12:100] - y[:88]).mean()
    frame = result.to_frame()
    assert frame["conventional"].tolist() == pytest.approx(errors.mean() / scale)
    assert frame["mae"].tolist() == pytest.approx(errors.mean())
    assert frame["rmse"].tolist() == pytest.approx((errors**2).mean() ** 0.5)
    assert frame["skill"].tolist() == pytest.approx(1 - errors.mean() / errors["naive"].mean())
    by_horizon = errors.groupby("horizon").mean() / scale
    assert result.to_frame("horizon").to_numpy() == pytest.approx(by_horizon.to_numpy())


def test_filled_values_are_never_scored():
    gaps = [30, 100, 110]
    holed = WIDE["a"].drop(MONTHS[gaps])
    holed[MONTHS[[18, 29]]] = 4.0  # a month and a year before a gap, so that its filling is large

    def zero(y, horizon):
        return np.zeros(len(y)), np.zeros(horizon)

    (row,) = evaluate(holed, [zero], window=90, fill_gaps=True).models
    scored = holed[MONTHS[90] :]
    assert row["conventional"] == pytest.approx((scored**2).mean())
    assert row["mae"] == pytest.approx(scored.abs().mean())
    neutral = holed.reindex(MONTHS, fill_value=(holed**2).mean() ** 0.5)
    expected = evaluate(neutral, [zero], window=90).models[0]["estimate"]
    assert row["estimate"] == pytest.approx(expected, rel=0.03)


def test_losses_that_shift_are_left_to_the_conventional_estimate():
    calm = evaluate(NOISE[0], TWO).to_dict()
    assert (calm["estimator"], calm["warnings"]) == ("optimal", [])
    shifted = evaluate(NOISE[0] * np.where(np.arange(120) < 90, 4, 1), TWO).to_dict()
    assert shifted["estimator"] == "conventional"
    assert shifted["models"][0]["estimate"] == pytest.approx(shifted["models"][0]["conventional"])


def test_a_model_that_misses_a_trend_is_found_worse():
    assert evaluate(np.arange(120) + 3 * NOISE[0], TWO).tests[0]["finding"] == "worse"


def test_a_short_panel_is_tested_across_its_series_whatever_their_size():
    panel = pd.DataFrame(NOISE[:, :40].T, MONTHS[:40]).add_prefix("s")
    panel["s0"] = panel["s0"].cumsum().cumsum()  # the one series that naive wins
    plain, large = (evaluate(panel.assign(s0=k * panel["s0"]), TWO, 4) for k in (1, 1e6))
    assert (large.to_dict()["across"], large.choice) == ("series", "mean")
    assert large.tests[0]["pvalue"] == pytest.approx(plain.tests[0]["pvalue"])
    losses = large.to_frame("series")
    assert large.tests[0]["win_rate"] == pytest.approx((losses["mean"] < losses["naive"]).mean())
    assert "conventional estimate would choose naive" in large.verdict


def test_series_that_share_no_date_are_no_surer_than_independent_ones():
    long = pd.concat(
        pd.DataFrame({"unique_id": name, "ds": np.arange(60) + 100 * i, "y": NOISE[i, :60]})
        for i, name in enumerate("abcd")
    )
    result = evaluate(long, TWO).to_dict()

    def error(test):

        return (test["interval"][1] - test["estimate"]) / stats.t.ppf(0.975, test["df"])

    own = [error(one["tests"][0]) for one in result["series"]]
    assert error(result["tests"][0]) >= 0.999 * np.linalg.norm(own) / 4


def test_a_longer_horizon_gets_more_origins():
    windows = [evaluate(NOISE[0], "mean", horizon).to_dict()["window"] for horizon in (1, 3, 12)]
    assert windows == [90, 60, 60]


def test_the_data_needed_does_settle_the_test():
    result = evaluate(NOISE[2, :40], TWO)
    (test,) = result.tests
    assert test["finding"] == "no clear difference"
    assert f"about {test['data_needed']:g} times the data" in result.verdict
    longer = np.random.default_rng(1).normal(size=int(40 * test["data_needed"]))
    assert evaluate(longer, TWO).tests[0]["finding"] == "better"


def test_the_default_models_follow_the_season():
    assert "seasonal-naive" in evaluate(WIDE["a"][:40]).to_frame().index
    assert evaluate(NOISE[0, :40]).to_frame().index.tolist() == ["naive", "ar", "ets"]


def test_names_stay_text_in_a_notebook_and_a_plot():
    name = "<b>$x^{$"
    result = evaluate(WIDE, {name: "mean", "naive": "naive"}, 2)
    assert "&lt;b&gt;$x^{$" in result._repr_html_()
    assert "<b>" not in result._repr_html_()
    figure = result.plot(Figure(layout="constrained"))
    figure.draw_without_rendering()
    panels = {axes.get_title("left")[:9]: axes for axes in figure.axes}
    assert set(panels) == {"a", "b", "", "By horizo", "By series"}
    data, _, ahead, *_ = (line.get_ydata() for line in panels["b"].lines)
    assert data[-1] == NOISE[1, -1]
    assert list(ahead) == result.forecast().query("series == 'b'")["forecast"].tolist()


def test_an_expanding_window_equals_a_plain_loop():
    y = NOISE[0]
    result = evaluate(y, TWO, 2, window=100, step=2, expanding=True)
    errors = [y[t : t + 2] - y[:t].mean() for t in range(100, 120, 2)]
    fields = result.to_dict()
    assert fields["models"][0]["estimate"] == pytest.approx(np.mean(np.square(errors)))
    assert (fields["estimator"], fields["models"][0]["optimal"]) == ("conventional", None)
    assert "fitted values" in fields["tests"][0]["adm"]["undefined"]


def test_a_mean_of_models_averages_their_forecasts_and_fits_each_once():
    calls = []

    def last(y, horizon):
        calls.append(y)
        return np.r_[y[0], y[:-1]], np.full(horizon, y[-1])

    def halfway(y, horizon):
        fitted, forecasts = average(y, horizon)
        return (fitted + np.r_[y[0], y[:-1]]) / 2, (forecasts + y[-1]) / 2

    result = evaluate(NOISE[0], ["Mean+naive", last, ("mean", last), halfway], 2)
    frame = result.to_frame()[["conventional", "optimal"]]
    for name in ("mean+naive", "mean+last"):
        assert frame.loc[name].tolist() == pytest.approx(frame.loc["halfway"].tolist())
    assert len(calls) == result.to_dict()["series"][0]["fits"]
    assert result.forecast(model="mean+naive")["forecast"][1] == halfway(NOISE[0], 2)[1][1]


@pytest.mark.parametrize("form", [np.array, list, tuple, pd.Series])
def test_a_function_may_give_forecasts_only(form):
    result = evaluate(WIDE, {"own": lambda y, h: form([y.mean()] * h), "naive": "naive"}, 2)
    expected = evaluate(WIDE, TWO, 2)
    assert result.tests[0]["pvalue"] == pytest.approx(expected.tests[0]["pvalue"])
    assert result.models[0]["estimate"] == pytest.approx(expected.models[0]["conventional"])
    assert result.forecast()["forecast"].tolist() == expected.forecast()["forecast"].tolist()


def test_the_leader_is_tested_against_its_rivals_alone():
    result = evaluate(NOISE[0], ["naive", "mean", "ar", "ar9"])
    leader = result.to_dict()["leader"]
    own = [test for test in result.tests if leader in (test["first"], test["second"])]
    first = min(own, key=lambda test: test["pvalue"])
    assert first["adjusted_pvalue"] == pytest.approx(3 * first["pvalue"])
    least = min(result.tests, key=lambda test: test["adm"]["pvalue"])
    assert least["holm_pvalue"] == pytest.approx(6 * least["adm"]["pvalue"])
    for test in result.tests:
        assert (np.prod(test["interval"]) > 0) == (test["finding"] in ("better", "worse"))
        assert test["finding"] != ("better" if test["estimate"] > 0 else "worse")


def test_a_model_that_fails_on_the_whole_series_says_so():
    def picky(y, horizon):
        if len(y) == 120:
            raise outsample.FitError("too long")
        return average(y, horizon)

    with pytest.warns(UserWarning, match="too long"):
        forecasts = evaluate(NOISE[0], [picky]).forecast(2)
    assert forecasts[["model", "forecast"]].to_numpy().tolist() == [["naive", NOISE[0, -1]]] * 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"models": []}, "no model"),
        ({"models": [outsample.AR(1), outsample.AR(2)]}, "Two models are called 'AR'"),
        ({"models": {"a": 3}}, "not a forecaster"),
        ({"horizon": 0}, "horizon must be"),
        ({"loss": "mape"}, "smape, mase"),
        ({"level": 5}, "between 0 and 1"),
        ({"windw": 5}, "no argument windw"),
        ({"models": "ar3", "window": 5}, "window= of at least 8"),
    ],
)
def test_bad_arguments_are_explained(options, message):
    with pytest.raises(InputError, match=message):
        evaluate(NOISE[0], **{"models": TWO} | options)
