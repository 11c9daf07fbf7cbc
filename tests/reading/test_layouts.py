import lzma
import re

import numpy as np
import pandas as pd
import pytest

from outsample.errors import InputError
from outsample.reading.forecasts import read_forecasts
from outsample.reading.matrix import read_matrix
from outsample.reading.series import read_panel, read_series
from outsample.reading.source import Layout

PANEL = {"a": [5.5, 1, 3, 9, 2], "Total": [7, 2.5, 8, 4]}
LONG = [f"{name},2020-0{t + 1}-01,{v}" for name in PANEL for t, v in enumerate(PANEL[name])]
CROSS_VALIDATION = [
    f"{name},2020-{cutoff + step:02}-01,2020-{cutoff:02}-01,{cutoff + step},{step}.5,0,99,{cutoff}"
    for name in ("a", "b")
    for cutoff in (1, 2, 3)
    for step in (1, 2)
]
CROSS_VALIDATION.insert(0, "unique_id,ds,cutoff,y,ETS,ETS-lo-80,ETS-hi-80,Naive")


def values_of(panel):
    return {series.name: series.values.tolist() for series in panel}


@pytest.mark.parametrize(
    "content",
    [
        ["unique_id,ds,y", *LONG],
        ["Shop,Month,Sales", *sorted(LONG, key=lambda line: line.split(",")[1])],
        ["t,a,Total", "1,5.5,7", "2,1,2.5", "3,3,8", "4,9,4", "5,2,"],
        ['"V1","V2","V3","V4","V5","V6"', '"Total",7,2.5,8,4,""', '"a",5.5,1,3,9,2'],
        ["id,code,2001,2002,2003,2004,2005", "Total,T,7,2.5,8,4", "a,A,5.5,1,3,9,2"],
        ["shop,May-20,Apr-20,Mar-20,Feb-20,Jan-20", "Total,,4,8,2.5,7", "a,2,9,3,1,5.5"],
    ],
    ids=["long", "long with own names", "wide", "ragged rows", "years across", "months across"],
)
def test_panels(file, content):
    assert values_of(read_panel(file(content))) == PANEL
    assert read_series(file(content, series="total")).values.tolist() == PANEL["Total"]
    with pytest.raises(InputError, match=r"Pick one with --(series|column)"):
        read_series(file(content))


def test_rows_without_names_need_the_layout(file):
    panel = read_panel(file(["5,1,3", "7,2"], layout=Layout.ROWS, separator=","))
    assert values_of(panel) == {"row 1": [5, 1, 3], "row 2": [7, 2]}


def test_numbered_series_and_periods(file):
    panel = read_panel(file(["unique_id,ds,y", "7,1,3", "7,2,4", "8,2,6", "8,1,5"]))
    assert values_of(panel) == {"7": [3, 4], "8": [5, 6]}


def test_the_real_m4_file(file, mirror):
    content = lzma.decompress((mirror / "m4_weekly" / "Weekly-train.csv.xz").read_bytes())
    source = file(content)
    expected = pd.read_csv(source.path, index_col=0)
    panel = read_panel(source)
    assert values_of(panel) == {name: row.dropna().tolist() for name, row in expected.iterrows()}
    assert {(series.frequency, series.season) for series in panel} == {("weekly", 1)}


@pytest.mark.parametrize(
    ("header", "missing"), [(["DATE,DEXUSEU"], "."), (["observation_date,DEXUSEU"], ""), ([], ".")]
)
def test_fred_holidays_are_left_out_and_named(file, notes, header, missing):
    days = pd.bdate_range("2024-01-01", periods=20).strftime("%Y-%m-%d")
    rows = [f"{day},{missing if i in (0, 10) else 1 + i / 8}" for i, day in enumerate(days)]
    series = read_series(file(header + rows))
    assert series.values.tolist() == [1 + i / 8 for i in range(20) if i not in (0, 10)]
    assert f"row {11 + len(header)} (2024-01-15)" in notes[-1]


def test_columns_are_found_by_loose_name_or_position(file):
    content = ["date,Net  Sales,cost", "2020-01,1,4", "2020-02,2,5", "2020-03,3,7"]
    for name in ("net_sales", " NET SALES", "2"):
        assert read_series(file(content), name).values.tolist() == [1, 2, 3]
    with pytest.raises(InputError, match="Did you mean 'cost'"):
        read_series(file(content), "cots")


def test_cross_validation_table(file):
    table = read_forecasts(file([CROSS_VALIDATION[0], *CROSS_VALIDATION[:0:-1]]))
    assert list(table.forecasts) == ["ETS", "Naive"]
    assert table.find("naive", "--benchmark") == "Naive"
    assert table.series_names == ("b", "a")
    assert table.series.tolist() == [0] * 6 + [1] * 6
    assert table.steps.tolist() == [1, 2] * 6
    assert table.actual.tolist() == [2, 3, 3, 4, 4, 5] * 2
    assert table.forecasts["Naive"].tolist() == [1, 1, 2, 2, 3, 3] * 2
    assert table.frequency == "monthly"


def test_cross_validation_table_gives_each_actual_once(file):
    assert values_of(read_panel(file(CROSS_VALIDATION))) == {"a": [2, 3, 4, 5], "b": [2, 3, 4, 5]}


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (CROSS_VALIDATION[3], r"duplicate date: row 14 .* repeats row 4"),
        ("a,2020-04-01,2020-04-01,4,1,0,9,1", "row 14 is not after its cutoff"),
        ("a,2020-05-01,2020-02-01,5,soon,0,9,1", "row 14, column 'ETS' is not a number"),
    ],
)
def test_faults_in_a_cross_validation_table(file, row, message):
    table = read_forecasts(file([*CROSS_VALIDATION, row]))
    assert table.series_names == ("b",)
    assert re.search(message, table.skipped["a"])
    with pytest.raises(InputError, match=message):
        read_forecasts(file([*CROSS_VALIDATION, row], series="a"))


