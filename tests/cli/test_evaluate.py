import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import outsample
from outsample.analysis.selecting.models import BUILT_IN, build_forecaster
from outsample.evaluation.backtest import backtest
from outsample.evaluation.estimates import estimate_loss
from outsample.inference.affine_tests import adm_test, aim_test
from outsample.models.protocol import Forecaster
from outsample.models.simple import Mean, Naive

NOISE = np.random.default_rng(0).normal(size=(4, 120))
SEASONAL = 50 + 10 * np.sin(np.arange(120) * np.pi / 6) + NOISE[0]
TWO = ("--model", "mean", "--model", "naive")
OWN_MODELS = """
import numpy as np
from outsample.errors import FitError

def average(y, horizon):
    print("fitting")
    return np.full(len(y), y.mean()), np.full(horizon, y.mean())

def too_many(y, horizon):
    return np.zeros(horizon + 1)

def not_numbers(y, horizon):
    return y * np.nan, np.zeros(horizon)

def fussy(y, horizon):
    if y[-1] > y[-2]:
        raise FitError("it rose")
    return average(y, horizon)

def hopeless(y, horizon):
    raise FitError("too hard")
"""


@pytest.fixture
def save(tmp_path):
    def save(**series):
        frames = [
            pd.DataFrame(
                {"unique_id": name, "ds": pd.date_range("2000", periods=len(y), freq="MS"), "y": y}
            )
            for name, y in series.items()
        ]
        pd.concat(frames).to_csv(tmp_path / "data.csv", index=False)
        return tmp_path / "data.csv"

    return save


@pytest.fixture
def own_models(tmp_path, monkeypatch):
    (tmp_path / "own_models.py").write_text(OWN_MODELS)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))


def test_the_numbers_are_the_library_s(run, save):
    options = ("--window", 90, "--horizon", 3, "--step", 3, "--loss", "absolute", "--json")
    result = run("evaluate", save(a=NOISE[0]), *TWO, *options).json
    runs = [
        backtest(NOISE[0], model, window=90, horizon=3, step=3, loss="absolute")
        for model in (Mean(), Naive())
    ]
    assert [model["model"] for model in result["models"]] == ["mean", "naive"]
    for model, contrasts in zip(result["models"], runs, strict=True):
        for key in ("conventional", "optimal", "std_error", "rho"):
            assert model[key] == pytest.approx(getattr(estimate_loss(contrasts), key))
    (test,) = result["tests"]
    assert test["adm"]["statistic"] == pytest.approx(adm_test(*runs).statistic)
    assert test["aim"]["pvalue"] == pytest.approx(aim_test(*runs).pvalue)


def test_defaults_find_the_season_and_the_right_model(run, save, tmp_path):
    arguments = ("evaluate", save(a=SEASONAL), *TWO, "--model", "Seasonal_Naive")
    result = run(*arguments, "--json").json
    assert (result["season"], result["window"], result["choice"]) == (12, 90, "seasonal-naive")
    text = run(*arguments, "--plot", tmp_path / "losses.png").out
    assert "Choose seasonal-naive" in text
    assert "significantly more accurate than mean, naive" in text
    assert (tmp_path / "losses.png").read_bytes().startswith(b"\x89PNG")


def test_a_panel_is_averaged_and_goes_on_without_a_short_series(run, save):
    path = save(a=NOISE[0], tiny=NOISE[0, :6], b=NOISE[1, :60], c=NOISE[2], d=NOISE[3])
    outcome = run("evaluate", path, *TWO, "--json")
    result, series = outcome.json, outcome.json["series"]
    assert "'tiny'. It is too short: it has 6 observations, and 10 are needed" in outcome.err
    assert [one["name"] for one in result["skipped"]] == ["tiny"]
    assert [one["window"] for one in series] == [96, 45, 96, 96]
    own = pd.DataFrame([one["models"][0] for one in series])
    assert result["models"][0]["optimal"] == pytest.approx(own.optimal.mean())
    pairs, (test,) = pd.DataFrame([one["tests"][0] for one in series]), result["tests"]
    assert test["aim"]["pvalue"] == pytest.approx(stats.ttest_1samp(pairs.difference, 0).pvalue)


