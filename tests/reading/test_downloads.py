"""Series as publishers, databases and clocks leave them."""

import bz2
import gzip
import io
import lzma
import zipfile

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from outsample.errors import InputError
from outsample.reading import limits
from outsample.reading.series import read_panel, read_series

VALUES = np.random.default_rng(0).normal(50, 5, 24).round(1).tolist()
MONTHS = pd.date_range("2020-01-01", periods=24, freq="MS")
YEARS = range(2000, 2024)
ROW = ",".join(map(str, VALUES))


def down(form, times=MONTHS):
    return [form.format(time, value) for time, value in zip(times, VALUES, strict=True)]


def zipped(content):
    with zipfile.ZipFile(target := io.BytesIO(), "w") as archive:
        archive.writestr("Metadata.csv", "a,b")
        archive.writestr("data.CSV", content)
    return target.getvalue()


PLAIN = "\n".join(["date,y", *down("{:%Y-%m},{}")]).encode()
DOWNLOADS = {
    **{
        pack.__module__: pack(PLAIN)
        for pack in (gzip.compress, bz2.compress, lzma.compress, zipped)
    },
    "World Bank": [
        *('"Data Source","World Development Indicators",', "", '"Last Updated","2024-06-28",', ""),
        "Country Name,Country Code,Indicator Name,Indicator Code,"
        + ",".join(map(str, range(1960, 2024))),
        f"Aland,ALA,Rate,XX.YY,{',' * 40}{ROW},",
        f"Bland,BLA,Rate,XX.YY,{',' * 40}{ROW},",
    ],
    "DataBank": [
        "Series Name,Series Code,Country Name,"
        + ",".join(f"{y} [YR{y}]" for y in range(1999, 2024)),
        *(f"{series},X.{series},{country},..,{ROW}" for series in "AB" for country in "PQ"),
        *(",,,", "Data from database: Indicators,,,", "Last Updated: 06/28/2024,,,"),
    ],
    "Eurostat's table": [
        "freq,geo\\TIME_PERIOD\t" + " \t".join(map(str, range(1998, 2024))),
        *(f"A,{geo}\t: \t: c\t" + " bep\t".join(map(str, VALUES)) for geo in ("AT", "BE")),
    ],
    "Eurostat's list": [
        "DATAFLOW,LAST UPDATE,freq,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG",
        *down("ESTAT:X(1.0),12/01/24 23:00:00,A,AT,{},{},", YEARS),
        *down("ESTAT:X(1.0),12/01/24 23:00:00,A,BE,{},{},p", YEARS),
    ],
    "ONS": [
        *('"Title","A","B"', '"CDID","AAAA","BBBB"', '"Unit","",""'),
        '"Release Date","15-01-2024","15-01-2024"',
        *(f'"{period}","1","2"' for period in ("2020", "2021", "2020 Q1", "2020 Q2")),
        *down('"{0:%Y %b}","{1}","{1}"'),
    ],
    "ONS, yearly": [
        '"Title","A"',
        '"CDID","AAAA"',
        '"Next release","1 May 2024"',
        *down("{},{}", YEARS),
    ],
    "Kenneth French": [
        *("This file was created by a program, from a database.", "It has returns."),
        *("Missing data are indicated by -99.99 or -999.", "", "  Monthly Returns", ",Lo 10,Hi 10"),
        *("201912,  -99.99,  -99.99", *down("{0:%Y%m},   {1},   {1}")),
        *("", "", "  Equal Weighted Returns", ",Lo 10,Hi 10", *down("{:%Y%m},1,2")),
        *("", "Copyright 2024"),
    ],
    "FRED-QD": ["sasdate,A,B", "factors,0,1", "transform,5,5", *down("{0:%Y-%m},{1},{1}"), ",,"],
    "yfinance": pd.DataFrame(
        {("Close", "A"): VALUES, ("Close", "B"): VALUES}, MONTHS.rename("Date")
    )
    .rename_axis(columns=["Price", "Ticker"])
    .to_csv(),
    "merged headings": [",A,,B,", "date,low,high,low,high", *down("{0:%Y-%m},{1},{1},{1},{1}")],
    "two files joined": ["date,y", *down("{:%Y-%m},{}")[:9], "date,y", *down("{:%Y-%m},{}")[9:]],
    "two tables without dates": ["A,B", *down("{1},{1}"), "", "A,B", "1.5,2.5", "3.5,4.5"],
    "tsf": [
        *("@relation X", "@attribute series_name string", "@attribute state string"),
        *("@attribute start_timestamp date", "@frequency half_hourly", "@data"),
        f"T1:NSW:2020-01-01 00-00-01:?,{ROW}",
    ],
    "tsf without dates": ["@attribute series_name string", "@data", f"T1:{ROW}"],
    "shops and items": [
        "Filiale,Artikel,Woche,date,Absatz",
        *(line for shop in "12" for item in "78" for line in down(f"{shop},{item},1,{{:%F}},{{}}")),
    ],
    "items in shops": [
        "item_id,store,date,y",
        *(line for shop in "12" for item in "xy" for line in down(f"{item},{shop},{{:%F}},{{}}")),
    ],
    "one numbered shop": ["Store,Date,Sales", *down("7,{:%F},{}")],
    "a backtest": ["date,h,y,m", *down("{:%F},1,{},0"), *down("{:%F},2,{},0")],
}


