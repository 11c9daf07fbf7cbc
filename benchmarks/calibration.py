"""Whether `evaluate` and `compare` find what is obvious, and nothing that is not there.

Run: python benchmarks/calibration.py [real] [evaluate] [compare] [--replications N] [--series N]

`real` runs `evaluate` on series of M3 and Tourism. The other two parts simulate errors, and hand
them to the tests that the commands use. With --tune, it takes the series and the seed on which
the rules were chosen; the default ones are for judging them. It ends with each target.
"""

import argparse
from collections.abc import Iterator
from dataclasses import astuple

import numpy as np
import pandas as pd
from calibration_designs import COMPARE, EVALUATE, Case, backtest_errors, forecast_errors

import outsample
from outsample.analysis.judging import Judge, deciding_question, too_few
from outsample.analysis.losses import Losses
from outsample.analysis.selecting.forecasting import moving
from outsample.analysis.selecting.models import build_forecaster
from outsample.analysis.selecting.summary import judge_backtests, misleads
from outsample.datasets.competitions import read_competition
from outsample.evaluation.estimates import RHO_LIMIT, fitted_weights
from outsample.evaluation.scheme import Scheme
from outsample.inference.student import Estimate, holm, length, plain_count
from outsample.numerics.arrays import Array
from outsample.numerics.long_run_variance import cosine_terms
from outsample.reading.forecasts import Forecasts
from outsample.seeding import generator

LEVEL, VALUES_A_BATCH = 0.05, 500_000
OBVIOUS, SHORT = 4, 40
# Power needs less precision than the level, so only one replication in this many measures it.
POWER_EVERY = 4


def plain_pvalues(losses: Losses, benchmark: str, horizon: int) -> Array:
    """Of each other model, by the cosine test with the published number of terms and no more."""
    pooled, at = losses.pooled(losses.values), losses.names.index(benchmark)
    gains = np.delete(pooled[at] - pooled, at, axis=0)
    df = plain_count(gains.shape[1], horizon)
    terms = cosine_terms(gains, df)
    return Estimate(terms[:, 0], length(terms[:, 1:]) / df**0.5, df).pvalue


def competition_series(count: int, tune: bool) -> Iterator[tuple[Array, Array, int]]:
    """Up to ``count`` of each kind. Those at even places were for tuning, and the others judge."""
    for name in ("M3", "Tourism"):
        for frequency, table in read_competition(name).groupby("frequency"):
            half = table[int(not tune) :: 2] if frequency != "other" else table[:0]
            chosen = np.linspace(0, len(half) - 1, min(count, len(half))).astype(int)
            yield from half.iloc[chosen][["train", "test", "season"]].itertuples(False, None)


def later_loss(model: str, y: Array, scheme: Scheme, season: int) -> float:
    """The mean squared error as the backtest goes on through the competition's test period."""
    y = y[-scheme.length :]
    made = moving(y, build_forecaster(model, season), scheme, lambda: None).values
    errors = np.pad(y, (0, scheme.horizon))[scheme.periods()] - made
    return float(np.mean(errors[:, scheme.window :][scheme.observed()[:, scheme.window :]] ** 2))


def real_case(train: Array, test: Array, season: int, horizon: int) -> dict[str, float]:
    result = outsample.evaluate(train, horizon=horizon, season=season)
    standings, losses = result._standings, result._standings.judge.losses
    scheme = Scheme(result._results[0].window, horizon, 1, test.size)
    later = {x: later_loss(x, np.r_[train, test], scheme, season) for x in losses.names}
    leader, duels = standings.benchmark, standings.duels
    plain = dict(zip(duels, holm(plain_pvalues(losses, leader, horizon)) < LEVEL, strict=True))
    (pair,) = (x for x in result.tests if (x["first"], x["second"]) == ("naive", "ets"))
    of_naive = plain_pvalues(losses, "ets", horizon)
    return {
        "nobs": train.size,
        "horizon": horizon,
        "obvious": losses.means["naive"] >= OBVIOUS * losses.means["ets"],
        "found": pair["finding"] == "worse",
        "unwarned": pair["finding"] == "worse" and not pair["warnings"],
        "plain": holm(of_naive)[0] < LEVEL,
        "plain, unadjusted": of_naive[0] < LEVEL,
        "findings": sum(duel.is_decided for duel in duels.values()),
        "reversed": sum(x.is_decided and later[name] < later[leader] for name, x in duels.items()),
        "plain findings": sum(plain.values()),
        "plain reversed": sum(plain[name] and later[name] < later[leader] for name in duels),
        "choice": np.log(later[result.choice] / later[leader]),
    }


