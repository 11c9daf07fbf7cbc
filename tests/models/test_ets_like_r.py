"""``AutoETS(like_r=True)`` gives R's numbers, however its windows are batched."""

import os
import subprocess
import sys

import numpy as np
import pytest

from outsample.errors import FitError
from outsample.evaluation.backtest import backtest
from outsample.models.ets import AutoETS

T = np.arange(240)
NOISE = (T * T * 7 + T * 3) % 23 - 11.0
WALK = 300 + NOISE.cumsum() + 2 * T
# A season and a series for each way that R can take.
SERIES = {
    "no season": (1, WALK[:30]),
    "damped": (1, (900 - 800 * 0.9**T + NOISE)[:30]),
    "seven values": (1, WALK[:7]),
    "negative values": (4, NOISE[:50].cumsum() + 20 * np.cos(np.pi * T[:50] / 2)),
    "quarterly": (4, (900 - 800 * 0.95**T + NOISE)[:44] * np.resize([1.2, 0.9, 0.7, 1.2], 44)),
    "under three cycles": (12, (WALK * (1 + 0.5 * np.sin(np.pi * T / 6)))[:33]),
    "hourly": (24, WALK + 90 * np.sin(np.pi * T / 12)),
    "Holt's method": (1, np.array([5.0, 7, 6, 9, 12, 11])),
    "simple smoothing": (2, np.array([5.0, 1, 6, 4, 3, 5])),
    "two values": (1, np.array([5.0, 7])),
    "one value": (1, np.array([5.0])),
    "constant": (4, np.full(20, 3.0)),
}
# From ets() in R's forecast 8.20: model, AIC, last fitted value, forecasts 1 and 6 steps ahead.
R_FITS = {
    "no season": ("ETS(A,N,N)", 216.1739029, 306.0003007, 313.9991983, 313.9991983),
    "seven values": ("ETS(M,N,N)", 34.98675193, 288.1420938, 288.1423797, 288.1423797),
    "negative values": ("ETS(A,N,A)", 393.534047, -56.55979169, -84.95443008, -67.01827747),
    "damped": ("ETS(M,Ad,N)", 229.6815098, 857.3316946, 862.0340294, 877.4043447),
    "quarterly": ("ETS(M,A,M)", 409.571421, 965.5633667, 972.5713568, 785.6560374),
    "under three cycles": ("ETS(M,A,M)", 239.7087578, 187.9795756, 173.1157313, 486.947994),
    "hourly": ("ETS(A,A,A)", 2260.197078, 511.6790194, 546.0713852, 652.2092367),
    "Holt's method": ("ETS(A,A,N)", np.nan, 12.34922161, 12.96085423, 19.15570032),
    "simple smoothing": ("ETS(A,N,N)", np.nan, 4.596076889, 4.627382356, 4.627382356),
    "two values": ("ETS(A,N,N)", np.nan, 5.0, 5.4, 5.4),
    "one value": ("ETS(A,N,N)", np.nan, 5.0, 5.0, 5.0),
    "constant": ("ETS(A,N,N)", np.nan, 3.0, 3.0, 3.0),
}


@pytest.mark.parametrize("name", SERIES)
def test_the_fit_is_that_of_r(name):
    (season, y), (model, *numbers) = SERIES[name], R_FITS[name]
    fit = AutoETS(season, like_r=True).fit(y)
    assert fit.specification == model
    found = [fit.aic, fit.fitted[-1], *fit.forecast(6)[[0, 5]]]
    np.testing.assert_allclose(found, numbers, rtol=1e-7)


def test_a_fixed_model_has_the_fit_and_the_undamped_first_step_of_r():
    season, y = SERIES["quarterly"]
    model = AutoETS(season, specification="MAdM", like_r=True)
    fit = model.fit(y)
    assert [fit.aic, *fit.forecast(6)[[0, 5]]] == pytest.approx(
        [435.0631549, 967.5981608, 760.371266], rel=1e-7
    )
    with pytest.raises(FitError, match="needs 14 observations, not 12"):
        model.fit(y[:12])


def test_a_unit_root_is_admitted_where_rounding_makes_r_refuse_it():
    fit = AutoETS(4, like_r=True).fit(NOISE[:50] + 20 * np.cos(np.pi * T[:50] / 2))
    with_usual_bounds, by_default = 393.3400957, 393.3463744  # R's AICs of ETS(A,N,A)
    assert fit.aic == pytest.approx(with_usual_bounds, rel=1e-9)
    assert fit.aic == pytest.approx(by_default, abs=0.01)


def test_a_fit_does_not_depend_on_its_lane_or_its_neighbours():
    rng, model = np.random.default_rng(0), AutoETS(4, like_r=True)
    windows = [rng.normal(1, size=n).cumsum() * 10.0 ** (n % 5) for n in rng.integers(1, 70, 50)]
    together, backwards = model.fit_many(windows), model.fit_many(windows[::-1])[::-1]
    for y, *fits in zip(windows, together, backwards, strict=True):
        alone = model.fit(y)
        for fit in fits:
            assert fit.coefficients == alone.coefficients
            np.testing.assert_array_equal(fit.aic, alone.aic)


def test_a_window_that_fails_leaves_the_others_alone():
    model = AutoETS(specification="MNN", like_r=True)
    first, negative, empty, last = model.fit_many([WALK[:20], -WALK, [], WALK[:20]])
    assert first.aic == last.aic
    assert "needs positive values" in str(negative)
    assert isinstance(empty, FitError)


def test_a_backtest_in_one_batch_is_the_backtest_window_by_window():
    calls = []

    class OneByOne(AutoETS):
        def fit(self, y):
            calls.append(y)
            return super().fit(y)

    y = np.concatenate(([-1.0], WALK[:40]))
    batched, single = (
        backtest(y, kind(specification="MAN", like_r=True), window=20, horizon=3, step=3)
        for kind in (AutoETS, OneByOne)
    )
    assert len(calls) == 8
    assert list(batched.fallbacks) == list(single.fallbacks) == [0]
    np.testing.assert_array_equal(batched.values, single.values)


def test_a_perfect_fit_is_continued():
    fit = AutoETS(like_r=True).fit(np.arange(1.0, 11))
    np.testing.assert_allclose(fit.forecast(2), [11, 12])
    assert fit.aic == -np.inf


def test_the_search_is_the_same_without_the_compiler():
    _, y = SERIES["seven values"]
    code = f"import outsample; print(outsample.AutoETS(like_r=True).fit({y.tolist()}).aic)"
    environment = {**os.environ, "NUMBA_DISABLE_JIT": "1"}
    printed = subprocess.check_output([sys.executable, "-c", code], env=environment)
    assert float(printed) == pytest.approx(R_FITS["seven values"][1])