@pytest.mark.parametrize("name", DOWNLOADS)
def test_downloads(file, name):
    panel = read_panel(file(DOWNLOADS[name]))
    assert not panel.skipped
    assert [series.values.tolist() for series in panel] == [VALUES] * max(len(panel), 1)


def test_a_heading_picks_its_columns(file):
    content = ["Price,Close,Close,Open,Open", "Ticker,A,B,A,B", *down("{0:%F},{1},{1},1,2")]
    assert [series.name for series in read_panel(file(content), "close")] == ["Close A", "Close B"]
    with pytest.raises(InputError, match="Did you mean 'Close A' or 'Close B'"):
        read_series(file(content), "Close")


def test_an_archive_is_measured_as_it_is_unpacked(file, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 10_000)
    with pytest.raises(InputError, match="over the limit"):
        read_series(file(gzip.compress(b"1\n" * 100_000)))
    with pytest.raises(InputError, match="cannot be unpacked"):
        read_series(file(gzip.compress(PLAIN)[:-20]))


@pytest.mark.parametrize("cell", ["5 k", "5 bn", "5 m", "5 eur"])
def test_a_unit_is_not_a_flag(file, cell):
    with pytest.raises(InputError, match="not a number"):
        read_series(file(["t,y", "1,4", f"2,{cell}", "3,6"]))


def counted(times):
    return pd.Series(np.arange(len(times)) + 0.5, times, name="y").rename_axis("time")


@pytest.mark.parametrize("zone", ["Europe/London", "America/New_York", "Australia/Sydney"])
@pytest.mark.parametrize(("step", "season", "order"), [("h", 24, 1), ("30min", 48, -1)])
def test_changes_of_the_clocks(file, zone, step, season, order):
    times = pd.date_range("2023-03-01", "2023-11-10", freq=step, tz=zone).tz_localize(None)
    series = read_series(file(counted(times)[::order].to_csv()))
    assert_allclose(series.values, counted(times))
    assert (series.season, series.times[-1]) == (season, times[-1])


def test_another_repeated_hour_is_a_fault(file):
    times = pd.date_range("2023-10-24", periods=100, freq="h")
    with pytest.raises(InputError, match="duplicate date"):
        read_series(file(counted(times.insert(26, times[26])).to_csv()))


HOURS = pd.date_range("2023-10-27", periods=96, freq="h")
LONG_DAY = pd.date_range("2023-10-27", periods=97, freq="h", tz="Europe/Prague")
WEEKS = pd.date_range("2019-06-03", periods=120, freq="7D")
ISO = WEEKS.isocalendar()


