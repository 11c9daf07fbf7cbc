"""CPU time of the CAW likelihood and its fits, beside finite differences and SciPy's BFGS.

Run ``python benchmarks/volatility.py``. The data are simulated: 10 assets and 1,260 days.
"""

import time
from collections.abc import Callable

import numpy as np
from scipy import optimize
from threadpoolctl import threadpool_limits

from outsample.models.volatility.bartlett import bartlett_factors
from outsample.models.volatility.densities import Wishart
from outsample.models.volatility.likelihood import Likelihood
from outsample.models.volatility.model import CAW
from outsample.models.volatility.recursion import Dynamics
from outsample.numerics.arrays import Array
from outsample.seeding import generator

ASSETS, DAYS, DEGREES = 10, 1260, 25
FREE = np.flatnonzero(np.append([np.tri(ASSETS), *np.ones((2, ASSETS, ASSETS))], 1))


def seconds(function: Callable[[], object], repeats: int) -> float:
    """The median CPU time of a call."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        function()
        times.append(time.process_time() - start)
    return float(np.median(times))


def simulated() -> Array:
    rng, identity = generator(0, "benchmarks", "volatility"), np.eye(ASSETS)
    a, b = np.multiply.outer([0.5, 0.83], identity) + rng.normal(0, 0.01, (2, ASSETS, ASSETS))
    truth = Dynamics(0.2 * np.linalg.cholesky(identity + 0.5), a, b)
    factors = truth.simulate(identity, bartlett_factors(ASSETS, DEGREES, DAYS, rng))
    return factors @ factors.transpose(0, 2, 1)


def main() -> None:
    observed = simulated()
    likelihood, diagonal = Likelihood(observed, Wishart), CAW("diagonal").fit(observed)
    c, a, b = diagonal.dynamics.c, diagonal.dynamics.a, diagonal.dynamics.b
    start = np.append([c, a, b], np.log(diagonal.degrees_of_freedom - ASSETS + 1))

    def theta(free: Array) -> Array:
        full = start.copy()
        full[FREE] = free
        return full

    def by_differences() -> Array:
        return optimize.approx_fprime(start[FREE], lambda free: likelihood.value(theta(free)))

    def objective(free: Array) -> tuple[float, Array]:
        value, gradient = likelihood.value_and_gradient(theta(free))
        return (value, gradient[FREE]) if np.isfinite(value) else (1e7, np.zeros(len(FREE)))

    gap = np.abs(objective(start[FREE])[1] - by_differences()).max()
    adjoint, differences = seconds(lambda: objective(start[FREE]), 101), seconds(by_differences, 3)
    print("| Value and gradient | ms | Ratio |\n|---|--:|--:|")
    print(f"| Adjoint | {1e3 * adjoint:.1f} | 1 |")
    print(
        f"| {len(FREE)} finite differences | {1e3 * differences:.0f} "
        f"| {differences / adjoint:.0f} |"
    )
    print(f"\nThe two gradients differ by at most {gap:.0e}.\n")

    def row(name: str, elapsed: float, iterations: int, loglikelihood: float) -> None:
        print(f"| {name} | {elapsed:.2f} | {iterations} | {loglikelihood:.3f} |")

    print("| Fit | s | Iterations of the last stage | Log-likelihood |\n|---|--:|--:|--:|")
    for form in ("scalar", "diagonal", "full", "regularized"):
        model = CAW(form)
        fit, elapsed = model.fit(observed), seconds(lambda model=model: model.fit(observed), 3)
        row(form, elapsed, fit.iterations, fit.loglikelihood)
    began = time.process_time()
    with np.errstate(all="ignore"):
        peer = optimize.minimize(objective, start[FREE], jac=True, method="BFGS")
    row("full, by SciPy's BFGS", time.process_time() - began, peer.nit, -DAYS * peer.fun)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
