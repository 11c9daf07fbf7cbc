"""Coverage of the standard errors, and size of the tests, when horizon and step differ.

The series is a Gaussian AR(1). The true loss is the mean conventional estimate over all
replications. For size, two AR(1) models, each fitted to its own independent series, are compared.
"""

import argparse

import numpy as np

from outsample.evaluation.estimates import conventional_estimate, fitted_weights
from outsample.evaluation.scheme import Scheme
from outsample.evaluation.standard_errors import standard_errors
from outsample.inference.affine_tests import dm_statistics, im_statistics
from outsample.numerics.arrays import Array
from outsample.seeding import generator
from outsample.studies.stanek2023.efficiency import autoregression

WINDOW, COEFFICIENT, BATCH = 100, 0.5, 100
NORMAL, STUDENT = 1.959964, 12.706205  # two-sided 5% points; two groups give one degree of freedom


def contrasts(paths: Array, scheme: Scheme) -> Array:
    """Squared errors of an AR(1) without intercept, iterated to the horizon, for many paths."""
    x = np.pad(paths, ((0, 0), (0, scheme.horizon)))[:, scheme.periods()]
    lagged, current = x[..., : WINDOW - 1], x[..., 1:WINDOW]
    slope = (np.vecdot(lagged, current) / np.vecdot(lagged, lagged))[..., None]
    ahead = x[..., WINDOW - 1 : WINDOW] * slope ** np.arange(1, scheme.horizon + 1)
    forecasts = np.concatenate((0 * slope, slope * lagged, ahead), axis=-1)
    return np.square(x - forecasts) * scheme.observed()


def simulate(scheme: Scheme, replications: int) -> list[float]:
    rng = generator(1, "coverage", scheme.horizon, scheme.step, scheme.test_length)
    draws = []
    for _ in range(replications // BATCH):
        first, second = (
            contrasts(autoregression(rng, COEFFICIENT, BATCH, scheme.length), scheme)
            for _ in range(2)
        )
        weights = fitted_weights(first, scheme, 0.99)
        draws.append(
            (
                conventional_estimate(first, scheme),
                weights.apply(first),
                *standard_errors(first, weights),
                *dm_statistics(first - second, scheme, 0.99),
                *im_statistics(first - second, scheme, 0.99, 2),
            )
        )
    plain, optimal, plain_error, error, dm, adm, im, aim = np.hstack(draws)
    truth = plain.mean()
    return [
        np.mean(np.abs(plain - truth) <= NORMAL * plain_error),
        np.mean(np.abs(optimal - truth) <= NORMAL * error),
        optimal.var() / plain.var(),
        *(np.mean(np.abs(t) > NORMAL) for t in (dm, adm)),
        *(np.mean(np.abs(t) > STUDENT) for t in (im, aim)),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replications", type=int, default=2000)
    replications = parser.parse_args().replications
    print("| Horizon | Step | n | Cover, CV | Cover, ACV | Variance ratio | DM | ADM | IM | AIM |")
    print("|--:" * 10 + "|")
    for horizon, step in ((1, 1), (3, 1), (6, 1), (4, 2), (1, 2)):
        for n in (20, 100):
            figures = simulate(Scheme(WINDOW, horizon, step, n), replications)
            print(f"| {horizon} | {step} | {n} | {' | '.join(f'{x:.3f}' for x in figures)} |")


if __name__ == "__main__":
    main()
