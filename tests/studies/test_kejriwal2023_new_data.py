import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from outsample.datasets.source import Data
from outsample.models.averaging import combine
from outsample.paths import PUBLISHED
from outsample.pipeline.published_effects import published_effects
from outsample.reporting.published import read_published
from outsample.reporting.trials import judge_effect
from outsample.studies.kejriwal2023 import new_data
from outsample.studies.kejriwal2023.labels import HORIZONS, LABELS
from outsample.studies.kejriwal2023.later_years import forecast_later
from outsample.studies.kejriwal2023.manifest import STUDY
from outsample.studies.kejriwal2023.settings import NewData, Reading, Rolling

pytestmark = pytest.mark.xdist_group("kejriwal2023")

AGA = list(LABELS).index("aga")
MONTHS = np.arange(81)
EFFECTS = published_effects(STUDY, lambda name: PUBLISHED / STUDY.id / f"{name}.csv", [])


def later(errors):
    origins = 2019 + (MONTHS - np.array(HORIZONS)[:, None]) // 12
    years = {"years": 2019 + MONTHS // 12, "origin_years": origins}
    return {"errors": errors, "available": len(errors), "horizons": HORIZONS, **years}


def test_the_later_errors_are_the_librarys_at_the_right_dates():
    dates = pd.date_range("2010-01", "2025-09", freq="MS")
    walk = pd.Series(np.random.default_rng(0).normal(size=len(dates)).cumsum(), dates)
    series = {"Early end": walk[:-1], "Gap": walk.drop("2020-04-01"), "INDPRO": 2 * walk}
    frame = pd.concat(series, names=["name", "date"]).rename("level").reset_index().assign(code=2)
    found = forecast_later(
        Data(frame, "", ""),
        NewData(most_series=None),
        Rolling(window=60, horizons=(1, 3), max_lags=2, start=20, most_targets=5),
        Reading(window_counts="values", sample="common", start_counts="rows"),
    )
    errors = found["errors"]
    assert errors.shape == (2, 2, 10, 81) and found["available"] == 2
    forecast = combine(walk["2014-01":"2018-10"].to_numpy(), 3, max_lags=2, start_rows=20)
    assert errors[1, 1, AGA, 0] == pytest.approx(walk["2019-01-01"] - forecast.forecasts[-1])
    np.testing.assert_allclose(errors[0, ..., :-1], 2 * errors[1, ..., :-1], atol=1e-8)
    assert np.isnan(errors[1, ..., -1]).all()
    assert found["origin_years"][1, :4].tolist() == [2018, 2018, 2018, 2019]


def test_without_2020_no_forecast_is_made_in_it_or_for_it():
    counts = new_data.yearly_losses(later(np.ones((1, 4, 10, 81))), core=False, pandemic=False)
    assert counts[0, :, 0].tolist() == [[12, 12 - h, 12, 12, 12, 9] for h in HORIZONS]


def dependent_errors(rng, ratio):
    """Errors that overlap in time and are mostly shared by the series; AGA's are scaled."""
    shocks = rng.normal(size=(1, 1, 1, 93)) + 0.3 * rng.normal(size=(1, 1, 10, 93))
    shocks = shocks + 0.2 * rng.normal(size=(8, 1, 10, 93))
    errors = np.concatenate([lfilter(np.ones(h), 1, shocks) for h in HORIZONS], axis=1)[..., 12:]
    errors[:, :, AGA] *= ratio
    return errors


def test_the_interval_covers_under_dependence_and_the_trial_has_power():
    rng = np.random.default_rng(0)

    def effects(ratio):
        losses = new_data.yearly_losses(
            later(dependent_errors(rng, ratio)), core=False, pandemic=True
        )
        return new_data.ratios_to_rivals(losses, "")

    null, gain = [effects(1) for _ in range(200)], [effects(0.8) for _ in range(30)]
    assert 0.88 < np.mean([e["CGA"].low < 1 < e["CGA"].high for e in null]) < 0.99
    assert np.mean([judge_effect(e["Average rival"], None) == "holds" for e in null]) < 0.06
    assert np.mean([judge_effect(e["Average rival"], None) == "holds" for e in gain]) > 0.7


def test_one_explosive_series_does_not_decide():
    errors = np.ones((8, 4, 10, 81))
    errors[:, :, AGA] = 0.9
    errors[0, :, AGA, 16] = 1e9
    assert new_data.table_new_data(later(errors)).trial.effects[0].value == pytest.approx(0.9)


def test_the_printed_ratios_give_the_published_effect():
    folder, errors = PUBLISHED / "kejriwal2023", np.ones((8, 4, 10, 81))
    entries = read_published(folder / "table3.csv") | read_published(folder / "table4.csv")
    columns = list(dict.fromkeys(column for _, column in entries))
    for (row, column), entry in entries.items():
        horizon, method = row.removeprefix("h=").split(" / ")
        place = HORIZONS.index(int(horizon)), list(LABELS.values()).index(method)
        errors[columns.index(column), *place] = entry.value
    trial = new_data.table_new_data(later(errors)).trial
    core = trial.effects[-1]
    published = EFFECTS[core.published_as]
    assert (f"{core.value:.3f}", published, trial.obstacle) == ("0.964", "0.964", "")
    few = new_data.table_new_data(later(errors) | {"available": 118}).trial
    assert few.effects[0].name.endswith(", 8 series")
    assert few.obstacle
