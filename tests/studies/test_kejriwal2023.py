from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from outsample.datasets.fred_md import DATASETS
from outsample.errors import InputError
from outsample.models.averaging import combine
from outsample.models.averaging.submodels import FittedSet, ModelSet
from outsample.seeding import generator
from outsample.studies.kejriwal2023 import application, figures, ratios, simulation, wins
from outsample.studies.kejriwal2023.ape_weight import simulate_growth
from outsample.studies.kejriwal2023.ape_weight_figure import figure_ape_weight
from outsample.studies.kejriwal2023.labels import LABELS
from outsample.studies.kejriwal2023.risks import Risks, least_margin
from outsample.studies.kejriwal2023.settings import (
    Asymptotic,
    Growth,
    Ratios,
    Reading,
    Rolling,
    Sensitivity,
    Simulation,
    Sweep,
)
from outsample.studies.settings import Draws

pytestmark = pytest.mark.xdist_group("kejriwal2023")

ROLLING = Rolling(window=60, horizons=(1, 3), max_lags=4, start=20, most_targets=None)
READING = Reading(window_counts="values", sample="common", start_counts="rows")
WALK = np.random.default_rng(0).normal(size=82).cumsum()


def test_paths_follow_equation_1_and_end_in_their_conditional_means():
    shocks = np.random.default_rng(0).normal(size=(2, 50))
    short_run = np.array([0.6, -0.36, 0.216])
    alpha = 1 + (1 - short_run.sum()) * -10 / 50
    polynomial = np.polysub([1, -alpha, 0, 0, 0], np.convolve([1, -1], [0, *short_run]))
    expected = lfilter([1], polynomial, np.pad(shocks, ((0, 0), (0, 4))))
    np.testing.assert_allclose(simulation.draw_paths(shocks, -10, 3, 0.6, 4), expected, atol=1e-12)


@pytest.fixture(scope="module")
def asymptotic():
    grid, draws = (
        Sweep(persistence=(0,), horizons=(1, 3)),
        Draws(replications=6000, shard_size=3000),
    )
    settings = Asymptotic(length=400, start_rows=20)
    return Risks.pool([simulation.simulate_asymptotic(settings, grid, draws, i, 1) for i in (0, 1)])


@pytest.mark.parametrize(("model", "limit"), [("unrestricted", 6), ("restricted", 1)])
def test_risks_at_the_unit_root_are_the_analytic_ones(asymptotic, model, limit):
    risk = asymptotic.linear({model: 1})
    assert (risk["error"] < 0.03 * risk["value"]).all()
    assert (abs(risk["value"] - limit * risk["h"] ** 2) < 3 * risk["error"]).all()


def test_no_fixed_weight_beats_the_optimal_one(asymptotic):
    optimal = figures.optimal_risk(asymptotic)["value"]
    for w in (0, 0.1, 0.5, 1):
        weights = {"unrestricted": w**2, "restricted": (1 - w) ** 2, "product": 2 * w * (1 - w)}
        assert (optimal <= asymptotic.linear(weights)["value"] + 1e-12).all()


def test_the_growing_weight_is_section_5s_closed_form():
    found = simulate_growth(Growth(c=-20, lengths=(60,), replications=3), 20, seed=1)
    shocks = generator(1, "kejriwal2023", "growth", 60).standard_normal((3, 60))
    for y, row in zip(lfilter([1], [1, -2 / 3], shocks), found.itertuples(), strict=True):
        x = np.column_stack((np.ones(60), np.arange(60), y))
        origins = range(21, 61)
        free = [x[i - 1] @ np.linalg.lstsq(x[: i - 1], y[1:i])[0] for i in origins]
        drift = [y[i - 1] + np.diff(y[:i]).mean() for i in origins]
        errors, gap = y[21:] - drift[:-1], np.subtract(free, drift)[:-1]
        assert row.weight == pytest.approx(np.clip(errors @ gap / (gap @ gap), 0, 1))
        assert row.unrestricted == pytest.approx(60**0.5 * (free[-1] - 2 / 3 * y[-1]))