def real(count: int, tune: bool) -> dict[str, float]:
    cases = []
    for train, test, season in competition_series(count, tune):
        for horizon in {1, season if season > 1 else 3, test.size}:
            try:
                cases.append(real_case(train, test, int(season), int(horizon)))
            except outsample.InputError:  # it is too short for this horizon
                continue
    table = pd.DataFrame(cases)
    found = ["found", "unwarned", "plain", "plain, unadjusted"]
    heading(["series", "backtests", "obvious", *found, "findings", "reversed", "plain reversed"])
    parts = {
        "all": table,
        f"{SHORT} observations or more": table[table["nobs"] >= SHORT],
        "shorter": table[table["nobs"] < SHORT],
        "one step ahead": table[table["horizon"] == 1],
        "further ahead": table[table["horizon"] > 1],
    }
    shares = {}
    for name, part in parts.items():
        obvious, total = part[part["obvious"]], part.sum()
        wrong = [total[f"{x}reversed"] / total[f"{x}findings"] for x in ("", "plain ")]
        shares[name] = obvious["found"].mean(), wrong[0]
        counts = [name, len(part), len(obvious)]
        row([*counts, *percent(obvious[found].mean()), int(total["findings"]), *percent(wrong)])
    change = 100 * table["choice"][np.isfinite(table["choice"])]
    print(
        f"\nChoosing by the optimal estimate changes the test period's MSE by {change.mean():.1f}% "
        f"({change.sem():.1f}), in the mean of logarithms."
    )
    return {
        "obvious cases found (at least 75)": shares["all"][0],
        "the same in short series": shares["shorter"][0],
        "findings reversed (at most 10)": shares["all"][1],
    }


def as_losses(actual: Array, errors: Array, times: Array, steps: Array | None) -> Losses:
    """From ``errors`` of shape (models, series, entries), and each entry's time and step."""
    models, series, entries = errors.shape
    y, flat = actual.ravel(), errors.reshape(models, -1)
    table = Forecasts(
        actual_name="",
        actual=y,
        forecasts={f"m{i}": y - own for i, own in enumerate(flat)},
        series_names=tuple(map(str, range(series))),
        series=np.repeat(np.arange(series), entries),
        times=np.tile(times, series),
        rows=np.arange(series * entries),
        cutoffs=None if steps is None else np.tile(times - steps, series),
        steps=None if steps is None else np.tile(steps, series),
        horizon_reason="",
    )
    return Losses(table, "squared", flat**2)


def plain_finds(judge: Judge, benchmark: str) -> bool:
    losses = judge.losses
    return (
        losses.periods.size > 1
        and min(holm(plain_pvalues(losses, benchmark, judge.horizon))) < LEVEL
    )


def among_equals(judge: Judge, benchmark: str, misled: bool = False) -> dict[str, float]:
    duels = judge.duels(benchmark).values()
    return {
        "false winners": any(duel.is_decided for duel in duels),
        "without a warning": any(duel.is_decided and not duel.warnings for duel in duels),
        "plain": plain_finds(judge, benchmark),
        "warnings": misled or any(duel.warnings for duel in duels),
        "set keeps the first": not judge.contest.set_pvalues()[0] < LEVEL,
    }


def power(judge: Judge) -> dict[str, float]:
    """Whether it is found that the first model's loss has been doubled."""
    is_found = judge.duels("m0")["m1"].finding == "better"
    return {"power": is_found, "plain power": plain_finds(judge, "m0")}


def doubled(errors: Array) -> Array:
    return np.array([2**0.5 * errors[0], errors[1]])


def backtest_losses(y: Array, errors: Array, scheme: Scheme) -> Losses:
    """From a panel, and errors shaped (models, series, windows, positions)."""
    scored = scheme.observed() & (np.arange(scheme.width) >= scheme.window)
    times, steps = scheme.periods()[scored], np.nonzero(scored)[1] - scheme.window + 1
    return as_losses(y[:, times], errors[..., scored], times, steps)


