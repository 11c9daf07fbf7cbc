"""Whatever would make a result wrong is refused, with its place and its cure."""

import contextlib
import io
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from outsample.errors import InputError
from outsample.reading import limits
from outsample.reading.assets import read_assets
from outsample.reading.forecasts import read_forecasts
from outsample.reading.matrix import read_matrix
from outsample.reading.series import read_panel, read_series
from outsample.reading.source import Source

CLEAN = ["date,y,model", *(f"2020-{m:02}-01,{m * m}.5,{m * m + m % 5}.25" for m in range(1, 13))]
READERS = [read_series, read_panel, read_forecasts, read_matrix]


def with_row_5(row):
    return [*CLEAN[:4], *([row] if row else []), *CLEAN[5:]]


@pytest.mark.parametrize("read", READERS)
@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("2020-04-01,,1", r"no value in row 5 \(2020-04-01\).*--skip-gaps"),
        ("2020-04-01,.,1", "no value in row 5"),
        ("2020-04-01,NaN,1", "no value in row 5"),
        (None, r"gap between row 4 \(2020-03-01\) and row 5 \(2020-05-01\).*--skip-gaps"),
        ("2020-03-01,1,1", r"duplicate date: row 5 \(2020-03-01\) repeats row 4"),
        ("2020-04-01,about 3,1", "'about 3' in row 5, column 'y' is not a number"),
        ("2020-04-01,#DIV/0!,1", "row 5, column 'y' is not a number"),
        ('2020-04-01,"1,5",1', "row 5, column 'y' is not a number with a decimal point"),
        ("2020-04-01,-inf,1", "row 5, column 'y' is infinite"),
        ("2020-04-01,1e200,1", "row 5, column 'y' is too large"),
        ("2020-04-31,1,1", "'2020-04-31' in row 5, column 'date' is not a date"),
        ("soon,1,1", "'soon' in row 5"),
        (",1,1", "No date in row 5"),
        ("2020-04-01,1,234.5,1", "Row 5 .* has 4 cells"),
        ('2020-04-01,1,1,"open', "Row 5 .* never closed"),
    ],
)
def test_a_faulty_row_is_named(file, read, row, message):
    with pytest.raises(InputError, match=message):
        read(file(with_row_5(row)))


@pytest.mark.parametrize("cell", ["about 1.5", "#REF!"])
def test_a_faulty_first_value_is_not_taken_for_the_header(file, cell):
    with pytest.raises(InputError, match="row 2"):
        read_series(file(["sales", cell, "2.5", "1.5", "4.5", "3.5"]))


@pytest.mark.parametrize("row", ["2020-04-01,,1", None])
def test_gaps_can_be_skipped_but_not_silently(file, notes, row):
    assert len(read_series(file(with_row_5(row), skip_gaps=True), "y").values) == 11
    assert "row 5" in notes[0]


def test_a_missing_value_in_a_single_column(file, notes):
    with pytest.raises(InputError, match="no value in row 3"):
        read_series(file(pd.DataFrame({"y": [1.5, None, 2.5, 4]}).to_csv(index=False)))
    assert read_series(file("y\n1.5\n\n2.5\n4\n")).values.tolist() == [1.5, 2.5, 4]
    assert "Row 3" in notes[0]


def test_a_holiday_is_told_from_a_gap(file, notes):
    daily = pd.Series(0.5, pd.bdate_range("2024-01-01", periods=60), name="y")
    assert len(read_series(file(daily.drop(daily.index[20:22]).to_csv())).values) == 58
    assert "holidays; the longest is between row 21" in notes[0]
    with pytest.raises(InputError, match="gap between row 21"):
        read_series(file(daily.drop(daily.index[20:40]).to_csv()))


def test_uneven_dates_are_reported(file, notes):
    series = read_series(file("date,y\n2020-01-01,5\n2020-01-06,1\n2020-03-04,2\n2020-03-11,4\n"))
    assert series.frequency is None
    assert "unevenly spaced" in notes[0]