def test_the_ape_weight_falls_away_from_the_optimal_one_as_the_series_grows():
    growth = simulate_growth(Growth(c=-20, lengths=(100, 3000), replications=300), 20, seed=1)
    values = figure_ape_weight(growth).values.set_index(["curve", "measure", "T"])["value"]
    ape, optimal = (
        values[curve]["Weight on the unrestricted model"].to_numpy()
        for curve in ("APE weight", "Optimal weight")
    )
    assert ape[1] + 0.2 < ape[0] < optimal.min()


def test_restricted_apes_picks_the_restricted_model_with_the_least_errors():
    y = WALK[12:72]
    changes = np.diff(y)
    lagged = np.column_stack([np.ones(56), *(changes[4 - j : 60 - j] for j in range(1, 5))])
    target = changes[4:]

    def forecast(lags, rows):
        x = lagged[:, : lags + 1]
        return x[rows] @ np.linalg.lstsq(x[:rows], target[:rows])[0]

    ape = [sum((target[i] - forecast(lags, i)) ** 2 for i in range(21, 55)) for lags in range(5)]
    expected = WALK[72] - y[-1] - forecast(int(np.argmin(ape)), 55)
    assert errors_of(WALK, 1)[-1, 0] == pytest.approx(expected)


def test_each_start_gives_the_librarys_forecast():
    fits = FittedSet(WALK[None], ModelSet(min_lags=2, max_lags=2))
    forecasts = simulation.forecasts_by_start(fits, [1, 6], [15, 40])
    for rule, method in (("selection", "apes"), ("averaging", "aga")):
        for start in (15, 40):
            expected = combine(WALK, 6, method=method, lags=2, start_rows=start).forecasts
            np.testing.assert_allclose(forecasts[f"ape {rule} from {start}"][0], expected[[0, 5]])


def test_a_series_too_short_for_its_start_is_refused():
    settings = Simulation(
        lengths=(40,), theta=0.6, max_lags=12, start_rows=20, other_start_rows=(25,)
    )
    grid, draws = Sweep(persistence=(0,), horizons=(12,)), Draws(replications=2, shard_size=2)
    with pytest.raises(InputError, match="needs 45 values"):
        simulation.simulate(settings, grid, draws, 0, 0, 1)


def test_the_error_of_a_ratio_is_its_spread_over_repeated_experiments():
    rng, found = np.random.default_rng(0), []
    for _ in range(200):
        losses = (rng.normal(size=(300, 1)) + rng.normal(size=(300, 2)) * [0.3, 0.6]) ** 2
        shard = {"lags": 0, "lengths": [1], "persistence": [0], "horizons": [1]}
        shard |= {"methods": np.array(["a", "b"]), "replications": len(losses)}
        shard |= {"sums": losses.sum(axis=0), "products": losses.T @ losses}
        found.append(Risks.pool([shard]).ratio("a", "b"))
    found = pd.concat(found)
    assert found["error"].mean() == pytest.approx(found["value"].std(), rel=0.15)


@pytest.mark.parametrize(
    ("margins", "mostly", "verdict"),
    [
        ([3, 4, 5], False, "holds"),
        ([1, 4, 5], False, "inconclusive"),
        ([-3, 4, 5], False, "fails"),
        ([-3, 4, 5], True, "holds"),
    ],
)
def test_a_claim_rests_on_its_weakest_or_its_median_margin(margins, mostly, verdict):
    frame = pd.DataFrame({"k": 0, "T": 1, "c": 0, "h": 1, "value": margins, "error": 1.0})
    assert least_margin(frame, mostly=mostly)[0].verdict == verdict


def errors_of(values, horizon, reading=READING):
    series = SimpleNamespace(values=values, trend=True, presample=12)
    return application.rolling_errors(series, horizon, ROLLING, reading)


