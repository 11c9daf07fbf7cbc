"""CPU time of the Ridge test, and of the simulation's Lasso, beside scikit-learn.

Run: python benchmarks/martingale.py
"""

import math
import time
from collections.abc import Callable
from functools import partial
from typing import TypeVar

import numpy as np
from sklearn.linear_model import Lasso, Ridge
from sklearn.model_selection import GridSearchCV
from sklearn.preprocessing import StandardScaler
from threadpoolctl import threadpool_limits

from outsample.inference.fixed_scheme import training_size
from outsample.inference.martingale import Design, mdh_test
from outsample.inference.martingale.lag_features import lag_features
from outsample.inference.martingale.ridge import blocked_splits
from outsample.numerics.arrays import Array
from outsample.seeding import generator
from outsample.studies.escanciano2024.lasso import LazyNoise, lasso
from outsample.studies.escanciano2024.processes import simulate

T = TypeVar("T")
REPEATS = 3
DESIGN = Design()


def fastest(work: Callable[[], T]) -> tuple[float, T]:
    """The least CPU time of a few calls, and what the last returned."""
    seconds = []
    for _ in range(REPEATS):
        start = time.process_time()
        result = work()
        seconds.append(time.process_time() - start)
    return min(seconds), result


def grid_search_test(y: Array, test_share: float) -> tuple[float, float]:
    """The Ridge test's statistic and penalty, from the same regressors, splits and grid."""
    train = training_size(y.size, test_share)
    rows = train - DESIGN.lags
    x = lag_features(y, DESIGN.lags, DESIGN.degree, DESIGN.interactions)
    x = StandardScaler().fit(x[:rows]).transform(x)
    index = np.arange(rows)
    splits = blocked_splits(rows, DESIGN.blocks, DESIGN.validation_share)
    search = GridSearchCV(
        Ridge(),
        {"alpha": DESIGN.penalties},
        scoring="neg_mean_squared_error",
        cv=[(index[fit], index[check]) for fit, check in splits],
    ).fit(x[:rows], y[DESIGN.lags : train])
    products = y[train:] * search.predict(x[rows:])
    return products.sum() / np.linalg.norm(products), search.best_params_["alpha"]


def lasso_draw(size: int, *, lazy: bool) -> Array:
    """One replication of the design "Fast rates" at π = 1: draw the data and fit the Lasso."""
    rng, train = generator(0, "benchmark", "lasso", size), size // 2
    penalty = math.sqrt(math.log(size) / train)
    x = rng.standard_normal((5 if lazy else size, train))
    y = (-1.0) ** np.arange(5) @ x[:5] + rng.standard_normal(train)
    if lazy:
        return lasso(x, LazyNoise(train, size - 5, rng), y, penalty)
    return Lasso(penalty, fit_intercept=False, copy_X=False).fit(x.T, y).coef_


def main() -> None:
    print(
        "| T | Test share | `mdh_test`, s | Grid search, s | Times faster | Same penalty "
        "| Gap in the statistic |\n|--:|--:|--:|--:|--:|:-:|--:|"
    )
    for size, share in ((1000, 0.5), (2000, 0.5), (6000, 0.5), (6000, 0.2)):
        shocks = generator(0, "benchmark", "ridge", size).standard_normal((size, 1))
        y = simulate("AR(1)-GARCH(1,1)", shocks, "shock")[:, 0]
        ours, result = fastest(partial(mdh_test, y, test_share=share))
        peer, (statistic, penalty) = fastest(partial(grid_search_test, y, share))
        print(
            f"| {size} | {share} | {ours:.3f} | {peer:.3f} | {peer / ours:.1f} "
            f"| {'yes' if penalty == result.penalty else 'no'} "
            f"| {abs(statistic - result.statistic):.0e} |"
        )

    print("\n| T | Lazy design, s | Full design, s | Times faster |\n|--:|--:|--:|--:|")
    for size in (1000, 6000):
        ours, peer = (fastest(partial(lasso_draw, size, lazy=lazy))[0] for lazy in (True, False))
        print(f"| {size} | {ours:.4f} | {peer:.4f} | {peer / ours:.0f} |")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
