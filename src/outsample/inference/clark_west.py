"""The Clark-West test for forecasts from nested models."""

from dataclasses import replace

from numpy.typing import ArrayLike

from outsample.inference.diebold_mariano import DMResult, Inference, Variance, dm_test
from outsample.inference.differential import Differential, aligned


def cw_test(
    actual: ArrayLike,
    restricted: ArrayLike,
    unrestricted: ArrayLike,
    *,
    horizon: int = 1,
    variance: Variance = "bartlett",
    bandwidth: int | None = None,
    inference: Inference = "fixed",
    confidence: float = 0.95,
) -> DMResult:
    """Test whether a larger model improves on one nested in it (Clark and West 2007).

    If the extra parameters are zero, estimating them only adds noise, so the larger model has the
    larger squared error. The test removes that handicap: it is a one-sided :func:`dm_test` of

        (y − f₁)² − [(y − f₂)² − (f₁ − f₂)²] = 2 (y − f₁)(f₂ − f₁),

    with the same options. ``variance="hln"`` at horizon 1 gives the ordinary t ratio.

    Args:
        actual: The values forecast, y.
        restricted: The smaller model's forecasts (not losses), f₁.
        unrestricted: The larger model's forecasts, f₂.

    >>> import numpy as np
    >>> signal, noise = np.random.default_rng(0).normal(size=(2, 100))
    >>> cw_test(signal + noise, np.zeros(100), signal).rejects(0.05)
    True
    """
    y, small, large = aligned(actual=actual, restricted=restricted, unrestricted=unrestricted)
    identical = Differential.between(y - small, y - large).is_zero
    result = dm_test(
        0 * y if identical else 2 * (y - small) * (large - small),
        horizon=horizon,
        variance=variance,
        bandwidth=bandwidth,
        inference=inference,
        alternative="greater",
        confidence=confidence,
    )
    return replace(
        result,
        name="Clark-West test",
        null="the larger model's extra parameters are zero",
        alternative="with its parameters known, the larger model has the smaller squared error",
    )
