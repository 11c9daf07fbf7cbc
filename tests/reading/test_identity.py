"""A forecast is identified by whichever keys a table has, and meets the right actual value."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from outsample.errors import InputError
from outsample.reading.forecasts import read_forecasts
from outsample.reading.series import read_panel
from outsample.reading.source import Source

FILES = Path(__file__).parents[1] / "data" / "files"


def case(name):
    return pd.read_csv(FILES / f"{name}.csv")


@pytest.fixture(params=["file", "frame"])
def read(request, file, notes):
    def read(frame, actual=None, **choices):
        if request.param == "frame":
            return read_forecasts(Source(frame, notify=notes.append, **choices), actual)
        return read_forecasts(file(frame.to_csv(index=False), **choices), actual)

    return read


def assert_losses(table, **expected):
    losses = {name: np.mean((table.actual - own) ** 2) for name, own in table.forecasts.items()}
    assert losses == pytest.approx(expected, rel=1e-3)


def by_lead(table, model):
    return dict(pd.Series((table.actual - table.forecasts[model]) ** 2).groupby(table.leads).mean())


def test_a_resemblance_drops_nothing(read):
    assert_losses(read(case("average-between-two")), east=1.513, west=0.6046, pooled=0.8088)
    table = read(case("model-named-quantile"))
    assert_losses(table, Naive=164.7, Ridge=36.34, Ridge_QuantileScaler=3.359)
    frame = case("average-between-two")[["month", "actual", "east"]]
    nearly = (frame.actual - frame.east) * np.r_[1.5, np.ones(47)]
    with pytest.raises(InputError, match="far from the actual"):
        read(frame.assign(u=nearly))


def test_sparse_demand_is_near_any_small_forecast(read):
    demand = (np.arange(60) % 20 == 0) * 10.0
    assert_losses(read(pd.DataFrame({"y": demand, "u": 0, "v": 1})), u=5, v=5)


@pytest.mark.parametrize("every", [20, 10, 2])
def test_intermittent_demand_never_stops_at_a_far_forecast(read, notes, every):
    demand = np.where(np.arange(60) % every == 0, 1 + np.arange(60) % 3, 0)
    frame = pd.DataFrame({"y": demand, "u": 0, "v": 0.5, "v_mae": 1, "w": 9})
    assert list(read(frame).forecasts) == ["u", "v", "v_mae", "w"]
    assert "Scored 'w', though far" in notes[0]


def test_a_copy_of_the_actual_values_is_no_forecast(read):
    assert_losses(read(case("actual-copy-wins")), forest_pred=26.57, net_pred=77.84)


@pytest.mark.parametrize("name", ["h", "lead", "step", "gap"])
def test_target_less_origin_is_the_horizon(read, name):
    table = read(case("uneven-horizons").rename(columns={"h": name}))
    assert_losses(table, walk=0.7463, curve=0.8741)
    assert list(by_lead(table, "walk")) == [1, 2, 4, 8]


ROUNDS = case("half-year-horizons")
SEASONS = np.where(ROUNDS.horizon % 1, "spring", "autumn")


@pytest.mark.parametrize(
    "frame",
    [
        ROUNDS,
        ROUNDS.rename(columns={"horizon": "h"}),
        ROUNDS.drop(columns="forecast_year"),
        ROUNDS.assign(horizon=12 * ROUNDS.horizon).rename(columns={"horizon": "months_ahead"}),
        ROUNDS.drop(columns="horizon").assign(round=SEASONS),
        ROUNDS.drop(columns="horizon").assign(round=1 + (SEASONS == "autumn")),
        ROUNDS.drop(columns="horizon").assign(forecast_month=np.where(SEASONS == "spring", 4, 10)),
    ],
)
def test_two_rounds_a_year(read, frame):
    table = read(frame)
    assert_losses(table, fund=0.3074, trend=2.722)
    if "horizon" in frame:
        expected = {0: 0.1145, 0.5: 0.2159, 1: 0.2580, 1.5: 0.6414}
        assert by_lead(table, "fund") == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("choices", [{}, {"forecasts": "forecast"}])
def test_fixed_targets(read, notes, choices):
    frame = case("horizon-in-weeks")
    table = read(frame, **choices)
    later = frame[~frame.vintage.str.startswith("2008")]  # 2007 would be their naive forecast
    assert by_lead(table, "forecast") == pytest.approx(dict((later.e**2).groupby(later.h).mean()))
    assert "Left out 8 of 128 rows" in notes[-1]
    assert np.mean(table.lone_errors**2) == pytest.approx(0.7518, rel=1e-4)


@pytest.mark.parametrize("label", ["institute", "model", "Haus"])
@pytest.mark.parametrize("origin", ["origin_date", "release_date"])
def test_forecasters_with_their_own_release_days(read, label, origin):
    frame = case("own-release-days").rename(columns={"institute": label, "origin_date": origin})
    choices = {"model_column": label} if label == "Haus" else {}
    assert_losses(read(frame, **choices), east=0.3192, west=1.755)
    earlier = frame.assign(**{origin: frame[origin].str.replace("-10-", "-04-")})
    table = read(pd.concat([frame, earlier]), **choices)
    assert_losses(table, east=0.3192, west=1.755)
    assert table.actual.size == 48


def test_an_unnamed_label_with_its_own_days_is_not_made_the_model(read, notes):
    frame = case("own-release-days").rename(columns={"institute": "stage"})
    with pytest.raises(InputError, match=r"model.column.'stage'"):
        read(frame)
    assert list(read(frame, model_column="none").forecasts) == ["naive", "forecast"]
    table = read(frame.assign(flat=1.0))
    assert_losses(table, forecast=(0.3192 + 1.755) / 2, flat=((frame.actual - 1) ** 2).mean())
    assert any("'stage' forecast the same targets" in note for note in notes)
    apart = frame.assign(actual=frame.actual + (frame.stage == "west"))
    assert read(apart).series_names == ("east", "west")


@pytest.mark.parametrize("key", ["window", "backtest", "window_start", "forecast_start"])
def test_backtest_windows(read, key):
    frame = case("uneven-horizons").query("h <= 2")
    label = (
        frame.groupby("origin").date.transform("min")
        if "start" in key
        else frame.origin.factorize()[0]
    )
    table = read(frame.drop(columns=["origin", "h"]).assign(**{key: label}))
    assert by_lead(table, "walk") == pytest.approx({1: 0.1501, 2: 0.3172}, rel=1e-3)


STEPS = case("steps-as-columns")


@pytest.mark.parametrize(
    ("names", "choices"),
    [
        ("origin t+1 t+2 t+3", {}),
        ("cutoff h1 h2 h3", {}),
        ("forecast_date forecast_step_1 forecast_step_2 forecast_step_3", {}),
        ("when 1-step 2-step 3-step", {"origin_column": "when"}),
        ("origin forecast1 forecast2 forecast3", {"horizon_column": "names"}),
        ("date t+1 t+2 t+3", {"horizon_column": "names"}),
    ],
)
def test_a_column_a_step(read, names, choices):
    date, *steps = names.split()
    frame = STEPS.set_axis([date, "actual", *steps], axis=1)
    if "horizon_column" in choices:
        with pytest.raises(InputError, match=r"horizon.column.+names"):
            read(frame)
        assert list(read(frame, horizon_column="none").forecasts) == steps
    history = frame[[date, "actual"]].rename(columns={date: "date"})
    for table in (
        read(frame, **choices),
        read(frame.drop(columns="actual"), actuals=history, **choices),
    ):
        assert by_lead(table, "forecast") == pytest.approx(
            {1: 0.8743, 2: 3.991, 3: 10.90}, rel=1e-3
        )


def test_step_columns_of_two_models(read):
    wide = STEPS.assign(**{f"rw_h{h}": STEPS.actual for h in (1, 2, 3)})
    table = read(wide.rename(columns=lambda name: name.replace("t+", "ar_h")))
    assert by_lead(table, "rw")[2] == pytest.approx((STEPS.actual.diff(2) ** 2).mean())
    assert by_lead(table, "ar")[2] == pytest.approx(3.991, rel=1e-3)


@pytest.mark.parametrize(
    "names",
    [
        "actual_load forecast_load wind_actual wind_forecast",
        "load load_forecast wind wind_forecast",
        "y1_true y1_pred y2_true y2_pred",
    ],
)
def test_a_second_variable_goes_with_its_own_actual_values(read, names):
    frame = case("second-variable-forecast").set_axis(["month", *(names := names.split())], axis=1)
    bounds = {f"{names[3]}_lower": frame[names[3]] - 9, f"{names[3]}_upper": frame[names[3]] + 9}
    table = read(frame.assign(**bounds))
    assert (list(table.forecasts), table.intervals) == (["naive", names[1]], ())
    assert list(read(frame, names[2]).forecasts) == ["naive", names[3]]


SHOPS, SOLD = case("numeric-keys-swapped"), case("actuals-by-item-and-store")


@pytest.mark.parametrize(
    ("sold", "choices"),
    [
        (SOLD, {}),
        (SOLD, {"id_column": "item,store"}),
        (SOLD, {"id_column": "store,item"}),
        (SOLD.rename(columns={"item": "Item ID", "store": "store_id"}), {}),
        (SOLD.rename(columns={"item": "product"}), {}),
        (pd.concat([SOLD, SOLD]), {}),
    ],
)
def test_keys_are_matched_by_name(read, sold, choices):
    assert_losses(read(SHOPS, actuals=sold, **choices), flat=124.5, boost=8.903)


def test_a_number_is_one_key_however_it_is_written(read):
    sold = SOLD.assign(store=["1.0", "１", *SOLD.store[2:]])
    assert_losses(read(SHOPS, actuals=sold), flat=124.5, boost=8.903)
    horizons = ["0", *ROUNDS.horizon[1:]]
    assert_losses(read(ROUNDS.assign(horizon=horizons)), fund=0.3074, trend=2.722)


def test_keys_that_match_in_any_order_need_the_flag(read):
    sold = SOLD.rename(columns={"item": "product", "store": "shop"})
    with pytest.raises(InputError, match=r"id.column.* 'product', 'shop'"):
        read(SHOPS, actuals=sold)
    assert_losses(read(SHOPS, actuals=sold, id_column="item,store"), flat=124.5, boost=8.903)


STAFF, OUTTURNS = case("actuals-with-vintages"), case("outturns-with-vintages")
LATEST, FIRST = {"staff": 0.05354, "rule": 0.7249}, {"staff": 0.04531, "rule": 0.8015}
NUMBERED = OUTTURNS.assign(vintage_date=OUTTURNS.groupby("date").cumcount() + 1)
NAMED = NUMBERED.assign(vintage_date=NUMBERED.vintage_date.map({1: "advance", 2: "final"}))


@pytest.mark.parametrize(
    "outturns",
    [
        OUTTURNS[::-1],
        OUTTURNS.rename(columns={"vintage_date": "realtime_start"}),
        NUMBERED.rename(columns={"vintage_date": "revision"}),
        NAMED.rename(columns={"vintage_date": "release"}),
    ],
)
def test_vintages_in_a_second_table(read, notes, outturns):
    assert_losses(read(STAFF, actuals=outturns), **LATEST)
    assert any("latest vintage" in note for note in notes)
    assert_losses(read(STAFF, actuals=outturns, vintage="first"), **FIRST)


def test_vintages_in_the_same_table(read):
    joined = STAFF.merge(OUTTURNS.set_axis(["date", "actual_vintage", "actual"], axis=1))
    for frame in (joined, pd.concat([STAFF, OUTTURNS.assign(source="outturn")])):
        assert_losses(read(frame), **LATEST)
        assert_losses(read(frame, vintage="first"), **FIRST)


def test_a_series_as_it_was_known(file):
    (series,) = read_panel(file(OUTTURNS.to_csv(index=False), vintage="2015Q3"))
    assert series.values.tolist() == [1.1, 1.27]
    with pytest.raises(InputError, match=r"no column .* holds vintages"):
        read_panel(file(SOLD.to_csv(index=False), vintage="first"))


def test_actual_values_of_one_variable_score_only_its_forecasts(read):
    both = pd.concat([STAFF.assign(variable="gdp"), STAFF.assign(variable="cpi", value=9)])
    assert_losses(read(both, actuals=OUTTURNS.assign(variable="gdp")), **LATEST)


PLAIN = case("average-between-two")[["month", "actual", "east", "west"]]


@pytest.mark.parametrize(
    ("lower", "upper", "coverage"),
    [
        ("east-lo-80", "east-hi-80", 0.8),
        ("east_lower", "east_upper", None),
        ("east_q05", "east_q95", 0.9),
        ("east_lower_2.5", "east_upper_97.5", 0.95),
    ],
)
def test_bounds_go_with_their_forecast(read, lower, upper, coverage):
    frame = PLAIN.assign(**{lower: PLAIN.east - 1, upper: PLAIN.east + 2})[::-1]
    for own in (frame, frame.melt(["month", "actual"])):
        (interval,) = (table := read(own)).intervals
        assert interval[:2] == ("east", coverage)
        assert_allclose(interval[2:], [PLAIN.east - 1, PLAIN.east + 2])
        assert len(table.quantiles) == (2 if coverage else 0)
    assert not read(frame, forecasts="west").intervals


def test_each_model_s_rows_have_their_own_quantiles(read):
    long = PLAIN.melt(["month", "actual"], var_name="model")
    by_row = pd.concat(long.assign(quantile=q, value=long.value + q - 0.5) for q in (0.1, 0.5, 0.9))
    for frame in (by_row, long.assign(q10=long.value - 0.4, q90=long.value + 0.4)):
        table = read(frame)
        assert_losses(table, east=1.513, west=0.6046)
        assert [interval[:2] for interval in table.intervals] == [("east", 0.8), ("west", 0.8)]
        assert_allclose(table.intervals[1].upper, PLAIN.west + 0.4)


def test_advice_on_forecasts_that_do_not_overlap_can_be_followed(read):
    frame = PLAIN.assign(early=PLAIN.east[:9] + 1, late=PLAIN.west[20:] + 1)
    with pytest.raises(InputError, match=r"share none.*forecasts.'west,east'"):
        read(frame)
    assert_losses(read(frame, forecasts="west,east"), east=1.513, west=0.6046)


def test_codes_with_a_word_among_them_name_series(file):
    frame = pd.read_csv(FILES / "codes-with-one-word.csv", dtype=str)
    for name in ("location", "Ort"):
        panel = read_panel(file(frame.rename(columns={"location": name}).to_csv(index=False)))
        assert [series.values.size for series in panel] == [24] * 22


@pytest.mark.parametrize("name", ["Year_Sown", "FY", "Anno"])
def test_a_year_is_never_a_series(file, name):
    frame = case("two-seasons-a-year").rename(columns={"Year_Sown": name})
    if name == "FY":
        frame[name] = frame[name].map("{:,}".format)
    panel = read_panel(file(frame.to_csv(index=False)))
    assert [(series.name, series.values.size) for series in panel] == [("dry", 28), ("wet", 28)]
