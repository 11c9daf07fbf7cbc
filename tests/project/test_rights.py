"""The repository holds no data that docs/replication.md does not list."""

import subprocess

import pytest

from outsample.datasets.catalogue import catalogue
from outsample.paths import PROJECT, SNAPSHOT


@pytest.mark.skipif(not (PROJECT / ".git").exists(), reason="needs a clone")
def test_no_file_of_a_data_set_is_committed():
    sources = (source for _, dataset in catalogue().values() for source in dataset.sources)
    checksums = {file.checksum for source in sources for file in source.files}
    index = subprocess.check_output(["git", "ls-files", "--stage"], cwd=PROJECT, text=True)
    assert [line for line in index.splitlines() if line.split()[1] in checksums] == []


def test_the_snapshot_has_none_of_the_authors_m6_forecasts():
    tables = sorted((PROJECT / SNAPSHOT / "stanek2024").glob("*.csv"))
    assert tables
    assert [path.name for path in tables if "\nsubmitted,1," in path.read_text("utf-8")] == []
