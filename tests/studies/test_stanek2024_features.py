"""The technical indicators against R's TTR, and the clustering features against base R."""

import json
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.tsa.stattools import acf

from outsample.datasets.m6 import BAR_COLUMNS, read_bars
from outsample.studies.stanek2024 import series_features as features
from outsample.studies.stanek2024.indicators import INDICATORS, Bars

pytestmark = pytest.mark.xdist_group("stanek2024_features")

#: What each indicator is called with in R: d holds the bars, hlc and hl some of their columns.
TTR_INPUTS = {
    "hlc": "ADX ATR BBands CCI CLV SMI SNR ultimateOscillator williamsAD WPR",
    "hl": "aroon chaikinVolatility DonchianChannel",
    "hlc, d$volume": "chaikinAD CMF MFI",
    "d$close, d$volume": "EVWMA OBV",
    "d$close": "DEMA EMA GMMA HMA PBands ROC RSI runPercentRank TDI ZLEMA",
    "d$adjusted": "CMO CTI KST MACD TRIX VHF volatility",
}
INPUT_OF = {name: inputs for inputs, names in TTR_INPUTS.items() for name in names.split()}


def run_r(folder, package, script):
    """The value of the script's last expression."""
    if not shutil.which("Rscript"):
        pytest.skip("needs R")
    (folder / "script.R").write_text(
        f"if (!require({package}) || !require(jsonlite)) quit(status = 77)\n"
        f"cat(toJSON({{{script}}}, digits = NA, na = 'null'))"
    )
    run = subprocess.run(["Rscript", "script.R"], cwd=folder, capture_output=True, text=True)
    if run.returncode == 77:
        pytest.skip(f"needs the R packages {package} and jsonlite")
    assert run.returncode == 0, run.stderr
    return json.loads(run.stdout)


