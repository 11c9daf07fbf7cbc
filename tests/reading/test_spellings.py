"""One table, saved in the ways that people save it, always reads the same."""

import io
import sys
from datetime import date, datetime, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from outsample.errors import InputError
from outsample.reading.forecasts import read_forecasts
from outsample.reading.numbers import to_number
from outsample.reading.series import read_series
from outsample.reading.source import DateOrder, DecimalMark, Source

DATES = [date(1998 + i // 12, i % 12 + 1, 1) for i in range(30)]
ACTUAL, MODEL = np.random.default_rng(0).normal(500, 2000, (2, 30)).round(2).tolist()
FRAME = pd.DataFrame({"date": pd.to_datetime(DATES), "actual": ACTUAL, "model": MODEL})


def lines(separator=",", number=str, day=str, header=("date", "actual", "model")):
    rows = [(day(d), number(a), number(m)) for d, a, m in zip(DATES, ACTUAL, MODEL, strict=True)]
    return [separator.join(row) for row in (header, *rows)]


def german(value):
    return f"{value:,.2f}".translate(str.maketrans(",.", ".,"))


def workbook(*sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets:
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


CLEAN = lines()
TEXT = "\n".join(CLEAN)
CELLS = [["date", "actual", "model"], *map(list, zip(DATES, ACTUAL, MODEL, strict=True))]
VARIANTS = {
    "clean": CLEAN,
    **{name: TEXT.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "code page": ("Prévisions €\n" + TEXT).encode("cp1252"),
    "windows line ends": TEXT.replace("\n", "\r\n"),
    "old mac line ends": TEXT.replace("\n", "\r"),
    **{f"separator {mark!r}": lines(mark) for mark in ("\t", ";", "|", ", ", "   ")},
    "declared separator": ["sep=;", *lines(";")],
    "decimal commas": lines(";", lambda v: str(v).replace(".", ",")),
    "quoted decimal commas": lines(",", lambda v: f'"{german(v)}"'),
    "thousands points": lines(";", german),
    "thousands spaces": lines("\t", lambda v: german(v).replace(".", "\u202f")),
    "thousands commas": lines(",", lambda v: f'"{v:,}"'),
    "thousands apostrophes": lines(";", lambda v: f"{v:,}".replace(",", "'")),
    "accounting": lines("\t", lambda v: f"(${-v:,})" if v < 0 else f"${v:,}"),
    "typographic minus": lines(",", lambda v: str(v).replace("-", "−")),
    "exponents": lines(",", lambda v: f"{v:.8E}"),
    "header case and spaces": lines(header=(" DATE", " Actual ", "MODEL ")),
    "titles": ["Sales, by month", "Year:,2020", "# exported today", ",,", *CLEAN],
    "group header": ["When,Values,", *CLEAN],
    "units": [CLEAN[0], "month,EUR,EUR", *CLEAN[1:]],
    "empty rows": ["", *CLEAN[:9], "", ",,", "  ", *CLEAN[9:], "", ""],
    "empty columns": [f",{line.replace(',', ',,')},," for line in CLEAN],
    "remarks": [CLEAN[0] + ",Remarks", *(line + ',"fine,\nreally"' for line in CLEAN[1:])],
    "totals and a footnote": [*CLEAN, "Total,1,2", "", "Source: our books"],
    "pandas index": FRAME.to_csv(),
    "pandas index twice": pd.read_csv(io.StringIO(FRAME.to_csv())).to_csv(),
    "unnamed dates": lines(header=("", "actual", "model")),
    "R row names": [CLEAN[0], *(f'"{i}",{line}' for i, line in enumerate(CLEAN[1:], 1))],
    "newest first": [CLEAN[0], *CLEAN[:0:-1]],
    "unsorted": [CLEAN[0], *CLEAN[2::2], *CLEAN[1::2]],
    "dates last": FRAME[["model", "actual", "date"]].to_csv(index=False),
    "year and month": lines(",", day="{0.year},{0.month}".format, header=("Year,Month,y", "m")),
    "excel day numbers": lines(day=lambda d: str((d - date(1899, 12, 30)).days)),
    "decimal years": lines(day=lambda d: f"{d.year + (d.month - 1) / 12:.3f}"),
    **{
        f"dates as {spelling}": lines(";", day=f"{{:{spelling}}}".format)
        for spelling in (
            *("%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%Y/%m/%d", "%Y%m%d", "%Y%m", "%Y-%m", "%Y.%m"),
            *("%YM%m", "%m/%Y", "%b-%y", "%B %Y", "%Y %b", "%d %b %Y", "%b %d, %Y", "%d%b%Y"),
            *("%a, %d %B %Y", "%Y-%m-%dT00:00:00Z", "%Y-%m-%d 00:00:00+01:00", "%m/%d/%Y 12:00 AM"),
        )
    },
    "xlsx": workbook(("Data", CELLS)),
    "xlsx with a cover": workbook(
        ("Read me", [["Hello"]]), ("Data", [["Title"], [], *([None, *row] for row in CELLS)])
    ),
    "xlsx of text": workbook(("Data", [line.split(";") for line in lines(";", german)])),
    "parquet": FRAME.to_parquet(),
    "parquet with a date index": FRAME.set_index("date").to_parquet(),
    "parquet with periods": FRAME.set_index("date").to_period("M").to_parquet(),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_every_spelling_gives_the_clean_table(file, name):
    table = read_forecasts(file(VARIANTS[name]))
    assert table.actual.tolist() == ACTUAL[1:]  # the first has no naive forecast
    assert [values.tolist() for values in table.forecasts.values()] == [ACTUAL[:-1], MODEL[1:]]
    assert table.labels == [str(day) for day in DATES[1:]]
    assert (table.frequency, table.season) == ("monthly", 12)


def test_a_clean_file_gives_no_notes(file, notes):
    assert read_series(file(CLEAN), "actual").describe(2) == "row 4 (1998-03-01)"
    assert notes == []


@pytest.mark.parametrize(
    ("name", "told"),
    [
        ("code page", "--encoding"),
        ("titles", "rows 1, 2, 3"),
        ("units", "row 2"),
        ("totals and a footnote", "rows 32, 34"),
        ("remarks", "'Remarks'"),
        ("newest first", "reversed"),
        ("unsorted", "sorted"),
        ("accounting", "sign $"),
        ("dates as %d/%m/%Y", "--date-order"),
        ("xlsx with a cover", "--sheet"),
    ],
)
def test_what_is_assumed_or_left_out_is_said(file, notes, name, told):
    read_forecasts(file(VARIANTS[name]))
    assert any(told in note for note in notes), notes


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(TEXT.encode("utf-16"))))
    assert read_series(Source("-"), "actual").values.tolist() == ACTUAL


def test_flags_pick_the_sheet_encoding_and_header(file):
    book = workbook(("Old", [["y"], [1], [2], [3]]), ("New data", [["y"], [4], [5], [6]]))
    assert read_series(file(book, sheet="new data")).values.tolist() == [4, 5, 6]
    with pytest.raises(InputError, match="'Old', 'New data'"):
        read_series(file(book, sheet="Newest"))
    assert read_series(file("Tržby\n1\n2\n".encode("cp1250"), encoding="cp1250")).name == "Tržby"
    assert read_series(file("2024\n1\n2\n", header_row=1)).values.tolist() == [1, 2]


@pytest.mark.parametrize(
    "content",
    [
        "1.5\n2\n1234.25\n",
        "value\n1,5\n2\n1234,25\n",
        "Sales\n1,50\n2,00\n1.234,25\n",
        "Sales\n1.50\n2.00\n1,234.25\n",
        "Net sales\n1,5\n2\n1 234,25\n",
        ",0\n0,1.5\n1,2\n2,1234.25\n",
        "2001,1.5\n2002,2\n2003,1234.25\n",
        "Jahr;Wert\n2003;1234,25\n2002;2\n2001;1,5\n",
        "Monat;Wert\nJän;1,5\nFeb;2\nMär;1234,25\n",
        "# y\n1.5e+00\n2.0e+00\n1.23425e+03\n",
    ],
)
def test_a_lone_series(file, content):
    assert read_series(file(content)).values.tolist() == [1.5, 2, 1234.25]


@pytest.mark.parametrize("spelling", ["{y}Q{q}", "{y}-Q{q}", "Q{q} {y}", "{q}Q{y}", "{y}:q{q}"])
def test_quarters(file, spelling):
    rows = [f"{spelling.format(y=2000 + i // 4, q=i % 4 + 1)},{i * i}" for i in range(6)]
    series = read_series(file(["quarter,gdp", *rows]))
    assert (series.season, series.labels[-1]) == (4, "2001-04-01")


@pytest.mark.parametrize(
    ("days", "frequency", "season"),
    [
        (pd.date_range("2020-01-31", periods=30, freq="ME"), "monthly", 12),
        (pd.date_range("2020-01-31", periods=30, freq="BQE"), "quarterly", 4),
        (pd.date_range("1600-01-01", periods=30, freq="YS", unit="s"), "yearly", 1),
        (pd.date_range("2020-01-05", periods=30, freq="W"), "weekly", 52),
        (pd.date_range("2020-01-05", periods=30, freq="28D"), "four-weekly", 13),
        (pd.date_range("2020-03-20", periods=30, tz="Europe/Prague"), "daily", 7),
        (pd.date_range("2020-01-01", periods=30, freq="B"), "working-daily", 5),
        (pd.date_range("2020-10-24", periods=60, freq="h", tz="Europe/Prague"), "hourly", 24),
    ],
)
def test_frequencies(file, notes, days, frequency, season):
    series = read_series(file(pd.Series(0.5, days, name="y").to_csv()))
    assert (series.frequency, series.season, len(series.values)) == (frequency, season, len(days))
    assert notes == []


def test_date_and_time_in_two_columns(file):
    hours = [datetime(2024, 1, 20) + timedelta(hours=i) for i in range(30)]
    series = read_series(file(["Date,Time,load", *(f"{h:%d/%m/%Y,%H:%M},1.5" for h in hours)]))
    assert (series.frequency, series.labels[-1]) == ("hourly", "2024-01-21 05:00:00")


def test_two_digit_years_cross_the_century(file):
    series = read_series(file(["date,y", *(f"Jan-{y % 100:02},1" for y in range(1947, 2025))]))
    assert (series.labels[0], series.labels[-1]) == ("1947-01-01", "2024-01-01")


def test_ambiguous_dates_need_the_flag(file):
    content = ["date,y", *(f"01/{month:02}/2020,{month}.5" for month in range(1, 13))]
    with pytest.raises(InputError, match=r"'01/02/2020'.*--date-order"):
        read_series(file(content))
    assert read_series(file(content, date_order=DateOrder.DAY_FIRST)).frequency == "monthly"
    assert read_series(file(content, date_order=DateOrder.MONTH_FIRST)).frequency == "daily"


def test_ambiguous_numbers_need_the_flag(file):
    content = "year;y\n2001;1.234\n2002;987\n2003;2.001\n"
    with pytest.raises(InputError, match="--decimal"):
        read_series(file(content))
    assert read_series(file(content, decimal=DecimalMark.COMMA)).values[0] == 1234
    assert read_series(file(content, decimal=DecimalMark.POINT)).values[0] == 1.234


def test_one_number_or_two_needs_the_flag(file):
    with pytest.raises(InputError, match="--separator"):
        read_series(file("7,5\n3,25\n9,5\n"))
    assert read_series(file("7,5\n3,25\n9,5\n", separator=";")).values.tolist() == [7.5, 3.25, 9.5]


@settings(derandomize=True, database=None, deadline=None, max_examples=100)
@given(st.integers(-(10**14), 10**14))
def test_any_amount_survives_both_conventions(cents):
    assert to_number(f"{cents / 100:,.2f}", DecimalMark.POINT) == cents / 100
    assert to_number(german(cents / 100), DecimalMark.COMMA) == cents / 100


@pytest.mark.parametrize(
    "months",
    [
        "Jan Feb Mrz Apr Mai Jun Jul Aug Sep Okt Nov Dez",
        "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
        "ene feb mar abr may jun jul ago septiembre oct nov dic",
    ],
)
def test_months_in_other_languages(file, months):
    rows = [f"{month}-23;{i},5" for i, month in enumerate(months.split())]
    series = read_series(file(["Monat;Umsatz", *rows]))
    assert series.labels == [f"2023-{month:02}-01" for month in range(1, 13)]