def simulate_evaluate(case: Case, replications: int, seed: int) -> pd.Series:
    random, scheme = generator(seed, "calibration", "evaluate", *astuple(case)), case.scheme()
    batch, draws = max(1, VALUES_A_BATCH // (scheme.windows * scheme.width * case.series)), []
    for done in range(0, replications, batch):
        y, errors = backtest_errors(case, random, min(batch, replications - done))
        contrasts = errors[:, 0] ** 2 * scheme.observed()
        optimal = fitted_weights(contrasts, scheme, RHO_LIMIT).apply(contrasts)
        for k in range(errors.shape[2]):
            own = errors[:, :, k]
            judge = judge_backtests(backtest_losses(y[:, k], own, scheme), LEVEL)
            leader = min(judge.tested.means, key=judge.tested.means.__getitem__)
            misled = case.series == 1 and misleads(optimal[:, k], judge.losses)
            draws.append(among_equals(judge, leader, misled))
            if len(draws) % POWER_EVERY == 0:
                unequal = backtest_losses(y[:, k], doubled(own), scheme)
                draws[-1] |= power(judge_backtests(unequal, LEVEL))
    return pd.DataFrame(draws, dtype=float).mean()


def judge_forecasts(actual: Array, errors: Array, horizon: int) -> Judge:
    losses = as_losses(actual, errors, np.arange(errors.shape[-1]), None)
    across = deciding_question(losses, horizon)
    return Judge(losses, horizon, LEVEL, across, too_few(losses.periods.size, horizon))


def simulate_compare(case: Case, replications: int, seed: int) -> pd.Series:
    random, draws = generator(seed, "calibration", "compare", *astuple(case)), []
    for _ in range(replications):
        y, errors = forecast_errors(case, random)
        draws.append(among_equals(judge_forecasts(y, errors, case.horizon), "m0"))
        if len(draws) % POWER_EVERY == 0:
            draws[-1] |= power(judge_forecasts(y, doubled(errors), case.horizon))
    return pd.DataFrame(draws, dtype=float).mean()


def percent(shares: pd.Series | list[float]) -> list[str]:
    return [f"{100 * share:.1f}" for share in shares]


def row(cells: list[object]) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def heading(names: list[str]) -> None:
    print(f"\n| {' | '.join(names)} |\n|---{'|--:' * (len(names) - 1)}|")


def simulated(part: str, replications: int, seed: int) -> dict[str, float]:
    """Prints every design, and then the worst or mean rates in each group of designs."""
    groups, simulate = PARTS[part]
    rates = {}
    for group, cases in groups.items():
        for case in cases:
            rates[group, case] = found = simulate(case, replications, seed)
            if len(rates) == 1:
                heading([*vars(case), *found.index])
            row([*astuple(case), *percent(found)])
    table = pd.DataFrame(rates.values(), [group for group, _ in rates])
    how = dict.fromkeys(table, "max") | {"set keeps the first": "min"}
    how |= dict.fromkeys(("power", "plain power"), "mean")
    heading([part, "designs", *(f"{name}, {way}" for name, way in how.items())])
    for group, own in table.groupby(level=0, sort=False).agg(how).iterrows():
        row([group, len(groups[group]), *percent(own)])
    few = [case.models <= 3 for _, case in rates]
    overlap = [case.only_overlaps for _, case in rates]
    return {
        f"{part}: false winners without a warning (at most 8)": table["without a warning"][
            few
        ].max(),
        f"{part}: warnings where errors only overlap (at most 15)": table["warnings"][
            overlap
        ].max(),
    }


PARTS = {"evaluate": (EVALUATE, simulate_evaluate), "compare": (COMPARE, simulate_compare)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["real", *PARTS])
    parser.add_argument("--replications", type=int, default=1000)
    parser.add_argument("--series", type=int, default=120)
    parser.add_argument("--tune", action="store_true")
    given, targets = parser.parse_args(), {}
    for part in given.parts:
        if part == "real":
            targets |= real(given.series, given.tune)
        else:
            targets |= simulated(part, given.replications, seed=int(not given.tune))
    heading(["target, in percent", "measured"])
    for name, share in targets.items():
        row([name, *percent([share])])


if __name__ == "__main__":
    main()
