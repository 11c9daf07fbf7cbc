"""The in-sample Bartlett residuals of the three unpenalised models on the five-year windows."""

import numpy as np

from outsample.arrays import Array
from outsample.datasets.source import Data
from outsample.models.volatility.estimation import Stopping
from outsample.models.volatility.model import CAW
from outsample.studies.anatolyev2023.design import LENGTHS, windows
from outsample.studies.anatolyev2023.experiment import covariances


def decompose(data: Data, assets: int, stopping: Stopping) -> dict[str, Array]:
    """``errors`` has the axes model (sCAW, dCAW, fCAW), window, day and entry."""
    matrices = covariances(data, list(range(assets)))
    samples = [
        matrices[window.slices(len(matrices))[0]]
        for window in windows()
        if window.length == LENGTHS[-1]
    ]
    models = [
        CAW(form, tolerance=stopping.tolerance, max_iterations=stopping.max_iterations)
        for form in ("scalar", "diagonal", "full")
    ]
    fits = [[model.fit(sample) for sample in samples] for model in models]
    return {
        "errors": np.array([[fit.residuals() for fit in row] for row in fits]),
        "converged": np.array([[fit.converged for fit in row] for row in fits]),
    }
