import lzma

import numpy as np
import pytest

from outsample.datasets.fred_md import DATASETS, read_fred_md
from outsample.errors import InputError

VINTAGE = """sasdate,A,B,C,D,E,F,G
Transform:,1,2,3,4,5,6,7
11/1/1959,2,2,2,2,2,2,2
12/1/1959,3,3,3,3,3,3,3
1/1/1960,6,,6,0,6,6,6
,,,,,,,
"""
ORIGINAL, STAND_IN = DATASETS[0].sources


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "vintage.csv").write_bytes(text.encode(encoding))
        return read_fred_md(tmp_path / "vintage.csv")

    return read


def test_each_code_takes_one_difference_fewer_than_fred_md(read):
    vintage = read(VINTAGE)
    expected = [3, 3, 1, np.log(3), np.log(3), np.log(1.5), 0.5]
    np.testing.assert_allclose(vintage.transformed().loc["1959-12-01"], expected)
    assert vintage.trend.tolist() == [False, True, True, False, True, True, True]


def test_a_row_with_a_missing_value_is_kept(read):
    last = read(VINTAGE).transformed().iloc[-1]
    assert str(last.name.date()) == "1960-01-01"
    assert last.index[last.isna()].tolist() == ["B", "D"]


@pytest.mark.parametrize(
    "text",
    [
        "\ufeff" + VINTAGE.replace("\n", "\r\n"),
        VINTAGE.replace("/19", "/"),
        VINTAGE.replace("\n", ",\n"),
        VINTAGE.replace("12/1/1959", "\n1959-12-01"),
    ],
)
def test_a_file_that_a_spreadsheet_saved_reads_the_same(read, text):
    assert read(text).levels.equals(read(VINTAGE).levels)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Transform:", "10/1/1959", "not a FRED-MD file"),
        ("A,B", "A,A", "name of its own"),
        (",6,7", ",6,8", "code of 'G' is 8"),
        ("1/1/1960", "2/1/1960", "row 5: 1960-02 follows 1959-12"),
        ("12/1/1959", "December", "row 4: 'December' is not a date"),
        ("6,,6", "6,n/a,6", "row 5, column 'B'"),
        ("0,6,6,6", "0", "4 values for 7 series"),
    ],
)
def test_faults_are_located(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(VINTAGE.replace(old, new))


def test_unreadable_files_are_named(read, tmp_path):
    with pytest.raises(InputError, match="cannot be read"):
        read_fred_md(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="UTF-8"):
        read(VINTAGE, "utf-16")


def test_the_pinned_vintage_has_the_papers_series(mirror, tmp_path):
    paths = {name: mirror / "fred_md" / name for name in ("FRED-MD_historic_appendix.csv",)}
    vintage = mirror / "fred_md" / "fredmd_2019-10.csv"
    if not vintage.exists():
        packed, vintage = vintage.with_suffix(".csv.xz"), tmp_path / vintage.name
        vintage.write_bytes(lzma.decompress(packed.read_bytes()))
    frame = ORIGINAL.read({**paths, vintage.name: vintage}).frame
    assert len(frame) == 123
    assert set(frame["values"].map(len) - frame["presample"]) == {12 * 59}
    assert frame["core"].value_counts().to_dict() == {"": 115, "real": 4, "nominal": 4}
    assert set(frame["group"]) == set(range(1, 9))


def test_the_stand_in_has_core_series_of_both_kinds_and_others():
    frame = STAND_IN.read({}).frame
    assert set(frame["core"]) == {"", "real", "nominal"}
    assert np.isfinite(np.concatenate(frame["values"])).all()
