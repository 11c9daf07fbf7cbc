"""The trial on new data, on invented series."""

import numpy as np
import pandas as pd
import pytest

from outsample import AutoETS, backtest, estimate_loss
from outsample.datasets.source import Data
from outsample.reporting.trials import judge_effect
from outsample.studies.stanek2023.new_data import estimate
from outsample.studies.stanek2023.new_data_exhibits import (
    figure_new_data,
    percent_with_interval,
    table_new_data,
)
from outsample.studies.stanek2023.settings import NewData


@pytest.fixture(scope="module")
def walks():
    """Three series with four test values; the last has a window of two."""
    rng = np.random.default_rng(0)
    paths = [1000 + rng.normal(5, 20, size=length).cumsum() for length in (30, 24, 10)]
    rows = [("M1", "yearly", 1, f"Y{i}", y[:-4], y[-4:]) for i, y in enumerate(paths)]
    columns = ["competition", "frequency", "season", "id", "train", "test"]
    data = Data(pd.DataFrame(rows, columns=columns), "", "")
    settings = NewData(series=None, shards=2, rho_limit=0.99)
    return paths, pd.concat((estimate(data, settings, k, 0) for k in (0, 1)), ignore_index=True)


def test_one_set_of_fits_gives_what_a_backtest_under_each_loss_gives(walks):
    paths, rows = walks
    assert len(rows) == 9
    for (loss, name), row in rows.set_index(["loss", "id"]).drop("Y2", level="id").iterrows():
        y = paths[int(name[1])]
        scale = {"sMAPE": 1, "Squared": np.mean(np.diff(y[:-4]) ** 2)}.get(loss, y.var(ddof=1))
        earlier, later = (
            backtest(part, AutoETS(like_r=True), window=len(y) - 8, loss=loss.split(",")[0])
            for part in (y[:-4], y[4:])
        )
        expected = estimate_loss(earlier)
        np.testing.assert_allclose(
            [scale * row[f"ets_{column}"] for column in ("cv", "acv", "incurred")],
            [expected.conventional, expected.optimal, later.out_of_sample.mean()],
            rtol=1e-5,
        )


def test_a_few_series_give_exhibits_but_no_answer(walks):
    trial = table_new_data(walks[1]).trial
    assert trial.obstacle
    assert np.isfinite([effect.value for effect in trial.effects[::2]]).all()
    assert len(figure_new_data(walks[1]).figure.axes) == 6


def test_intervals_cover_where_neighbours_move_together():
    rng, clusters = np.random.default_rng(0), np.repeat(np.arange(50), 20)
    covered = {"blocks": 0, "series": 0}
    for _ in range(400):
        base = rng.exponential(size=1000)
        gain = base * (-0.1 + 0.2 * rng.normal(size=50)[clusters] + 0.2 * rng.normal(size=1000))
        for name, by in (("blocks", clusters), ("series", np.arange(1000))):
            _, low, high = percent_with_interval(gain, base, by)
            covered[name] += (low < -10 < high) / 400
    assert covered["blocks"] == pytest.approx(0.95, abs=0.03)
    assert covered["series"] < 0.7


@pytest.mark.parametrize(("noise", "expected"), [(0.5, "holds"), (1.0, "fails")])
def test_the_trial_holds_only_if_acv_is_the_less_noisy(noise, expected):
    rng, count = np.random.default_rng(0), 4000
    rows = pd.DataFrame({"id": range(count), "competition": "M3", "frequency": "yearly"})
    for model in ("ets", "arima"):
        loss, error = rng.normal(size=(2, count))
        errors = {"incurred": 0, "cv": error, "acv": noise * error, "aic": 0}
        rows = rows.assign(**{f"{model}_{name}": loss + x for name, x in errors.items()})
    rows = rows.assign(
        difference_acv=rows["ets_acv"] - rows["arima_acv"],
        block=rows["id"] // 100,
        available=count,
        **dict.fromkeys(("fits", "ets_fallbacks", "arima_fallbacks"), 0),
    )
    losses = "sMAPE", "Squared", "Squared, over the variance"
    trial = table_new_data(pd.concat(rows.assign(loss=loss) for loss in losses)).trial
    assert not trial.obstacle
    assert [judge_effect(effect, None) for effect in trial.effects] == [expected] * 4