def test_series_that_share_no_date_add_up_their_variances(run, save):
    result = run("evaluate", save(a=NOISE[0], b=NOISE[1, :60]), *TWO, "--json").json
    own = pd.DataFrame([one["models"][0] for one in result["series"]])
    assert result["models"][0]["std_error"] == pytest.approx(np.linalg.norm(own.std_error) / 2)
    pairs = pd.DataFrame([one["tests"][0] for one in result["series"]])
    z = pairs.difference.sum() / np.linalg.norm(pairs.std_error)
    expected = pytest.approx(2 * stats.norm.sf(abs(z)), rel=1e-6, abs=0)
    assert result["tests"][0]["adm"]["pvalue"] == expected


def test_copies_of_a_series_add_no_evidence(run, save):
    options = (*TWO, "--window", 87, "--horizon", 3, "--step", 2, "--json")
    one = run("evaluate", save(a=NOISE[0]), *options).json
    three = run("evaluate", save(a=NOISE[0], b=NOISE[0], c=NOISE[0]), *options).json
    for key, value in one["models"][1].items():
        assert three["models"][1][key] == pytest.approx(value), key
    assert three["tests"][0]["pvalue"] == pytest.approx(one["tests"][0]["pvalue"])
    assert three["tests"][0]["adm"] == pytest.approx(one["tests"][0]["adm"])


def test_the_level_decides_the_verdict(run, save):
    path = save(a=NOISE[0])
    pvalue = run("evaluate", path, *TWO, "--json").json["tests"][0]["adjusted_pvalue"]
    for level, finding in ((1.01 * pvalue, "significantly"), (0.99 * pvalue, "could be chance")):
        assert finding in run("evaluate", path, "--model", "mean,naive", "--level", level).out


def test_few_origins_get_a_warning(run, save):
    assert "only 2 forecast origins" in run("evaluate", save(a=NOISE[0]), *TWO, "--window", 118).err


@pytest.mark.parametrize(
    ("flag", "value"), [("--loss", "mape"), ("--level", "nan"), ("--level", 0.95), ("--window", 0)]
)
def test_a_misused_option_is_named(run, flag, value):
    outcome = run("evaluate", "absent.csv", *TWO, flag, value)
    assert (outcome.status, outcome.out) == (2, "")
    assert flag in outcome.err


def test_workers_give_the_same_result(save, own_models):
    path = save(**dict(zip("abcd", NOISE, strict=True)))
    command = [sys.executable, "-m", "outsample", "evaluate", path, "--json", "--jobs"]
    models = ["--model", "naive", "--model", "own_models.py:average"]
    serial, parallel = (
        subprocess.run([*command, jobs, *models], capture_output=True, check=True).stdout
        for jobs in "12"
    )
    assert serial == parallel
    assert serial.startswith(b"{")


def test_what_the_step_leaves_out_is_said(run, save):
    outcome = run("evaluate", save(a=NOISE[0]), *TWO, "--window", 100, "--step", 6, "--json")
    assert "left out the oldest 2 observation" in outcome.err
    assert outcome.json["series"][0]["left_out"] == 2


@pytest.mark.parametrize(("horizon", "step"), [(1, 1), (18, 1), (6, 6), (2, 7)])
@pytest.mark.parametrize("length", [30, 61])
def test_the_default_window_leaves_nothing_out(run, save, length, horizon, step):
    options = ("--horizon", horizon, "--step", step, "--json")
    result = run("evaluate", save(a=NOISE[0, :length]), *TWO, *options).json
    assert result["series"][0]["left_out"] == 0
    assert result["tests"][0]["adm"]["pvalue"] is not None


