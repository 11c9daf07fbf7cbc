"""The M6 data set: the layouts of its price files, the real data and the stand-in."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from outsample.datasets import m6
from outsample.datasets.fetching import fetch
from outsample.datasets.source import pinned
from outsample.studies.stanek2024.m6_scores import score

pytestmark = pytest.mark.xdist_group("m6")

ORIGINAL, STAND_IN = m6.DATASETS[0].sources

#: A share at 50 pays a dividend of 1 on its second day, so earlier prices are adjusted by 0.98.
LAYOUTS = {
    "adjusted close": """Date,Open,High,Low,Close,Adj Close,Volume
2020-01-02,50,51,48,50,49,100
2020-01-03,50,50,47,48,48,200
2020-01-06,,,,,,
""",
    "adjusted, with dividends": """Date,Open,High,Low,Close,Volume,Dividends,Stock Splits,ticker
2020-01-02 00:00:00-05:00,49,49.98,47.04,49,100,0,0,X
2020-01-03 00:00:00-04:00,50,50,47,48,200,1,0,X
""",
    "both kinds": """date,close,high,low,open,volume,adjClose,adjHigh,adjLow,divCash
2020-01-02,50,51,48,50,100,49,49.98,47.04,0
2020-01-03,48,50,47,50,200,48,50,47,1
""",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_give_the_same_bars(layout, tmp_path):
    (tmp_path / "X.csv").write_text(LAYOUTS[layout])
    bars = m6.read_bars(tmp_path / "X.csv")
    assert list(bars.index) == list(pd.date_range("2020-01-02", periods=2))
    assert_allclose(bars, [[51, 48, 50, 49, 100], [50, 47, 48, 48, 200]])


def test_three_header_rows(tmp_path):
    text = "Price,Close,High,Low,Open,Volume\nTicker,X,X,X,X,X\nDate,,,,,\n2020-01-02,5,6,4,5,9\n"
    (tmp_path / "X.csv").write_text(text)
    assert_allclose(m6.read_bars(tmp_path / "X.csv"), [[6, 4, 5, 5, 9]])


def test_rounds_run_between_fridays():
    assert [str(day) for day in m6.BOUNDARIES[[0, -1]]] == ["2022-03-04", "2023-02-03"]
    assert set(pd.DatetimeIndex(m6.BOUNDARIES).day_name()) == {"Friday"}


@pytest.fixture(scope="module")
def original(mirror, tmp_path_factory):
    cache = tmp_path_factory.mktemp("m6")
    return ORIGINAL.read({file.name: fetch(file, cache) for file in ORIGINAL.files})


def test_two_universes_of_fifty_stocks_and_fifty_funds(original):
    assets = original.frame
    assert assets["symbol"].is_unique
    assert assets.value_counts(["in_m6", "is_etf"]).tolist() == [50] * 4
    assert sum(np.isnan(high).all() for high in assets["high"]) == 11
    for asset in assets.itertuples():
        assert (np.diff(asset.day) > 0).all() and (asset.adjusted > 0).all(), asset.symbol


def test_histories_agree_with_the_official_prices(original):
    gaps = []
    for asset in original.frame.query("in_m6").itertuples():
        last = np.searchsorted(asset.day, m6.BOUNDARIES.astype(int), "right") - 1
        gaps.append(np.diff(np.log(asset.adjusted[last] / asset.official)))
    assert np.median(np.abs(gaps)) < 1e-4
    assert np.abs(gaps).max() < 0.05  # the official prices miss some dividends


def test_the_submissions_score_as_in_the_thesis(original):
    rps = score(original, pd.DataFrame()).groupby("model")["rps"].mean()
    assert rps.round(5).to_dict() == {"submitted": 0.15689, "uniform": 0.16}


def test_the_stand_in_is_scored_like_the_original():
    pytest.importorskip("currency_converter")
    currencies = STAND_IN.read({})
    assert len(currencies.frame) > 25 and np.isfinite(np.stack(currencies.frame["official"])).all()
    rps = score(currencies, pd.DataFrame()).groupby("model")["rps"].mean()
    assert rps.to_dict() == pytest.approx({"uniform": 0.16}, abs=0.005)


def test_it_does_without_a_history(original, mirror, tmp_path):
    lost = (pinned("m6_ohlcv")[0].name, pinned("m6_extra")[0].name)
    files = {file.name: fetch(file, tmp_path) for file in ORIGINAL.files if file.name not in lost}
    assets = ORIGINAL.read(files).frame.set_index("symbol")
    in_m6, extra = (Path(name).stem for name in lost)
    assert set(original.frame["symbol"]) - set(assets.index) == {extra}
    assert np.isnan(assets.loc[in_m6, "volume"]).all()
    assert np.isfinite(assets.loc[in_m6, "close"]).sum() > 600
