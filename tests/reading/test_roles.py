"""Each kind of column in a table of forecasts is told for what it is, whatever it is called."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose

from outsample.errors import InputError
from outsample.reading.forecasts import read_forecasts
from outsample.reading.source import Source

RNG = np.random.default_rng(0)
MONTHS = pd.date_range("2018-01-01", periods=60, freq="MS")
Y = pd.Series(100 + RNG.normal(0, 3, 60).cumsum(), MONTHS).round(2)


def backtest(origins, steps):
    """A row for each origin and step, with two forecasts."""
    at, h = np.array([(origin, step) for origin in origins for step in steps]).T
    actual, noise = Y.to_numpy()[at + h], RNG.normal(size=(2, h.size))
    columns = {"origin": MONTHS[at], "date": MONTHS[at + h], "h": h, "actual": actual}
    return (
        pd.DataFrame(columns)
        .assign(a=actual + noise[0], b=actual + 2 * noise[1])
        .round({"a": 2, "b": 2})
    )


ROLLING, FOLDS = backtest(range(2, 32), (1, 2, 3)), backtest(range(2, 50, 6), range(1, 7))
PLAIN = backtest(range(11, 59), [1]).drop(columns=["origin", "h"])
ERROR = PLAIN.actual - PLAIN.a


def long(frame, label="model", value="forecast"):
    keys = [name for name in frame if name not in ("a", "b")]
    return frame.melt(keys, var_name=label, value_name=value)


def losses(table):
    return {name: np.mean((table.actual - own) ** 2) for name, own in table.forecasts.items()}


def tidy(table):
    keys = {"series": np.array(table.series_names)[table.series], "origin": table.cutoffs}
    keys |= {"target": table.times, "step": table.steps, "actual": table.actual}
    return pd.DataFrame(keys | table.forecasts)


def assert_reads_as(table, frame, horizon=1):
    assert losses(table) == pytest.approx(
        {m: ((frame.actual - frame[m]) ** 2).mean() for m in "ab"}
    )
    assert (table.actual.size, table.horizon) == (len(frame), horizon)


@pytest.fixture
def read(file):
    def read(frame, actual=None, horizon=None, **choices):
        return read_forecasts(file(frame.to_csv(index=False), **choices), actual, horizon=horizon)

    return read


@pytest.mark.parametrize(
    ("origin", "target"),
    [
        *((name, "date") for name in ("origin", "Forecast Date", "vintage", "as_of", "Stichtag")),
        ("date", "target_date"),
        ("date", "Zieldatum"),
        ("run_date", "forecast_date"),
        ("date", "forecast_date"),
        ("erstellt", "für"),
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_origins(read, origin, target, order):
    for frame, horizon in ((ROLLING, 3), (backtest(range(40), [12]), 12)):
        own = frame.drop(columns="h").rename(columns={"origin": origin, "date": target})
        table = read(own.iloc[::order, ::order])
        assert_reads_as(table, frame, horizon)
        assert table.horizon_reason == f"from the origins in '{origin}'"


H = ROLLING.drop(columns="origin")
FOLD = FOLDS.assign(fold=np.arange(48) // 6).drop(columns=["origin", "h"])
OVERLAPPING = H.drop(columns="h").assign(fold=np.arange(90) // 3 + 1)
TIMING = {
    **{name: H.rename(columns={"h": name}) for name in ("h", "Horizon", "step", "lead", "k")},
    "sorted by horizon": H.sort_values(["h", "date"]),
    "shuffled": H.sample(frac=1, random_state=0),
    "as text": H.assign(h="t+" + H.h.astype(str)),
    "in days": H.assign(h=pd.to_timedelta(ROLLING.date - ROLLING.origin)),
    "days in the header": H.assign(h=30 * H.h).rename(columns={"h": "horizon_days"}),
    "no target": ROLLING.drop(columns="date"),
    "no target, origin called date": H.assign(date=ROLLING.origin),
    "only an origin": ROLLING.drop(columns=["date", "h"]),
    "no dates": H.drop(columns="date"),
    "counters": ROLLING.assign(origin=np.arange(90) // 3, date=np.arange(90) // 3 + H.h),
    "month ends": ROLLING.assign(date=ROLLING.date + pd.offsets.MonthEnd()),
    "made in mid-month": ROLLING.assign(origin=ROLLING.origin + pd.Timedelta(days=14)),
    "nowcasts": ROLLING.assign(origin=ROLLING.origin + pd.offsets.MonthBegin(), h=H.h - 1),
    "horizons from 0": H.assign(h=H.h - 1),
    "overlapping folds": OVERLAPPING,
    "overlapping runs": OVERLAPPING.rename(columns={"fold": "run"}),
    "fable": OVERLAPPING.rename(columns={"fold": ".id"}),
    "long by model": long(ROLLING),
    "long by model, with horizons": long(H, "source", "value"),
}


@pytest.mark.parametrize("name", TIMING)
def test_horizons(read, name):
    table = read(TIMING[name])
    assert_reads_as(table, ROLLING, 3)
    assert table.steps.tolist() == [1, 2, 3] * 30
    assert (table.cutoffs < table.times).all()


@pytest.mark.parametrize(
    "frame",
    [
        *(FOLD.rename(columns={"fold": name}) for name in ("fold", "cv_split", "window", "Lauf")),
        FOLD.assign(fold="Fold " + FOLD.fold.astype(str)),
        FOLD.rename(columns={"fold": "origin"}),
        FOLD.drop(columns="date"),
        FOLDS.drop(columns="origin").rename(columns={"h": "k"}),
        FOLDS.drop(columns="date"),
    ],
)
def test_folds(read, frame):
    assert_reads_as(read(frame), FOLDS, 6)


def test_the_horizon_is_said_to_be_assumed(read):
    table = read(PLAIN.assign(published=PLAIN.date + pd.Timedelta(days=45), saved="2024-05-01"))
    assert (table.horizon, table.cutoffs) == (1, None)
    assert table.horizon_reason.startswith("assumed")


@pytest.mark.parametrize("name", ["ets_h12", "t+12", "AR (12-step)"])
def test_a_horizon_in_a_name(read, name):
    assert read(PLAIN.rename(columns={"a": name})).horizon == 12


def test_holidays_are_no_steps(read):
    days = pd.bdate_range("2024-01-01", periods=50).delete(20)
    assert set(read(PLAIN.assign(date=days[1:], origin=days[:-1])).steps) == {1}


WIDTH = 2 + RNG.uniform(size=48)
EXTRAS = {
    "errors": {"a_error": ERROR, "resid": PLAIN.b - PLAIN.actual},
    "unnamed errors": {"u": ERROR, "v": -ERROR},
    "losses": {"u": ERROR**2, "v": ERROR.abs(), "w": 100 * ERROR.abs() / PLAIN.actual},
    "spread": {"sd": WIDTH},
    "counter": {"n": np.arange(1, 49)},
    "parts of the date": {"year": PLAIN.date.dt.year, "Month": PLAIN.date.dt.month},
    "an unnamed part of the date": {"k": PLAIN.date.dt.month, "u": PLAIN.date.dt.quarter},
    "a copy": {"u": PLAIN.actual},
    "lone bound": {"a_upper": PLAIN.a + WIDTH},
    **{
        f"{low} {high}": {low: PLAIN.a - WIDTH, high: PLAIN.a + 2 * WIDTH}
        for low, high in [
            *[("lwr", "upr"), ("Lo.95", "Hi.95"), ("conf.low", "conf.high"), ("q05", "q95")],
            *[("0.1", "0.9"), ("2.5%", "97.5%"), ("a_p10", "a_p90"), ("unten", "oben")],
            *[("low", "high"), ("q10_a", "q90_a"), ("q025", "q975"), ("95%_lower", "95%_upper")],
            ("10th percentile", "90th percentile"),
        ]
    },
}


@pytest.mark.parametrize("name", EXTRAS)
def test_what_is_no_forecast_is_ignored_with_a_note(read, notes, name):
    extras = pd.DataFrame(EXTRAS[name]).round(2)
    assert_reads_as(read(pd.concat([PLAIN.date, extras, PLAIN.iloc[:, 1:]], axis=1)), PLAIN)
    assert all(f"'{column}'" in notes[0] for column in extras)
    assert notes[-1] == "Read dates in 'date'; actual values in 'actual'; forecasts in 'a', 'b'."


@pytest.mark.parametrize(
    "names",
    [
        ("h", "lag", "model"),
        ("ses_0.1", "ses_0.5", "ses_0.9"),
        ("p1", "p2", "P10"),
        ("error correction", "lgbm_mae", "a-median"),
        ("low", "high", "source"),
        ("QuantileForest", "hi_res", "Lower Saxony"),
    ],
)
@pytest.mark.parametrize("digits", [0, 2])
def test_forecasts_with_misleading_names_are_kept(read, names, digits):
    noise = np.random.default_rng(1).normal(0, 3, (3, 48))
    extras = {name: (PLAIN.actual + e).round(digits) for name, e in zip(names, noise, strict=True)}
    assert list(read(PLAIN.assign(**extras)).forecasts) == ["a", "b", *names]


@pytest.mark.parametrize("name", ["a_mae", "CRPS b", "cv_rmse_12m", "pred_std", "interval_width"])
def test_a_name_that_says_only_a_loss_is_left_out(read, name):
    assert_reads_as(read(PLAIN.assign(**{name: WIDTH})), PLAIN)


@pytest.mark.parametrize("name", ["lgbm_mae", "Huber loss", "net_std"])
def test_a_poor_model_that_is_named_after_its_loss_is_scored(read, notes, name):
    assert list(read(PLAIN.assign(**{name: WIDTH})).forecasts) == ["a", "b", name]
    assert f"Scored '{name}', though far" in notes[0]


def test_a_standardised_model_is_no_spread(read):
    assert list(read(PLAIN.assign(a_std=PLAIN.a + WIDTH)).forecasts) == ["a", "b", "a_std"]
    sparse = pd.DataFrame({"y": (np.arange(48) % 10 == 0) * 5, "a": WIDTH / 5, "a_std": WIDTH / 6})
    assert list(read(sparse.assign(a_sd=WIDTH / 4)).forecasts) == ["a", "a_std"]


def test_of_an_exact_pair_the_names_go_before_the_level(read, notes):
    assert_reads_as(read(PLAIN.assign(u=ERROR)), PLAIN)
    assert "'a', 'u' add up to the actual values" in notes[1]
    assert "Took 'a'" in notes[1]
    assert list(read(PLAIN.assign(forecast=ERROR)).forecasts) == ["b", "forecast"]


def test_a_spread_and_an_error_among_small_values(read):
    small = PLAIN.assign(actual=ERROR, a=ERROR + WIDTH - 2.5).drop(columns="b")
    frame = small.assign(a_sd=WIDTH / 3, lgbm_mae=ERROR.shift(fill_value=0))
    assert list(read(frame.eval("u = actual - lgbm_mae")).forecasts) == ["a", "lgbm_mae"]


def test_a_median_is_kept_if_there_is_no_other_point_forecast(read):
    frame = PLAIN.assign(q10=PLAIN.a - 1, q90=PLAIN.a + 3).rename(columns={"a": "q50"})
    assert list(read(frame).forecasts) == ["q50", "b"]


@pytest.mark.parametrize(
    "frame",
    [
        *(long(PLAIN, label) for label in ("model", "Method", "source", "Verfahren", "series")),
        long(PLAIN, ".model", ".mean").sort_values("date", kind="stable"),
        long(PLAIN).rename(columns={"actual": "sales"}),
        long(PLAIN, "Art", "Wert").rename(columns={"actual": "Ist"}).iloc[:, ::-1],
        long(PLAIN).drop(columns="date"),
        long(PLAIN).eval("error = actual - forecast\nlo = forecast - 1\nhi = forecast + 1"),
        PLAIN.melt("date"),
        long(PLAIN).assign(model=["A.", *"a" * 47, *"b" * 48]),
        PLAIN.assign(a_lower=PLAIN.a - 2, u=ERROR).melt(["date", "actual"]),
        pd.concat(
            long(PLAIN).assign(quantile=q).eval(f"forecast = forecast + {q - 0.5}")
            for q in (0.1, 0.5, 0.9)
        ),
        PLAIN.rename(columns={"actual": "target"}).iloc[:, ::-1].assign(size=np.arange(100, 148)),
        pd.concat([PLAIN.assign(split="test"), PLAIN[:9].assign(split="train", date=MONTHS[:9])]),
    ],
)
def test_a_row_for_each_model(read, frame):
    assert_reads_as(read(frame), PLAIN)


SHOPS = pd.concat(
    [ROLLING.assign(shop=1), ROLLING.assign(shop=2).eval("actual = actual + 1")], ignore_index=True
)


@pytest.mark.parametrize(
    "frame",
    [
        SHOPS,
        long(SHOPS),
        long(SHOPS, "x").rename(columns={"shop": "z"}),
        SHOPS.rename(columns={"shop": "model"}),
    ],
)
def test_series_have_actual_values_of_their_own(read, frame):
    table = read(frame)
    assert_reads_as(table, SHOPS, 3)
    assert table.series_names == ("1", "2")


def test_models_are_compared_on_the_periods_that_they_share(read, notes):
    frame = long(PLAIN).drop(index=[0, 1, 20, 95])
    assert_reads_as(read(frame), PLAIN.drop(index=[0, 1, 20, 47]))
    assert "(rows: 'a' 45, 'b' 47), and are compared on the 44" in notes[1]
    third = long(PLAIN)[:12].assign(model="new")
    assert_reads_as(read(pd.concat([long(PLAIN), third]), forecasts="A, b"), PLAIN)


def test_a_lone_forecast_gets_the_naive_benchmark(read):
    assert_allclose(read(PLAIN.drop(columns="b"), horizon=3).forecasts["naive"], PLAIN.actual[:-3])
    table = read(ROLLING, forecasts=["a"])
    assert list(table.forecasts) == ["naive", "a"]
    assert_allclose(table.forecasts["naive"], Y[ROLLING.origin[3:]])
    gappy = read(PLAIN.drop(columns="b").drop(index=10), horizon=2, fill_gaps=True)
    assert_allclose(gappy.forecasts["naive"][8:11], PLAIN.actual[[9, 9, 11]])


@pytest.mark.parametrize(
    "history",
    [
        Y.rename("sales"),
        Y[::-1].to_period("M").to_frame("y").assign(price=1.5),
        Y.set_axis(MONTHS + pd.offsets.MonthEnd()),
        pd.DataFrame([Y.to_numpy()], ["north"], MONTHS.strftime("%Y-%m")),
    ],
)
def test_actual_values_from_a_second_file(read, tmp_path, history):
    history.to_csv(tmp_path / "history.csv")
    bare = ROLLING.drop(columns="actual")
    for frame in (bare, long(bare, "x"), bare.drop(columns="date")):
        assert_reads_as(read(frame, actuals=tmp_path / "history.csv"), ROLLING, 3)
    table = read(bare.drop(columns="b"), actuals=tmp_path / "history.csv")
    assert_allclose(table.forecasts["naive"], Y[ROLLING.origin])


def test_without_dates_a_second_table_must_be_as_long(read):
    assert_reads_as(read(PLAIN[["a", "b"]], actuals=PLAIN.actual.to_numpy()), PLAIN)
    with pytest.raises(InputError, match=r"cover 48 periods, but .* has 60"):
        read(PLAIN[["a", "b"]], actuals=Y.to_numpy())


def test_a_second_table_is_matched_by_series(read):
    wide = pd.DataFrame({2: Y + 1, 1: Y}).add_prefix("shop ")
    frame = SHOPS.drop(columns="actual").assign(shop="shop " + SHOPS.shop.astype(str))
    for actuals in (wide, wide.stack().rename_axis(["ds", "unique_id"])):
        assert_reads_as(read(frame, actuals=actuals), SHOPS, 3)
    assert "has no 'shop 2'" in read(frame, actuals=wide[["shop 1"]]).skipped["shop 2"]


def test_a_second_table_is_matched_across_a_change_of_the_clocks(read):
    hours = pd.date_range("2023-10-27", periods=60, freq="h", tz="Europe/Prague").tz_localize(None)
    for span in (slice(0, 48), slice(12, 60)):
        frame = PLAIN.assign(date=hours[span]).drop(columns="actual")
        assert_allclose(read(frame, actuals=Y.set_axis(hours)).actual, Y[span])


SCORES = PLAIN[["a", "b"]].rsub(PLAIN.actual, axis=0).assign(date=PLAIN.date)


def test_errors_and_losses(read):
    named = pd.concat([PLAIN, SCORES[["a", "b"]].add_suffix("_err")], axis=1)
    for frame in (SCORES, long(SCORES, value="error"), long(SCORES, "x", "v"), named):
        assert list(losses(read(frame, input="errors")).values()) == pytest.approx(
            (SCORES[["a", "b"]] ** 2).mean().tolist()
        )
    table = read(SCORES[["a", "b"]].abs(), input="losses")
    assert_allclose(table.forecasts["b"], SCORES.b.abs())


CENTRED = PLAIN.assign(actual=SCORES.b, a=SCORES.a, b=SCORES.b - SCORES.a)


@pytest.mark.parametrize(
    ("frame", "flag"),
    [
        (SCORES, "--input errors"),
        (SCORES[["a", "b"]] ** 2, "--input losses"),
        (SCORES.rename(columns={"a": "a_error", "b": "b_error"}).assign(y=PLAIN.actual), "--input"),
        (PLAIN.drop(columns="actual").set_axis(["date", "ets", "arima"], axis=1), "--actuals"),
        (PLAIN.assign(promotion=RNG.integers(2, size=48)), "--forecasts 'a,b'"),
        (CENTRED, "--forecasts"),
        (SCORES.assign(actual=PLAIN.actual), "--input errors"),
        (SCORES.assign(a=SCORES.a + 2, b=SCORES.b + 1), "--input errors"),
        (long(PLAIN, value="u").eval("v = u + date.dt.day * u / 100"), "--forecasts"),
        (H.rename(columns={"h": "k"}).sort_values("k"), "--horizon-column"),
        (PLAIN.assign(step=np.arange(1, 49)), "--horizon-column"),
        (PLAIN.assign(seit="2001-01-01"), "--origin-column"),
        (pd.concat([PLAIN, PLAIN]), "--model-column"),
    ],
)
def test_two_readings_stop_and_name_the_flag(read, frame, flag):
    with pytest.raises(InputError, match=flag):
        read(frame)


def test_the_flags_settle_them(read):
    by_k = H.rename(columns={"h": "k"}).sort_values("k")
    assert_reads_as(read(by_k, horizon_column="k"), ROLLING, 3)
    assert_reads_as(read(PLAIN.assign(k=PLAIN.date.dt.month), horizon_column="none"), PLAIN)
    assert_reads_as(read(PLAIN.assign(seit="2001-01-01"), origin_column="none"), PLAIN)
    assert_reads_as(read(PLAIN.assign(seit="2018-12-01"), origin_column="seit"), PLAIN, 48)
    assert_reads_as(read(long(PLAIN, "x"), model_column="x"), PLAIN)
    assert_reads_as(read(CENTRED, forecasts="3,4"), CENTRED)


@pytest.mark.parametrize("frame", [PLAIN, FOLD, long(SHOPS), TIMING["in days"]])
def test_a_frame_reads_as_its_file(read, frame):
    expected = tidy(read(frame))
    assert list(expected) == ["series", "origin", "target", "step", "actual", "a", "b"]
    for data in (frame, frame.set_index("date"), pl.from_pandas(frame).lazy(), dict(frame)):
        table = read_forecasts(Source(data, notify=lambda note: None))
        pd.testing.assert_frame_equal(tidy(table), expected)


def test_the_library_is_told_of_keywords():
    with pytest.raises(InputError, match='pass input="errors" or input="losses"'):
        read_forecasts(Source(SCORES))