def simulated_bars(days=320):
    """Prices in whole cents, so that some tie, with two days on which the price does not move."""
    rng = np.random.default_rng(0)
    close = (20 * np.exp(rng.normal(0, 0.015, days).cumsum())).round(2)
    high, low = (close + rng.uniform(0, 0.4, (2, days)) * [[1], [-1]]).round(2)
    high[150:152] = low[150:152] = close[150:152] = close[149]
    adjusted = close * 0.99 ** (np.arange(days)[::-1] // 60)
    volume = rng.integers(10**4, 10**6, days).astype(float)
    return pd.DataFrame(dict(zip(BAR_COLUMNS, (high, low, close, adjusted, volume), strict=True)))


def as_bars(table):
    return Bars(**{column: table[column].to_numpy(float, copy=True) for column in BAR_COLUMNS})


def call_in_r(indicator):
    arguments = ", ".join(filter(None, (INPUT_OF[indicator.name], indicator.arguments)))
    return f"{indicator.name}({arguments})"


@pytest.fixture(scope="module", params=["simulated", "real"])
def ttr(request, tmp_path_factory):
    """Bars, and what TTR makes of them in each call."""
    table = simulated_bars()
    if request.param == "real":
        table = read_bars(request.getfixturevalue("mirror") / "m6_ohlcv/stocks/ABBV.csv")[:400]
    folder = tmp_path_factory.mktemp("ttr")
    table.to_csv(folder / "bars.csv", index=False)
    calls = [call_in_r(indicator) for indicator in INDICATORS]
    results = run_r(
        folder,
        "TTR",
        "d <- read.csv('bars.csv'); hlc <- as.matrix(d[1:3]); hl <- hlc[, 1:2]\n"
        f"lapply(list({', '.join(calls)}), function(x) t(as.matrix(x)))",
    )
    return as_bars(table), dict(zip(calls, results, strict=True))


@pytest.mark.parametrize("indicator", INDICATORS, ids=lambda indicator: indicator.columns[0])
def test_indicator_equals_ttr(indicator, ttr):
    bars, results = ttr
    expected = np.array(results[call_in_r(indicator)], float)
    if indicator.name == "CTI":  # TTR leaves out the days before the first full window
        expected = np.pad(expected, ((0, 0), (19, 0)), constant_values=np.nan)
    assert np.isfinite(expected).mean() > 0.6
    assert_allclose(indicator.raw(bars), expected, rtol=1e-7, atol=1e-7)


def test_no_indicator_sees_later_days():
    table = simulated_bars()
    for indicator in INDICATORS:
        whole, start = indicator(as_bars(table)), indicator(as_bars(table[:200]))
        assert_allclose(start, whole[:, :200], atol=1e-9, err_msg=indicator.name)


def test_williams_accumulation_alone_depends_on_the_unit_of_price():
    table = simulated_bars()
    doubled = table * [2, 2, 2, 2, 1]
    dependent = {
        indicator.name
        for indicator in INDICATORS
        if not np.allclose(indicator(as_bars(table)), indicator(as_bars(doubled)), equal_nan=True)
    }
    assert dependent == {"williamsAD"}


def test_closes_alone_give_the_indicators_that_need_no_more():
    table = simulated_bars()
    closes = as_bars(table.assign(high=np.nan, low=np.nan, volume=np.nan))
    for indicator in INDICATORS:
        if INPUT_OF[indicator.name] in ("d$close", "d$adjusted"):
            assert_allclose(indicator(closes), indicator(as_bars(table)))
        else:
            assert np.isnan(indicator(closes)).all()


def test_correlation_trend_is_spearmans():
    bars = as_bars(simulated_bars())
    (trend,) = next(i for i in INDICATORS if i.name == "CTI")(bars)
    for day in (19, 155, 300):
        window = bars.adjusted[day - 19 : day + 1]
        assert trend[day] == pytest.approx(stats.spearmanr(window, range(20)).statistic)


def seasonal_series(length, season, seed):
    rng = np.random.default_rng(seed)
    wave = np.resize(rng.normal(0, 2, season), length)
    return rng.normal(0.1, 1, length).cumsum() + wave + rng.normal(size=length)


def test_smoothers_and_spectrum_equal_those_of_r(tmp_path):
    cases = [(13, 1), (31, 1), (200, 1), (16, 4), (75, 4), (90, 12)]
    series = [seasonal_series(length, season, length) for length, season in cases]
    inputs = [{"y": y.tolist(), "s": s} for y, (_, s) in zip(series, cases, strict=True)]
    (tmp_path / "series.json").write_text(json.dumps(inputs))
    results = run_r(
        tmp_path,
        "stats",
        """lapply(read_json('series.json', simplifyVector = TRUE, simplifyDataFrame = FALSE),
        function(case) with(case, list(
            parts = if (s == 1) rbind(supsmu(seq_along(y), y)$y, 0)
                else t(stl(ts(y, frequency = s), s.window = 11)$time.series[, 2:1]),
            spectrum = c(spec.ar(y, n.freq = ceiling(length(y) / 2 + 1), method = 'burg',
                plot = FALSE)$spec))))""",
    )
    for y, (_, season), result in zip(series, cases, results, strict=True):
        assert_allclose(np.vstack(features.decompose(y[None], season)), result["parts"], atol=1e-6)
        spectrum, expected = features.burg_spectrum(y[None])[0], np.array(result["spectrum"])
        assert_allclose(spectrum / spectrum.sum(), expected / expected.sum(), rtol=1e-6)


def test_features_follow_their_definitions():
    y = seasonal_series(60, 4, 1)
    found = features.series_features([seasonal_series(20, 4, 2), 5 + 3 * y], 4).loc[1]
    y = stats.zscore(y, ddof=1)
    trend, seasonal = np.vstack(features.decompose(y[None], 4))
    remainder = y - trend - seasonal
    deviations = (remainder - remainder.mean()) ** 2
    expected = {
        "trend": 1 - remainder.var() / (y - seasonal).var(),
        "seasonal_strength": 1 - remainder.var() / (y - trend).var(),
        "spike": np.var((deviations.sum() - deviations) / 58, ddof=1),
        "linearity": trend @ stats.zscore(np.arange(60)) / np.sqrt(60),
        "e_acf1": acf(remainder)[1],
        "x_acf10": (acf(y)[1:11] ** 2).sum(),
        "diff2_acf1": acf(np.diff(y, 2))[1],
        "seas_acf1": acf(y)[4],
    }
    assert found[list(expected)].to_dict() == pytest.approx(expected)


def test_entropy_is_high_for_noise_and_low_for_a_wave():
    noise = np.random.default_rng(0).normal(size=300)
    high, low = features.spectral_entropy(np.array([noise, np.sin(np.arange(300)) + noise / 20]))
    assert low < 0.5 < 0.95 < high <= 1


@pytest.mark.parametrize("season", [1, 4])
def test_flat_and_straight_series_have_finite_features(season):
    assert np.isfinite(features.series_features([np.ones(16), np.arange(16.0)], season)).all().all()
