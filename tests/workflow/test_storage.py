import numpy as np
import pandas as pd
import pytest

import outsample
from outsample.errors import DataError, InputError
from outsample.files.atomic import atomic_path
from outsample.pipeline import storage
from outsample.seeding import generator, shard_sizes

CONTENTS = {
    "a.parquet": pd.DataFrame({"x": [0.1, np.nan]}),
    "a.npz": {"x": np.array([0.1, np.nan])},
    "a.json": {"x": [0.1, np.nan]},
}


@pytest.mark.parametrize("name", CONTENTS)
def test_a_file_comes_back_with_its_header_unless_damaged_or_newer(tmp_path, name):
    path = tmp_path / name
    storage.save(path, CONTENTS[name], {"steps": {"a": 1}})
    content, header = storage.load(path)
    np.testing.assert_array_equal(content["x"], [0.1, np.nan])
    assert header == {"format": 1, "steps": {"a": 1}}

    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(DataError, match="Delete it"):
        storage.load(path)
    storage.save(path, CONTENTS[name], {"format": 2})
    with pytest.raises(DataError, match="newer"):
        storage.load(path)


def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "a.txt"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic_path(path) as partial:
        partial.write_text("half")
        raise KeyboardInterrupt
    assert [p.read_text() for p in tmp_path.iterdir()] == ["old"]


def test_a_stream_depends_on_the_seed_and_its_identity_alone():
    names = [(1, "a", 0), (1, "a", 0), (1, "a", 1), (2, "a", 0), (1, "a0")]
    first, again, *others = (generator(*name).random() for name in names)
    assert first == again
    assert len({first, *others}) == 4
    assert shard_sizes(10, 4) == [4, 4, 2]


def test_arrays_load_as_a_table_with_a_column_for_each_dimension(tmp_path):
    errors = np.arange(6.0).reshape(2, 3)
    arrays = {"errors": errors, "squares": errors**2, "method": np.array(["a", "b"])}
    axes = dict.fromkeys(("errors", "squares"), ("method", "origin"))
    storage.save(path := tmp_path / "a.npz", {**arrays, "axes": axes}, {"data": {}, "steps": {}})
    table = outsample.load_intermediate(path)
    assert table.iloc[4].to_dict() == {"method": "b", "origin": 1, "errors": 4, "squares": 16}

    storage.save(path, arrays, {"data": {}, "steps": {}})  # as the first releases wrote it
    with pytest.raises(InputError, match=r"array=: errors \(axis 0 × axis 1\)"):
        outsample.load_intermediate(path)
    assert list(outsample.load_intermediate(path, "squares")) == ["axis 0", "axis 1", "squares"]
