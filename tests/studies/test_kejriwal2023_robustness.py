from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from outsample.datasets import fred_md, fred_md_later
from outsample.pipeline.config import load_config
from outsample.studies.kejriwal2023 import application, robustness
from outsample.studies.kejriwal2023.choices import Application, KnownLags, LongSeries
from outsample.studies.kejriwal2023.labels import HORIZONS, LABELS

pytestmark = pytest.mark.xdist_group("kejriwal2023")

SMOKE = load_config({"scale": "smoke", "studies": "kejriwal2023"}).settings["kejriwal2023"]


def values(result):
    return tuple(effect["value"] for claim in result["claims"] for effect in claim["effects"])


def test_each_choice_of_the_simulations_moves_their_effects():
    size = SMOKE.robustness_size
    long = [{}, {"first_sample": 70}, {"length": 200}]
    known = [{}, {"first_sample": 40}, {"first_sample_counts": "values"}, {"theta": 0.3}]
    known += [{"trend": False}, {"errors": "heavy-tailed"}, {"least_c": -4}]
    found = [robustness.long_series(LongSeries(**c), SMOKE.grid, size, 1) for c in long]
    found += [
        robustness.known_lags(KnownLags(**c), SMOKE.simulation, SMOKE.grid, size, 1) for c in known
    ]
    assert len(set(map(values, found))) == len(found)
    near, anywhere = values(found[-1])
    assert near == anywhere


@pytest.mark.parametrize(("module", "vintage"), [(fred_md, 2019), (fred_md_later, 2025)])
def test_new_forecasts_under_the_papers_choices_are_some_of_table1s(module, vintage):
    stand_in, later = (m.DATASETS[0].sources[-1].read({}) for m in (fred_md, module))
    size = replace(SMOKE.robustness_size, most_series=None)
    again = robustness.forecast_again(later, Application(vintage=vintage), SMOKE.rolling, size, 1)
    core = application.forecast_core(stand_in, SMOKE.rolling, SMOKE.reading)
    both = core.merge(again, on=["name", "horizon", "method"])
    assert len(both) == len(core)
    np.testing.assert_allclose(
        np.stack(both["errors_x"])[:, :: size.step], np.stack(both["errors_y"]), atol=1e-8
    )


@pytest.mark.parametrize(
    ("choice", "share"),
    [
        ({}, 0),
        ({"loss": "absolute"}, 100),
        ({"period": "first half"}, 100),
        ({"period": "second half"}, 0),
    ],
)
def test_stored_errors_are_scored_by_the_chosen_loss_and_period(choice, share):
    index = pd.MultiIndex.from_product(
        [range(3), HORIZONS, LABELS], names=["name", "horizon", "method"]
    )
    rows = index.to_frame(index=False).assign(group=1, weight=1.0, core="")
    rows["errors"] = [
        np.array([0, 0, 0, 3.0]) if m == "aga" else np.ones(4) for m in rows["method"]
    ]
    assert values(robustness.fred_md(Application(**choice), rows, SMOKE.rolling))[0] == share
