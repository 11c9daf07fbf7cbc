"""M6: targets, the training table, forecasts that use no later price, and their exhibits."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from outsample.datasets.m6 import BAR_COLUMNS, BOUNDARIES
from outsample.datasets.source import Data
from outsample.studies.stanek2024 import diagrams, figures, m6_features, m6_tables
from outsample.studies.stanek2024.indicators import INDICATORS, Bars
from outsample.studies.stanek2024.m6_features import FEATURES, MONDAYS
from outsample.studies.stanek2024.m6_forecasts import forecast
from outsample.studies.stanek2024.m6_scores import PROBABILITIES, score
from outsample.studies.stanek2024.quintiles import quintile_shares, ranked_probability_score
from outsample.studies.stanek2024.settings import M6, Blocks, Network, Stage

pytestmark = pytest.mark.xdist_group("stanek2024_m6")

COLUMNS = [column for *_, column in FEATURES]
DAYS = pd.bdate_range("2020-01-01", BOUNDARIES[-1]).to_numpy("datetime64[D]")
POOLED = Stage(rates=(0.01,), batch_size=200, epochs=3, patience=2)
JOINT = Stage(rates=(0.02,), batch_size=2, epochs=15, patience=15)
SETTINGS = M6(
    blocks=Blocks(first_day=date(2020, 1, 1), grids=4, extra_universes=0),
    network=Network(
        retrain_every=4, hidden=(4,), dropout=0.2, mesa_size=1, pretraining=POOLED, training=JOINT
    ),
    rounds_per_shard=12,
)


def simulated_prices():
    """Ten assets with ever higher drifts. A0 is delisted after round 8; A1 has closes alone."""
    rng, assets = np.random.default_rng(0), []
    for number in range(10):
        days = DAYS[(BOUNDARIES[8] >= DAYS) | (number > 0)]
        close = 30 * np.exp(rng.normal(0.001 * (number - 4.5), 0.01, len(days)).cumsum())
        factors = rng.uniform(1, 1.02, (2, len(days))) * (np.nan if number == 1 else 1)
        bars = close * factors[0], close / factors[1], close, close, 1e5 * factors[0] ** 50
        assets.append(
            {
                "symbol": f"A{number}",
                "is_etf": number % 2 == 1,
                "in_m6": True,
                "day": days.astype(np.int32),
                **dict(zip(BAR_COLUMNS, bars, strict=True)),
                "official": close[np.searchsorted(days, BOUNDARIES, "right") - 1],
                "submitted": np.tile([0.3, 0.2, 0.2, 0.2, 0.1], 12),
            }
        )
    return Data(pd.DataFrame(assets), "simulated", "daily")


@pytest.fixture(scope="module")
def prices():
    return simulated_prices()


@pytest.fixture(scope="module")
def blocks(prices):
    return m6_features.prepare(prices, SETTINGS.blocks, seed=1)


@pytest.fixture(scope="module")
def forecasts(blocks):
    pytest.importorskip("optax", reason="needs the 'neural' extra")
    return forecast(blocks, SETTINGS.network, 12, shard=0, seed=1)


def test_quintiles_rank_upward_and_skip_missing_returns():
    shares = quintile_shares(np.array([0.3, np.nan, -0.2, 0.0, 0.1, -0.1]))
    assert np.isnan(shares[1]).all()
    assert_array_equal(np.delete(shares, 1, axis=0), np.eye(5)[[4, 0, 2, 3, 1]])


def test_tied_assets_share_their_positions():
    shares = quintile_shares(np.array([0, 1, 1, 1, 2, 3, 4, 5, 6, 7.0]))
    assert_allclose(shares[1:4], [[1 / 3, 2 / 3, 0, 0, 0]] * 3)
    assert_allclose(shares.sum(axis=0), 2)


def test_ranked_probability_score():
    uniform = ranked_probability_score(np.full(5, 0.2), np.eye(5))
    assert_allclose(uniform, [0.24, 0.12, 0.08, 0.12, 0.24])
    assert_allclose(ranked_probability_score(np.eye(5)[0], np.eye(5)), [0, 0.2, 0.4, 0.6, 0.8])


def test_a_blocks_features_and_return_by_the_calendar(prices):
    asset = next(prices.frame[3:].itertuples())
    features, returns = m6_features.asset_blocks(asset)
    monday = np.datetime64("2021-06-07")
    (week,) = np.flatnonzero(monday == MONDAYS)
    found = dict(zip(COLUMNS, features[week], strict=True))

    def block(values, lag):
        return values[(monday - 28 * lag <= DAYS) & (monday - 28 * (lag - 1) > DAYS)]

    now, before = block(asset.adjusted, 0), block(asset.adjusted, 3)
    assert returns[week] == pytest.approx(now[-1] / now[0] - 1)
    assert found["Return lag 3"] == pytest.approx(before[-1] / before[0] - 1)
    assert found["Volatility lag 3"] == pytest.approx((np.diff(np.log(before)) ** 2).mean())
    bars = Bars(*(getattr(asset, column) for column in BAR_COLUMNS))
    for indicator in INDICATORS:
        for column, daily in zip(indicator.columns, indicator(bars), strict=True):
            assert found[column] == pytest.approx(block(daily, 1).mean()), column


def test_features_are_standardised_within_each_block(blocks):
    x = pd.DataFrame(blocks["x"], columns=COLUMNS)
    by_block = x.drop(columns="IsETF").groupby(blocks["monday"])
    assert_allclose(by_block.mean(), 0, atol=1e-4)
    assert_allclose(by_block.std()["RSI"][3:], 1, atol=1e-3)
    assert set(x["IsETF"]) == {0, 1}


def test_shifted_grids_add_to_the_competitions(prices, blocks):
    one = m6_features.prepare(prices, replace(SETTINGS.blocks, grids=1), seed=1)
    assert set((one["monday"] - np.datetime64("2022-03-07")).astype(int) % 28) == {0}
    assert set(np.diff(np.unique(blocks["monday"])).astype(int)) == {7}


def test_extra_assets_are_dealt_into_whole_universes():
    assets = pd.DataFrame({"in_m6": np.arange(340) < 100, "is_etf": np.arange(340) % 2 == 0})
    dealt = m6_features.universes(assets, 9, np.random.default_rng(0))
    assert [(len(one), one["is_etf"].sum()) for one in dealt] == [(100, 50)] * 3
    assert dealt[0]["in_m6"].all() and pd.concat(dealt).index.is_unique


@pytest.mark.parametrize("last_unchanged_round", [1, 5])
def test_later_prices_change_no_earlier_forecast(prices, forecasts, last_unchanged_round):
    """Both rounds are ones at which the model is trained anew."""
    rng, assets = np.random.default_rng(1), prices.frame.to_dict("records")
    for asset in assets:
        later = asset["day"] > BOUNDARIES[last_unchanged_round - 1].astype(int)
        shocks = np.exp((later * rng.normal(0, 0.1, len(later))).cumsum())
        asset |= {column: asset[column] * shocks for column in BAR_COLUMNS}
    changed = m6_features.prepare(replace(prices, frame=pd.DataFrame(assets)), SETTINGS.blocks, 1)
    found = forecast(changed, SETTINGS.network, 12, shard=0, seed=1)
    same = (found[PROBABILITIES] == forecasts[PROBABILITIES]).all(axis=1)
    assert_array_equal(same, found["round"] <= last_unchanged_round)


def test_shards_change_no_forecast(blocks, forecasts):
    shard = forecast(blocks, SETTINGS.network, 5, shard=1, seed=1)
    expected = forecasts[forecasts["round"].between(6, 10)].reset_index(drop=True)
    pd.testing.assert_frame_equal(shard, expected)


def test_a_halted_asset_gets_the_quintiles_of_a_zero_return(forecasts):
    ours = forecasts.query("symbol == 'A0' and round == 12")[PROBABILITIES].to_numpy()
    assert_array_equal(ours[0], ours[1])  # the pooled network's and MtMs's
    assert ours[0].sum() == pytest.approx(1) and ours[0].argmax() == 2


def test_table3_lists_the_inputs_of_the_network(blocks):
    cells = m6_tables.table3(blocks).cells
    inputs = {cell.row: cell.value for cell in cells if cell.column == "Inputs"}
    assert inputs.pop("All") == sum(inputs.values()) == len(set(COLUMNS)) == 81
    assert len(inputs) == 38 and inputs["ATR(n=7, 14, 28)"] == 12
    assert diagrams.figure5(blocks, SETTINGS.network).size.startswith("10 assets")


def test_the_model_learns_the_drifts_and_the_table_reports_its_gain(prices, forecasts):
    scores = score(prices, forecasts)
    table = {(c.row, c.column): c.value for c in m6_tables.table_m6(scores, SETTINGS).cells}
    gains = [0.16 - table[str(number), "Our MtMs"] for number in range(1, 13)]
    assert table["Mean", "Uniform"] == pytest.approx(0.16)
    assert table["Mean", "Submitted"] == pytest.approx(0.168)
    assert table["Gain on uniform", "Our MtMs"] == pytest.approx(np.mean(gains))
    assert table["Standard error", "Our MtMs"] == pytest.approx(np.std(gains, ddof=1) / 12**0.5)
    assert np.mean(gains) > 0.02


def test_figure6_gives_out_only_our_forecasts_and_judges_the_diagonal(prices, forecasts):
    scores = score(prices, forecasts)
    submitted, ours = (scores["model"] == model for model in ("submitted", "mtms"))
    tails = np.random.default_rng(0).uniform(0.1, 0.3, (2, 120))
    scores.loc[submitted, ["quintile1", "quintile5"]] = np.column_stack([tails[0], 0.4 - tails[0]])
    scores.loc[ours, ["quintile1", "quintile5"]] = np.column_stack([tails[1], tails[1]])
    plot = figures.figure6(scores, SETTINGS)
    assert plot.values["model"].value_counts().to_dict() == {"mtms": 120}
    assert [claim.verdict for claim in plot.claims] == ["fails", "holds"]
