"""CPU time of all ten averaging methods at four horizons, beside refitting with statsmodels.

Run: python benchmarks/averaging.py
"""

import time
from collections.abc import Callable

import numpy as np
from statsmodels.tsa.ar_model import AutoReg

from outsample.models.averaging import combine
from outsample.models.averaging.submodels import FittedSet, ModelSet
from outsample.models.averaging.weights import METHOD_NAMES, method_forecasts
from outsample.numerics.arrays import Array
from outsample.seeding import generator

LENGTH, MAX_LAGS, FIRST_ORIGIN = 120, 12, 33
HORIZONS = (1, 3, 6, 12)
WINDOWS, BATCH, ROUNDS = 240, 12, 5


def milliseconds(work: Callable[[Array], object], batches: Array) -> float:
    """CPU time for each window: the median of the rounds, after a call that compiles."""
    work(batches[0])
    rounds = []
    for _ in range(ROUNDS):
        start = time.process_time()
        for batch in batches:
            work(batch)
        rounds.append(time.process_time() - start)
    return 1000 * float(np.median(rounds)) * LENGTH / batches.size


def all_methods(windows: Array) -> Array:
    fits = FittedSet(windows, ModelSet(max_lags=MAX_LAGS))
    return method_forecasts(fits, METHOD_NAMES, HORIZONS, FIRST_ORIGIN)


def one_statsmodels_fit(y: Array) -> object:
    return AutoReg(y, MAX_LAGS + 1, trend="ct").fit().forecast(HORIZONS[-1])


def main() -> None:
    y = generator(0, "benchmark").normal(size=(WINDOWS, LENGTH)).cumsum(axis=1)
    peer = milliseconds(one_statsmodels_fit, y[:48])
    times = {
        "Ten methods, four horizons, one window a call": milliseconds(all_methods, y[:, None]),
        f"The same, {BATCH} windows a call": milliseconds(
            all_methods, y.reshape(-1, BATCH, LENGTH)
        ),
        "`combine(y, 12)`": milliseconds(lambda window: combine(window, 12), y),
        "statsmodels: one fit and forecast of the largest sub-model": peer,
    }
    print("| Work | ms a window | Ratio to statsmodels |\n|---|--:|--:|")
    for name, taken in times.items():
        print(f"| {name} | {taken:.2f} | {taken / peer:.2f} |")
    gap = max(
        np.abs(combine(window, 12, method="ar").forecasts - one_statsmodels_fit(window)).max()
        for window in y[:48]
    )
    print(f"\nThe largest gap between `ar` and statsmodels' forecasts is {gap:.0e}.")


if __name__ == "__main__":
    main()