@pytest.mark.parametrize(
    ("columns", "season"),
    [
        ({"Date": HOURS.date, "Hour": HOURS.hour}, 24),
        ({"date": HOURS.date, "HE": HOURS.hour + 1}, 24),
        ({"Datum": HOURS.strftime("%d.%m.%Y"), "hour": HOURS.strftime("%H:00 - %H:59")}, 24),
        ({"year": 2023, "month": HOURS.month, "day": HOURS.day, "hour": HOURS.hour}, 24),
        (
            {
                "date": LONG_DAY.date,
                "hour": counted(LONG_DAY).groupby(LONG_DAY.date).cumcount() + 1,
            },
            24,
        ),
        ({"date": HOURS.repeat(2).date, "period": np.arange(192) % 48 + 1}, 48),
        ({"Year": ISO.year, "Week": ISO.week}, 52),
        ({"Jahr": ISO.year, "KW": "W" + ISO.week.astype(str)}, 52),
        ({"week": 100 * ISO.year + ISO.week}, 52),
        ({"year": 2019 + np.arange(150) // 52, "week": np.arange(150) % 52 + 1}, 52),
    ],
)
def test_times_in_several_columns(file, columns, season):
    frame = pd.DataFrame(columns)
    frame["load"] = np.arange(len(frame)) + 0.5
    series = read_series(file(frame.to_csv(index=False)))
    assert (series.values.tolist(), series.season) == (frame["load"].tolist(), season)


def sessions(clocks, zone=None):
    days = pd.bdate_range("2023-02-27", periods=25).delete(7)
    return pd.DatetimeIndex([f"{day:%F} {clock}" for day in days for clock in clocks], tz=zone)


TRADING = [f"{hour}:30" for hour in range(9, 16)]


@pytest.mark.parametrize(
    ("times", "season"),
    [
        (sessions(TRADING), 7),
        (sessions(TRADING)[3:-2], 7),
        (sessions(TRADING, "America/New_York"), 7),
        (sessions(TRADING, "America/New_York").tz_convert("UTC"), 7),
        (sessions(["9:00", "9:30", "10:00", "13:00", "13:30"]), 5),
        (sessions([f"{hour}:00" for hour in range(24)]), 24),
    ],
)
def test_the_season_of_opening_hours_is_one_day(file, notes, times, season):
    assert read_series(file(counted(times).to_csv())).season == season
    assert "taken as holidays" in notes[0]
    gappy = counted(times).drop(times[40])
    with pytest.raises(InputError, match="--fill-gaps"):
        read_series(file(gappy.to_csv()))
    filled = read_series(file(gappy.to_csv(), fill_gaps=True))
    assert (filled.season, filled.filled.sum()) == (season, season + 1)


def test_filling_keeps_the_seasons_and_uses_the_past_alone(file):
    days = pd.date_range("2024-01-01", periods=70)
    whole = pd.Series(np.tile([5.0, 1, 4, 2, 8, 9, 3], 10), days, name="y")
    gappy = whole.drop(days[[20, 21, 40]]).mask(lambda y: y.index == days[30])
    series = read_series(file(gappy.to_csv(), fill_gaps=True))
    assert np.flatnonzero(series.filled).tolist() == [20, 21, 30, 40]
    assert_allclose(series.values, whole)
    assert (series.times == days).all()
    gappy[days[22] :] *= 100
    assert_allclose(read_series(file(gappy.to_csv(), fill_gaps=True)).values[:22], whole[:22])
    with pytest.raises(InputError, match="too many to fill"):
        read_series(file(whole.drop(days[10:40]).to_csv(), fill_gaps=True))


@pytest.mark.parametrize(
    ("row", "fault"),
    [("b,2,", "has a gap"), ("b,1,5", "duplicate date"), ("b,2,?!", "row 6, column 'y'")],
)
def test_a_faulty_series_is_skipped(file, row, fault):
    panel = read_panel(file(["id,t,y", "a,1,1", "a,2,5", "a,3,2", "b,1,4", row, "b,3,1"]))
    assert [series.name for series in panel] == ["a"]
    assert fault in panel.skipped["b"]
