"""A user's files in place of the originals."""

import lzma

import pandas as pd
import pytest

from outsample.datasets import own
from outsample.datasets.catalogue import catalogue
from outsample.datasets.fetching import in_mirror
from outsample.errors import InputError

MONTHS = pd.date_range("1996-01", periods=48, freq="MS").strftime("%Y-%m-%d")
HICP = ["DATE,CP0000EZ19M086NEST", *(f"{month},{70 + i}" for i, month in enumerate(MONTHS))]


def prepared(name, given):
    module, dataset = catalogue()[name]
    files = own.own_files(dataset, given)
    return own.prepare(module, name, files, own.checksums(files))


@pytest.mark.parametrize("name", catalogue())
def test_each_data_set_takes_a_copy_of_its_own_files(name, mirror, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sources = catalogue()[name][1].sources
    source = next(s for s in sources if all(map(in_mirror, s.files)))
    for file, copy in ((file, in_mirror(file)) for file in source.files):
        content = copy.read_bytes()
        packed = copy.suffix == ".xz"
        (tmp_path / file.path.name).write_bytes(lzma.decompress(content) if packed else content)
    expected = source.read({file.name: tmp_path / file.path.name for file in source.files})
    if not source.files:
        expected.frame.to_parquet(tmp_path / "mine.parquet")
    data, origin = prepared(name, tmp_path if source.files else tmp_path / "mine.parquet")
    assert data.frame.shape == expected.frame.shape
    assert (data.status, origin["status"]) == ("own", "own")


def test_a_file_of_a_set_of_several_must_have_an_originals_name(tmp_path):
    (tmp_path / "mine.csv").touch()
    with pytest.raises(InputError, match=r"Weekly-test\.csv, Weekly-train\.csv\. Give each"):
        prepared("m4_weekly", tmp_path / "mine.csv")


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ([], "No columns"),
        (HICP[:1], "format of the original"),
        ([*HICP[:3], "1996-03-01,.", *HICP[4:]], "could not convert string to float"),
        ([*HICP[:3], "1996-03-01,", *HICP[4:]], "missing"),
        ([*HICP[:6], *HICP[7:]], "1996Q2"),
        ([*HICP, HICP[-1]], "1999Q4"),
    ],
)
def test_a_faulty_file_is_refused_with_its_cause(tmp_path, lines, cause):
    (tmp_path / "mine.csv").write_text("\n".join(lines))
    with pytest.raises(InputError, match=f"mine.csv cannot be read.*{cause}"):
        prepared("hicp", tmp_path / "mine.csv")
