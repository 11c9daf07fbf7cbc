from outsample.datasets.competitions import DATASETS


def test_all_series_of_the_three_competitions_are_read_without_files():
    frame = DATASETS[0].sources[0].read({}).frame
    assert frame["competition"].value_counts().to_dict() == {
        "M1": 1001,
        "M3": 3003,
        "Tourism": 1311,
    }
    assert frame["id"].is_unique
    shapes = frame.assign(n=frame["test"].map(len)).groupby(["competition", "frequency"])
    assert (shapes[["season", "n"]].nunique() == 1).all(axis=None)
