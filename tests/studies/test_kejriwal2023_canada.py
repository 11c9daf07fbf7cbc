import numpy as np
import pandas as pd
import pytest

from outsample.datasets.canada_md import DATASETS, variable
from outsample.datasets.fetching import fetch
from outsample.datasets.fred_md_later import as_vintage
from outsample.datasets.source import Data
from outsample.models.averaging import combine
from outsample.studies.kejriwal2023.canada import forecast_canada
from outsample.studies.kejriwal2023.canada_trial import share_won, table_canada
from outsample.studies.kejriwal2023.labels import HORIZONS, LABELS
from outsample.studies.kejriwal2023.settings import NewData, Reading, Rolling

pytestmark = pytest.mark.xdist_group("kejriwal2023")

AGA = list(LABELS).index("aga")
CONTEST = [("AGA", "CGA")]


def test_the_database_gives_its_complete_series_with_their_codes(mirror, tmp_path):
    source = DATASETS[0].sources[0]
    data = source.read({file.name: fetch(file, tmp_path) for file in source.files})
    vintage = as_vintage(data.frame)
    assert data.period == "1981-01 to 2022-11"
    assert vintage.transformed().dropna().shape == (503, 341)
    assert vintage.codes[["GDP_new", "UNEMP_CAN", "DUR_INV_RAT_new"]].tolist() == [5, 2, 1]
    assert sum(variable(name) == "EMP_MANU" for name in vintage.levels) == 11


def test_a_years_loss_sums_the_librarys_errors_for_its_months():
    dates = pd.date_range("2000-01", "2006-02", freq="MS")
    walk = np.random.default_rng(0).normal(size=len(dates)).cumsum()
    frame = pd.DataFrame({"name": "EMP_NS", "date": dates, "level": walk, "code": 2})
    found = forecast_canada(
        Data(frame, "", ""),
        NewData(most_series=None),
        Rolling(window=60, horizons=(3,), max_lags=2, start=20, most_targets=1),
        Reading(window_counts="values", sample="common", start_counts="rows"),
    )
    errors = [
        walk[t] - combine(walk[t - 60 : t - 2], 3, max_lags=2, start_rows=20).forecasts[-1]
        for t in (72, 73)
    ]
    assert (found["years"].tolist(), found["variables"].tolist()) == ([2005, 2006], ["EMP"])
    assert found["losses"][0, 0, AGA, 1] == pytest.approx(np.sum(np.square(errors)))


def test_a_variable_counts_once_however_many_provinces_have_it():
    losses = np.ones((12, 4, 10, 5))
    losses[:, :, AGA] = np.array([0.5] * 11 + [2])[:, None, None]
    assert share_won("", losses, np.array(["a"] * 11 + ["b"]), CONTEST).value == 50


def test_the_interval_keeps_its_size_under_shared_shocks_and_has_power():
    rng, variables = np.random.default_rng(0), np.repeat(np.arange(20), 3)

    def confirmed(gain):
        by_year, by_variable = rng.normal(size=(10, 29)), rng.normal(size=(20, 1, 10, 29))
        logs = 0.05 * by_year + 0.1 * by_variable[variables] + rng.normal(0, 0.05, (60, 1, 10, 29))
        logs[:, :, AGA] -= gain
        return share_won("", np.exp(logs), variables, CONTEST).verdict == "holds"

    assert np.mean([confirmed(0) for _ in range(200)]) < 0.05
    assert np.mean([confirmed(0.06) for _ in range(30)]) > 0.8


def test_the_pandemic_is_shown_but_does_not_decide():
    losses = np.ones((3, 4, 10, 4))
    losses[:, :, AGA] = 0.9, 0.9, 0.9, 100
    canada = {"losses": losses, "variables": np.array(list("abc")), "years": np.arange(2017, 2021)}
    table = table_canada(canada | {"available": 3, "horizons": HORIZONS})
    cells = {(cell.row, cell.column): cell.value for cell in table.cells}
    assert (table.trial.effects[0].value, table.trial.obstacle) == (100, "")
    assert cells[("AGA", "CGA"), ("To 2020", "Mean")] == 0
    assert table_canada(canada | {"available": 341, "horizons": HORIZONS}).trial.obstacle
