import datetime
import lzma
import struct

import pandas as pd
import pytest

from outsample.datasets import fx, fx_files
from outsample.datasets.fetching import fetch
from outsample.errors import DataError

DAY = datetime.date(2023, 5, 15)
DAILY, MINUTE = fx.DATASETS


def candles(*records):
    packed = b"".join(struct.pack(">5if", *record) for record in records)
    return lzma.compress(packed, format=lzma.FORMAT_ALONE)


@pytest.mark.parametrize("header", ["", "DATE,VALUE\n"])
def test_fred_files_lose_their_holidays_only(tmp_path, header):
    path = tmp_path / "rate.csv"
    path.write_text(f"{header}2001-01-02,1.5\n2001-01-03,.\n2001-01-04,\n2001-01-05,1.25\n")
    prices = fx_files.read_fred_daily(path)
    assert prices.to_dict() == {pd.Timestamp("2001-01-02"): 1.5, pd.Timestamp("2001-01-05"): 1.25}


def test_dukascopy_candles_give_the_closes_of_traded_minutes(tmp_path):
    path = tmp_path / "day.bi5"
    path.write_bytes(candles((60, 1, 135_720, 2, 3, 9.5), (120, 4, 4, 4, 4, 0.0)))
    minute = pd.Timestamp("2023-05-15 00:01")
    assert fx_files.read_dukascopy_candles(path, "USD/JPY", DAY).to_dict() == {minute: 135.72}
    assert fx_files.read_dukascopy_candles(path, "USD/CAD", DAY).to_dict() == {minute: 1.3572}
    path.write_bytes(b"")
    assert fx_files.read_dukascopy_candles(path, "USD/CAD", DAY).empty


def test_a_real_dukascopy_file(reference):
    path = reference / "EURUSD_2019-02-04_BID_candles_min_1.bi5"
    prices = fx_files.read_dukascopy_candles(path, "EUR/USD", datetime.date(2019, 2, 4))
    assert prices.index.equals(pd.date_range("2019-02-04", periods=1440, freq="min"))
    assert prices.between(1.142, 1.147).all()


def test_dukascopy_addresses_count_months_from_zero():
    assert fx.dukascopy_file("GBP/CAD", DAY).url.endswith(
        "/GBPCAD/2023/04/15/BID_candles_min_1.bi5"
    )


def test_the_dukascopy_source_joins_the_days_of_each_pair(tmp_path):
    source, path = MINUTE.sources[0], tmp_path / "day.bi5"
    path.write_bytes(candles((0, 1, 100_000, 1, 1, 1.0), (60, 1, 100_010, 1, 1, 1.0)))
    data = source.read({file.name: path for file in source.files})
    assert data.period == "2023-05-15 to 2023-05-19"
    assert data.frame.groupby("pair")["time"].nunique().to_dict() == dict.fromkeys(
        fx.MINUTE_PAIRS, 10
    )


@pytest.mark.parametrize(
    "read",
    [
        fx_files.read_fred_daily,
        fx_files.read_fxcm_minutes,
        fx_files.read_histdata_minutes,
        lambda path: fx_files.read_dukascopy_candles(path, "EUR/USD", DAY),
    ],
)
def test_an_error_page_in_place_of_a_file_is_named(tmp_path, read):
    path = tmp_path / "page"
    path.write_text("<html>\n<body>Service unavailable</body>\n</html>\n")
    with pytest.raises(DataError, match="page is not a"):
        read(path)


def test_the_pinned_files(mirror, tmp_path):
    daily, minute = (
        source.read({file.name: fetch(file, tmp_path) for file in source.files})
        for source in (DAILY.sources[0], MINUTE.sources[1])
    )
    assert daily.period == "1987-11-13 to 2007-11-15"
    assert daily.frame.groupby("pair").size().between(5032, 5033).tolist() == [True] * 6
    first = minute.frame.groupby("pair")["price"].first().to_dict()
    assert first == {"GBP/USD": 1.57576, "USD/JPY": 91.653, "EUR/USD": 1.05529}


def test_stand_ins_have_every_pair_quoted_as_in_the_original():
    daily, minute = (dataset.sources[-1].read({}).frame for dataset in fx.DATASETS)
    assert tuple(daily["pair"].unique()) == fx.DAILY_PAIRS
    assert tuple(minute["pair"].unique()) == fx.MINUTE_PAIRS
    assert daily.loc[daily["pair"] == "HKD/USD", "price"].between(7.6, 7.9).all()
    assert minute.loc[minute["pair"] == "USD/JPY", "price"].between(70, 170).all()
    assert minute.groupby("pair").size().min() > 6000