@pytest.mark.parametrize(
    ("reading", "first", "options"),
    [
        (READING, 12, {"start_rows": 20}),
        (replace(READING, window_counts="rows"), 7, {"start_rows": 20}),
        (replace(READING, start_counts="values"), 12, {"start_rows": 15}),
        (replace(READING, sample="own"), 12, {"start_rows": 20, "common_sample": False}),
    ],
)
def test_the_first_error_is_the_librarys_on_the_first_window(reading, first, options):
    errors = errors_of(WALK, 3, reading)
    assert errors.shape == (12, 10)
    for method, error in zip(LABELS, errors[:, 0], strict=False):
        forecast = combine(WALK[first:70], 3, method=method, max_lags=4, **options).forecasts[-1]
        assert error == pytest.approx(WALK[72] - forecast)


@pytest.mark.parametrize("reading", application.READINGS)
def test_values_after_the_origin_change_no_forecast(reading):
    changed = np.concatenate((WALK[:75], 9 - WALK[75:]))
    before, after = (y[72:] - errors_of(y, 3, reading) for y in (WALK, changed))
    np.testing.assert_allclose(before[:, :6], after[:, :6], rtol=0, atol=1e-12)
    assert (before[:, 6] != after[:, 6]).all()


def test_a_sample_keeps_the_groups_shares():
    frame = pd.DataFrame({"core": ["real"] * 2 + [""] * 30, "group": [1] * 22 + [2] * 10})
    sample = application.sample_others(frame, 6, seed=3)
    assert sample.groupby("group")["weight"].sum().to_dict() == {1: 20, 2: 10}
    assert sample.index.is_unique and (sample["core"] == "").all()


def scores(name, winner, **columns):
    """One series, on which ``winner`` halves every error that the other methods make."""
    errors = np.random.default_rng(0).normal(size=400)
    own = {method: errors / (2 if method == winner else 1) for method in LABELS}
    return pd.DataFrame(
        {"name": name, "label": name, "group": 1, "horizon": h, "method": method, **columns}
        | {"errors": e, "msfe": np.mean(e**2)}
        for h in ROLLING.horizons
        for method, e in own.items()
    )


def test_wins_are_weighted_by_the_series_that_each_stands_for():
    core, others = scores("a", "aga", core="real"), scores("b", "ms", core="", weight=3.0)
    shares = {
        (cell.row, cell.column): cell.value for cell in wins.table1(core, others, ROLLING).cells
    }
    assert (shares[("h=1", "AGA"), "All"], shares[("h=1", "MS"), "AR"]) == (25, 75)
    best = {cell.row: cell.value for cell in wins.table2(core, others, ROLLING).cells}
    assert (best["h=3"], best["SEL ≻ AVE"], best["AVE ≻ SEL"]) == ("MS", 2, 0)


@pytest.mark.parametrize(("root", "text"), [(True, "0.500***"), (False, "0.250***")])
def test_ratios_are_to_the_benchmark(root, text):
    table = ratios.table3(scores("a", "cga", core="real"), ROLLING, Ratios(root=root, test_lags=2))
    assert {(cell.row[1], cell.text) for cell in table.cells if cell.bold} == {("CGA", text)}
    assert {cell.text for cell in table.cells if not cell.bold} == {"1.000"}


def test_the_stand_in_fills_every_table():
    data, scale = DATASETS[0].sources[-1].read({}), Ratios(root=True, test_lags=6)
    rolling = Rolling(window=120, horizons=(1, 12), max_lags=12, start=20, most_targets=None)
    core = application.forecast_core(data, rolling, READING)
    others = application.forecast_others(data, rolling, READING, 16, seed=1)
    few = Sensitivity(horizons=(1,), most_targets=2)
    by_reading = application.forecast_by_reading(data, rolling, few)
    sensitivity = ratios.table_sensitivity(by_reading, few, READING, scale)
    tables = [
        *(make(core, others, rolling) for make in (wins.table1, wins.table2)),
        *(make(core, rolling, scale) for make in (ratios.table3, ratios.table4, ratios.table_apa)),
        sensitivity,
    ]
    assert all(table.cells and not any(cell.missing for cell in table.cells) for table in tables)
    assert "the last 2 target dates" in sensitivity.size