def test_a_constant_series_has_no_test_and_no_winner(run, save):
    result = run("evaluate", save(a=np.full(40, 0.1)), *TWO, "--json").json
    assert result["tests"][0]["adm"]["pvalue"] is None
    assert "identical losses" in result["verdict"]


@pytest.mark.parametrize("name", [*BUILT_IN, "ar3", "sklearn.linear_model:Ridge"])
def test_every_name_is_a_forecaster_that_knows_the_season(name):
    forecaster = build_forecaster(name, 12)
    assert isinstance(forecaster, Forecaster)
    assert getattr(forecaster, "season", getattr(forecaster, "lags", None)) in (12, None)


@pytest.mark.parametrize("name", ["own_models:average", "own_models.py:average"])
def test_own_function(run, save, own_models, name):
    result = run("evaluate", save(a=NOISE[0]), "--model", "mean", "--model", name, "--json").json
    assert result["models"][1]["optimal"] == pytest.approx(result["models"][0]["optimal"])


def test_fallbacks_are_reported(run, save, own_models):
    outcome = run("evaluate", save(a=NOISE[0]), "--model", "own_models.py:fussy", "--json")
    rises = int((np.diff(NOISE[0])[88:] > 0).sum())
    assert outcome.json["models"][0]["fallbacks"] == rises
    assert f"failed on {rises} of 31 windows" in outcome.err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--model", "arma"), "Did you mean arima?"),
        (("--model", "mean", "--window", 120), "121 are needed"),
        (("--model", "seasonal-naive", "--window", 10), "--window of at least 13"),
        (("--model", "absent_module:f"), "No module named 'absent_module'"),
        (("--model", "own_models.py:absent"), "no attribute 'absent'"),
        (("--model", "own_models.py:too_many"), "Expected 1 forecasts"),
        (("--model", "own_models.py:not_numbers"), "NaN"),
        (("--model", "own_models.py:hopeless"), "fits no window: too hard"),
    ],
)
def test_refusals(run, save, own_models, options, message):
    outcome = run("evaluate", save(a=NOISE[0]), *options)
    assert (outcome.status, outcome.out) == (1, "")
    assert message in outcome.err


def test_the_json_is_the_library_s_dict(run, save):
    path = save(a=NOISE[0], b=NOISE[1])
    expected = outsample.evaluate(pd.read_csv(path), ["mean", "naive"], horizon=2, loss="mase")
    options = ("--horizon", 2, "--loss", "mase", "--json")
    assert run("evaluate", path, *TWO, *options).json == expected.to_dict()


def test_the_forecast_file_has_each_series_next_values(run, save, tmp_path):
    path = save(**{"=1+1": NOISE[0], "b": NOISE[1, :60]})
    outcome = run("evaluate", path, *TWO, "--horizon", 2, "--forecast", tmp_path / "next.csv")
    assert "Saved the forecasts of mean" in outcome.err
    saved = pd.read_csv(tmp_path / "next.csv")
    assert saved["series"].tolist() == ["'=1+1", "'=1+1", "b", "b"]
    assert saved["time"].tolist() == ["2010-01-01", "2010-02-01", "2005-01-01", "2005-02-01"]
    means = np.repeat([NOISE[0].mean(), NOISE[1, :60].mean()], 2)
    assert saved["forecast"].tolist() == pytest.approx(means)


@pytest.mark.parametrize(
    ("name", "cause"), [("data.csv", "overwrite"), ("a.png", "end in .csv"), ("no/a.csv", "folder")]
)
def test_the_forecast_file_is_checked_before_the_work(run, save, tmp_path, name, cause):
    path = save(a=NOISE[0])
    before = path.read_bytes()
    outcome = run("evaluate", path, *TWO, "--forecast", tmp_path / name)
    assert (outcome.status, outcome.out, path.read_bytes()) == (1, "", before)
    assert cause in outcome.err
