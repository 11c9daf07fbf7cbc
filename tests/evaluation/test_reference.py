"""Agreement with the R package ACV 1.0.2, on nine synthetic series."""

import json
from pathlib import Path

import numpy as np
import pytest

from outsample.evaluation.backtest import backtest
from outsample.evaluation.estimates import estimate_loss
from outsample.inference.affine_tests import adm_test, aim_test, im_test, rolling_dm_test
from outsample.models.simple import Mean

CASES = json.loads((Path(__file__).parents[1] / "data" / "acv_cases.json").read_text())
R_RHO_LIMIT = 0.989919104428963  # where R's search stops short of 0.99


def last4(y, horizon):
    return np.full(len(y), y[-4:].mean()), np.full(horizon, y[-4:].mean())


def contrasts(case, model):
    scheme = {name: case[name] for name in ("window", "horizon", "step")}
    return backtest(case["y"], {"mean": Mean(), "last4": last4}[model], **scheme)


@pytest.mark.parametrize("model", ["mean", "last4"])
@pytest.mark.parametrize("case", CASES)
def test_estimates(case, model):
    expected, losses = case[model], contrasts(case, model)
    assert estimate_loss(losses).rho == pytest.approx(expected["rho"], abs=2e-4)
    estimate = estimate_loss(losses, rho=expected["rho"])
    weights = estimate.weights[losses.scheme.observed()]
    np.testing.assert_allclose(weights, expected["weights"], atol=1e-10)
    assert estimate.conventional == pytest.approx(expected["cv"], rel=1e-12)
    assert estimate.optimal == pytest.approx(expected["acv"], rel=1e-10)
    if case["horizon"] == case["step"]:
        assert estimate.std_error**2 == pytest.approx(expected["acv_variance"], rel=1e-9)
        assert estimate.conventional_std_error**2 == pytest.approx(expected["cv_variance"])


@pytest.mark.parametrize("case", [case for case in CASES if "mean_minus_last4" in case])
def test_tests(case):
    first, second = contrasts(case, "mean"), contrasts(case, "last4")
    # The affine tests inherit the 1e-4 to which R finds rho.
    for name, result, tolerance in [
        ("dm", rolling_dm_test(first, second), 1e-10),
        ("im", im_test(first, second), 1e-10),
        ("adm", adm_test(first - second, rho_limit=R_RHO_LIMIT), 1e-3),
        ("aim", aim_test(first, second, rho_limit=R_RHO_LIMIT), 1e-3),
    ]:
        expected = case["mean_minus_last4"][name]
        assert result.statistic == pytest.approx(expected["statistic"], abs=tolerance)
        assert result.pvalue == pytest.approx(expected["pvalue"], abs=tolerance)
