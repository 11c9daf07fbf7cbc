import pandas as pd

from outsample.datasets import m4


def test_rows_of_unequal_length_are_read_with_or_without_quotes(tmp_path):
    path = tmp_path / "Yearly-train.csv"
    path.write_bytes(b'"V1","V2","V3","V4"\r\n"Y1","1.5","2","",\r\nY2,3,4,1e+05\n')
    series = {name: values.tolist() for name, values in m4.read_rows(path).items()}
    assert series == {"Y1": [1.5, 2], "Y2": [3, 4, 100_000]}


def test_samples_are_nested_and_follow_the_seed():
    def ids(size, seed=0):
        frame = pd.DataFrame({"id": range(100)})
        return m4.sample(frame, size, seed=seed, frequency="yearly")["id"].tolist()

    assert set(ids(10)) < set(ids(20))
    assert ids(10) != ids(10, seed=1)
    assert ids(None) == ids(500) == list(range(100))


def test_m3_stands_in_with_the_test_lengths_of_m4():
    for dataset, count in zip(m4.DATASETS, (645, 756, 1428, 0, 0, 0), strict=True):
        data = dataset.sources[-1].read({})
        assert len(data.frame) == count
        assert set(map(len, data.frame["test"])) <= {m4.FREQUENCIES[data.frequency].horizon}
