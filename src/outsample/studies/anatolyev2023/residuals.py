"""The in-sample Bartlett residuals of the three unpenalised models on the five-year windows."""

from typing import Any

import numpy as np
from scipy.stats import chi2, norm

from outsample.datasets.source import Data
from outsample.models.volatility.estimation import Stopping
from outsample.models.volatility.fits import CAWFit
from outsample.models.volatility.matrices import triangle
from outsample.models.volatility.model import CAW
from outsample.numerics.arrays import Array
from outsample.studies.anatolyev2023.design import LENGTHS, MODELS, windows
from outsample.studies.anatolyev2023.experiment import covariances

#: The upper tail probability beyond which the paper's residuals seem to follow a tangent.
_FAR_TAIL = 1e-14


def tangent_residuals(fit: CAWFit) -> Array:
    """The residuals, with the map from chi-squared to normal continued linearly in the far tail.

    This rule was tuned to the paper's kurtosis. ``fit.residuals()`` is the right transform.
    """
    n, v = fit.fitted.shape[-1], fit.degrees_of_freedom
    realized, expected = (
        np.linalg.cholesky(each).diagonal(axis1=1, axis2=2) for each in (fit.observed, fit.fitted)
    )
    squares, degrees = v * (realized / expected) ** 2, v - np.arange(n)
    knot, height = chi2.isf(_FAR_TAIL, degrees), norm.isf(_FAR_TAIL)
    tangent = height + (squares - knot) * chi2.pdf(knot, degrees) / norm.pdf(height)
    residuals, diagonal = fit.residuals(), np.equal(*triangle(n))
    residuals[:, diagonal] = np.where(squares > knot, tangent, residuals[:, diagonal])
    return residuals


def decompose(data: Data, assets: int, stopping: Stopping) -> dict[str, Any]:
    """The residuals as ``errors``, and with the ``tangent`` in their far tail."""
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
    axes = "model", "window", "day", "entry"
    return {
        "errors": np.array([[fit.residuals() for fit in row] for row in fits]),
        "tangent": np.array([[tangent_residuals(fit) for fit in row] for row in fits]),
        "converged": np.array([[fit.converged for fit in row] for row in fits]),
        "model": np.array(MODELS[: len(models)]),
        "axes": {"errors": axes, "tangent": axes, "converged": axes[:2]},
    }
