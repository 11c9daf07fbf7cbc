"""Frames, Parquet files and workbooks keep what their types say."""

import io
from datetime import datetime

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from outsample.analysis.calendar import later_times
from outsample.reading.forecasts import read_forecasts
from outsample.reading.frequency import time_labels
from outsample.reading.series import read_panel, read_series
from outsample.reading.source import Source

Y = np.random.default_rng(0).normal(size=30)


def periods(start, step):
    return pd.period_range(start, periods=30, freq=step)


def times(step, start="2024-01-01", **more):
    return pd.date_range(start, periods=30, freq=step, **more)


@pytest.mark.parametrize(
    ("index", "season", "following"),
    [
        (periods("2020-01", "M"), 12, "2022-07-01"),
        (periods("2020Q1", "Q-MAR"), 4, "2026-10-01"),
        (periods("2020-01-06", "W"), 52, "2020-08-09"),
        (periods("2000", "Y"), 1, "2030"),
        (periods("2000", "Y-JUN"), 1, "2029-07-01"),
        (periods("2024-01-01", "h"), 24, "2024-01-02 06:00:00"),
        (times("250ms"), 1, "2024-01-01 00:00:07.500"),
        (times("10us"), 1, "2024-01-01 00:00:00.000300"),
        (times("D", "2024-03-20", tz="Europe/Prague"), 7, "2024-04-19"),
        (times("h", "2024-10-26 12:00", tz="Europe/Prague"), 24, "2024-10-27 16:00:00"),
        (times("3h"), 8, "2024-01-04 18:00:00"),
        (times("5min"), 1, "2024-01-01 02:30:00"),
    ],
)
def test_an_index_keeps_its_type(file, index, season, following):
    frame = pd.DataFrame({"y": Y}, index)
    for source in (Source(frame), file(frame.to_parquet())):
        series = read_series(source)
        assert (series.values.tolist(), series.season) == (Y.tolist(), season)
        assert time_labels(later_times(series, 1)) == [following]


def test_times_under_a_second_in_text(file):
    frame = pd.DataFrame({"time": times("100ms"), "y": Y})
    for own in (frame, frame.assign(time=1_704_067_200_000 + 100 * np.arange(30))):
        assert read_series(file(own.to_csv(index=False))).labels[1] == "2024-01-01 00:00:00.100"


@pytest.mark.parametrize(("step", "season"), [("5min", 288), ("10min", 144), ("min", 1440)])
def test_a_day_is_the_season(step, season):
    assert (
        read_series(Source(pd.Series(0.5, pd.date_range("2024", periods=3000, freq=step)))).season
        == season
    )


def test_every_kind_of_column_reads_alike():
    frame = pd.DataFrame(
        {"date": times("D", tz="Asia/Tokyo"), "y": np.arange(30) % 7, "a": Y, "b": -Y}
    )
    frame = frame.assign(shop=pd.Categorical(["north"] * 30), a=frame.a.mask(frame.index == 0))
    arrow = frame.convert_dtypes(dtype_backend="pyarrow")
    days = pl.from_pandas(frame).with_columns(pl.col("date").dt.date())
    for data in (
        frame,
        frame.convert_dtypes(),
        arrow,
        days,
        days.to_pandas(use_pyarrow_extension_array=True),
    ):
        table = read_forecasts(Source(data, notify=lambda note: None))
        assert (table.labels[0], table.forecasts["a"].tolist()) == ("2024-01-02", Y[1:].tolist())


def test_a_merged_cell_holds_for_all_its_rows(file):
    index = pd.MultiIndex.from_product(
        [["north", "south"], times("MS")[:15]], names=["shop", "date"]
    )
    pd.DataFrame({"sales": Y}, index).to_excel(content := io.BytesIO())
    panel = read_panel(file(content.getvalue()))
    assert {one.name: one.values.tolist() for one in panel} == {
        "north": pytest.approx(Y[:15]),
        "south": pytest.approx(Y[15:]),
    }


@pytest.mark.parametrize(
    "cells", [[datetime(2024, 1, day) for day in (1, 2, 3)], [43830, 43831, 43832]]
)
def test_a_workbook_that_counts_from_1904(file, cells):
    book = openpyxl.Workbook()
    book.epoch = CALENDAR_MAC_1904
    for row in [("date", "y"), *zip(cells, Y, strict=False)]:
        book.active.append(row)
    book.save(content := io.BytesIO())
    assert read_series(file(content.getvalue())).labels[0] == "2024-01-01"


def test_a_tsf_file_s_own_frequency_and_name(file):
    head = ["@relation Tourism", "@attribute state string", "@attribute series_name string"]
    series = read_series(file([*head, "@frequency quarterly", "@data", "NSW:T1:1,5,2,4"]))
    assert (series.name, series.frequency, series.season) == ("T1", "quarterly", 4)
    dated = [head[0], "@attribute start date", "@frequency monthly", "@data", "2020-01-01:1,5,2"]
    assert read_series(file(dated)).name == "Tourism"


def test_all_of_eurostat_s_flags(file):
    flags = ["b", "bdep", "bn", "m", "u@C", "|N"]
    head = "\t".join(["freq,geo\\TIME_PERIOD", *map(str, range(2000, 2008))])
    cells = ["A,AT", ": b@C", *(f"{i}.5 {flag}" for i, flag in enumerate(flags)), ": m"]
    assert read_series(file([head, "\t".join(cells)])).values.tolist() == [
        i + 0.5 for i in range(6)
    ]
