import numpy as np

from outsample.datasets.fetching import fetch
from outsample.datasets.fred_md import stand_in_vintage
from outsample.datasets.fred_md_later import DATASETS, as_vintage

ORIGINAL, STAND_IN = DATASETS[0].sources


def test_the_later_vintage_keeps_the_papers_series_with_their_codes(mirror, tmp_path):
    data = ORIGINAL.read({file.name: fetch(file, tmp_path) for file in ORIGINAL.files})
    vintage = as_vintage(data.frame)
    assert data.period == "1959-01 to 2025-09"
    assert vintage.levels.shape == (801, 120)
    assert vintage.codes[["INDPRO", "CPIAUCSL", "UNRATE", "HOUST"]].tolist() == [5, 6, 2, 4]
    assert vintage.levels.loc["2025-09-01", "UNRATE"] == 4.4
    assert np.isnan(vintage.levels.loc["2020-04-01", "CP3Mx"])


def test_the_tidy_table_gives_its_vintage_back():
    expected = stand_in_vintage().transformed()
    found = as_vintage(STAND_IN.read({}).frame).transformed()
    np.testing.assert_array_equal(found[expected.columns], expected)