def test_a_large_panel_s_notes_are_counted(file, notes):
    rows = [f"s{i},{t},{t or ''}" for i in range(40) for t in range(3)]
    assert len(read_panel(file(["unique_id,ds,y", *rows]))) == 40
    assert len(notes) == 26
    assert notes[-1].startswith("15 more notes")


def test_a_short_series_is_named_with_the_length_needed(file):
    with pytest.raises(InputError, match=r"'y' is too short: it has 12 .* 40 are needed"):
        read_series(file(CLEAN), min_length=40)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("date,y\n", "no rows of data"),
        ("Dear reader,\nthis is a letter.\nYours\n", "no column of numbers|no rows"),
        ('{"y": [1, 2]}', "JSON"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "zero byte"),
        (b"\xd0\xcf\x11\xe0 old", "Save it as xlsx"),
        (b"PK\x03\x04 cut short", "not a readable xlsx"),
        (b"PAR1 cut short", "not a readable Parquet"),
        ("a,a\n1,2\n5,3\n4,4\n", "both named 'a'"),
        ("y\n$1\n€2\n$4\n", "different units"),
    ],
)
def test_unusable_files(file, content, message):
    with pytest.raises(InputError, match=message):
        read_panel(file(content))


def test_absent_files_and_folders(tmp_path):
    for path in (tmp_path / "absent.csv", tmp_path):
        with pytest.raises(InputError, match="Cannot read"):
            read_series(Source(path))


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_ROWS", "MAX_CELLS"])
@pytest.mark.parametrize("form", ["to_csv", "to_parquet"])
def test_limits(file, monkeypatch, limit, form):
    source = file(getattr(pd.DataFrame({"y": [0.5] * 200}), form)())
    monkeypatch.setattr(limits, limit, 100)
    with pytest.raises(InputError, match="over the limit of 100 "):
        read_series(source)


def test_limits_on_columns_forecasts_and_assets(file, monkeypatch):
    for read in READERS:
        with pytest.raises(InputError, match="over the limit of 20,000 columns"):
            read(file(",".join(["1.5"] * 21_000)))
    assert read_series(file(",".join(["1.5"] * 21_000), layout="rows")).values.size == 21_000
    returns = pd.DataFrame(np.random.default_rng(0).normal(size=(30, 101))).add_prefix("a")
    with pytest.raises(InputError, match=r"limit of 100 assets.*--assets"):
        read_assets(file(returns.to_csv()))
    assert read_assets(file(returns.to_csv()), "a1,a2").assets == ("a1", "a2")
    monkeypatch.setattr(limits, "MAX_FORECASTS", 50)
    with pytest.raises(InputError, match=r"limit of 50 forecasts.*--forecasts"):
        read_forecasts(file(returns.to_csv()), "a0")


def test_a_workbook_is_measured_before_it_is_unpacked(file, monkeypatch):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " " * 100_000)
    monkeypatch.setattr(limits, "MAX_BYTES", 10_000)
    with pytest.raises(InputError, match="over the limit"):
        read_series(file(content.getvalue()))


CELLS = st.sampled_from(
    [
        *("", "1", "2", "3", "2.5", "1,5", "1,234", "-", "inf", "x", '"', "# a", "Total", "²"),
        *("2020-01-01", "2020-02-01", "2020Q1", "13/13/20", "202001", "10:00", "V1", "V2", "(1)"),
        *("date", "ds", "cutoff", "unique_id", "y", "year", "month", "time"),
    ]
)


@settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=300,
    suppress_health_check=list(HealthCheck),
)
@given(st.lists(st.lists(CELLS, max_size=6), max_size=8), st.sampled_from(",;\t "))
def test_any_jumble_is_read_or_refused_without_a_crash(file, rows, separator):
    source = file([separator.join(row) for row in rows])
    with contextlib.suppress(InputError):
        assert all(abs(series.values).sum() < 1e9 for series in read_panel(source))
    with contextlib.suppress(InputError):
        table = read_forecasts(source)
        assert {len(values) for values in table.forecasts.values()} == {len(table.labels)}