def test_an_absent_cutoff_is_named(file, notes):
    rows = [f"a,{c + 1},{c},{c % 3},{c % 4}" for c in (1, 2, 3, 5, 6)]
    read_forecasts(file(["unique_id,ds,cutoff,y,m", *rows]))
    assert "cutoffs: 1 period is missing, as between row 4 (3) and row 5 (5)" in notes[1]


def test_m4_names_are_not_quarters(file):
    rows = [f"Q{number},5,1,3,9,2" for number in range(12001, 12006)]
    panel = read_panel(file(["V1,V2,V3,V4,V5,V6", *rows]))
    assert [series.season for series in panel] == [4] * 5


def test_a_ticker_is_not_the_time(file):
    matrix = read_matrix(file(["T,DAY", "0.5,0.1", "-0.25,0.3", "0.75,-0.2", "0.1,0.4"]))
    assert matrix.values[:, 0].tolist() == [0.5, -0.25, 0.75, 0.1]


def test_actual_column(file, notes):
    content = ["a,Sales,b", "4,1,7", "2,5,1", "8,3,2"]
    assert list(read_forecasts(file(content), "sales").forecasts) == ["a", "b"]
    assert notes == ["Read actual values in 'Sales'; forecasts in 'a', 'b'."]
    assert read_forecasts(file(content)).actual_name == "Sales"
    assert "--actual" in notes[1]


def test_forecasts_are_cut_to_their_common_span(file, notes):
    table = read_forecasts(file(["t,y,a,b", "1,5,,1", "2,6,2,3", "3,4,1,9", "4,,2,2"]))
    assert table.actual.tolist() == [6, 4]
    assert "cover different periods (rows: 'a' 2, 'b' 3)" in notes[1]
    assert "start, row 2" in notes[2]
    assert "end, row 5" in notes[3]


@pytest.mark.parametrize("options", [{}, {"index": False}, {"index": False, "header": False}])
def test_matrix(file, options):
    values = np.random.default_rng(0).normal(size=(20, 3))
    matrix = read_matrix(file(pd.DataFrame(values).to_csv(**options)))
    np.testing.assert_array_equal(matrix.values, values)
    assert matrix.describe(0) == ("row 1" if "header" in options else "row 2")


@pytest.mark.parametrize(
    "content",
    [
        [
            "date,ticker,return",
            *(f"2020-0{t}-01,{n},{t}.{v}" for n, v in ("a1", "b2") for t in range(int(v), 6)),
        ],
        [",2020-01,2020-02,2020-03,2020-04,2020-05", "a,1.1,2.1,3.1,4.1,5.1", "b,,2.2,3.2,4.2,5.2"],
    ],
    ids=["long", "along rows"],
)
def test_a_matrix_from_separate_series(file, notes, content):
    matrix = read_matrix(file(content))
    assert matrix.columns == ("a", "b")
    assert matrix.values.tolist() == [[2.1, 2.2], [3.1, 3.2], [4.1, 4.2], [5.1, 5.2]]
    assert "'a': left out 1 of 5 periods" in notes[-1]


def test_forecasts_along_rows(file):
    content = ["line,2021,2022,2023,2024", "Budget,5,6,7,8", "Actuals,4,7,9,", "Model,1,2,3,4"]
    table = read_forecasts(file(content))
    assert (table.actual.tolist(), table.labels) == ([4, 7, 9], ["2021", "2022", "2023"])
    assert {name: values.tolist() for name, values in table.forecasts.items()} == {
        "Budget": [5, 6, 7],
        "Model": [1, 2, 3],
    }
    assert read_forecasts(file(content), "budget").actual_name == "Budget"


def test_numbered_forecasts_are_not_periods(file):
    table = read_forecasts(
        file(["label,y,f1,f2,f3,f4,f5,f6", "p,1,2,3,4,5,6,7", "q,9,8,7,6,5,4,3"])
    )
    assert table.actual.tolist() == [1, 9]


@pytest.mark.parametrize(
    "seasons", ["Q1 Q2 Q3 Q4", "Jan Feb Mar Apr May June July Aug Sept Oct Nov Dec"]
)
def test_a_row_a_year(file, notes, seasons):
    count = len(seasons.split())
    values = np.random.default_rng(0).normal(size=3 * count)
    frame = pd.DataFrame(values.reshape(3, count), [2021, 2022, 2023], seasons.split())
    frame["Annual"] = frame.sum(axis=1)
    frame.iloc[2, count - 1 :] = np.nan
    content = frame[::-1].to_csv(index_label="Year")
    series = read_series(file(content))
    assert (series.values.tolist(), series.season) == (values[:-1].tolist(), count)
    assert series.describe(count) == "row 3 (2022-01-01)"
    assert "'Annual'" in notes[1]
    assert len(read_panel(file(content, layout=Layout.COLUMNS))) == count + 1


def test_several_columns_name_a_series(file):
    rows = [f"{shop},{item},{t},{shop}{item}{t}" for t in (1, 2) for shop in "12" for item in "78"]
    panel = read_panel(file(["shop,item,t,sales", *rows], id_column="shop, item"))
    assert len(panel) == 4
    assert values_of(panel)["2 / 7"] == [271, 272]
