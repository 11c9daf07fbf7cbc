"""Series of covariance matrices: stacking them into rows, and checking them."""

import functools
import math
from collections.abc import Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from outsample.errors import InputError
from outsample.numerics.arrays import Array, as_periods

Order = Literal["columns", "rows"]
Indices = NDArray[np.intp]

# A correlation matrix with a smaller eigenvalue is singular as far as the likelihood can tell.
_SINGULAR = 1e-12


@functools.cache
def triangle(n: int, order: Order = "columns") -> tuple[Indices, Indices]:
    """The row and the column of each entry of a lower triangle, in stacking order."""
    if order == "columns":
        columns, rows = np.triu_indices(n)
    elif order == "rows":
        rows, columns = np.tril_indices(n)
    else:
        raise InputError(f"order must be 'columns' or 'rows', not {order!r}.")
    return rows, columns


def assets_in_triangle(size: int) -> int | None:
    """The ``n`` for which ``size`` is ``n (n + 1) / 2``, if there is one."""
    n = math.isqrt(2 * size)
    return n if n and n * (n + 1) == 2 * size else None


def stack(matrices: Array) -> Array:
    """The lower triangles of ``matrices``, column by column: (1,1), (2,1), ..., (n,n)."""
    return np.ascontiguousarray(matrices[(..., *triangle(matrices.shape[-1]))])


def unstack(rows: Array, order: Order = "columns") -> Array:
    """The symmetric matrices whose lower triangles are ``rows``."""
    n = assets_in_triangle(rows.shape[-1])
    if n is None:
        raise InputError(
            f"{rows.shape[-1]} columns cannot be a lower triangle, which has 1, 3, 6, 10, 15, ... "
            "entries for 1, 2, 3, 4, 5, ... assets. Leave out the columns that are not part of it."
        )
    i, j = triangle(n, order)
    position = np.empty((n, n), dtype=np.intp)
    position[i, j] = position[j, i] = np.arange(len(i))
    return np.take(rows, position, axis=-1)


def positive_definite(matrices: Array) -> NDArray[np.bool_]:
    """Whether each symmetric matrix is positive definite, whatever the units of its assets."""
    variances = np.diagonal(matrices, axis1=-2, axis2=-1)
    deviations = np.sqrt(np.where(variances > 0, variances, 1.0))
    correlations = matrices / deviations[..., :, None] / deviations[..., None, :]
    return np.linalg.eigvalsh(correlations)[..., 0] > _SINGULAR


def as_covariances(
    values: ArrayLike, *, order: Order = "columns", labels: Sequence[str] | None = None
) -> Array:
    """Return positive definite matrices of shape (periods, n, n), from those or stacked triangles.

    ``labels`` name the periods in messages; by default they are indices.
    """
    array = as_periods(values, "covariances")
    if array.size and array.ndim == 2:
        matrices = unstack(array, order)
    elif array.size and array.ndim == 3 and array.shape[1] == array.shape[2]:
        matrices = array
    else:
        raise InputError(
            "covariances must have shape (periods, n, n), or one stacked lower triangle a row, "
            f"not shape {array.shape}."
        )

    def name(failed: NDArray[np.bool_]) -> str:
        first = int(failed.argmax())
        return labels[first] if labels is not None else f"index {first}"

    transposes = matrices.transpose(0, 2, 1)
    sizes = np.abs(matrices).max(axis=(1, 2))
    asymmetric = np.abs(matrices - transposes).max(axis=(1, 2)) > 1e-6 * sizes
    if asymmetric.any():
        raise InputError(f"The matrix at {name(asymmetric)} is not symmetric. Correct it.")
    failed = ~positive_definite(matrices)
    if failed.any():
        other: Order = "rows" if order == "columns" else "columns"
        if array.ndim == 2 and positive_definite(unstack(array, other)).all():
            cure = (
                f"Every matrix would be if the lower triangles were stacked by {other}, not by "
                f"{order}: use order='{other}' (on the command line, --order {other})."
            )
        else:
            cure = (
                f"That is so for {failed.sum()} of the {len(failed)} matrices. Correct or remove "
                "them; a realised covariance needs at least as many returns as assets."
            )
        raise InputError(f"The matrix at {name(failed)} is not positive definite. {cure}")
    return (matrices + transposes) / 2


def as_returns(values: ArrayLike) -> Array:
    """Return finite returns of shape (periods, n); a single series is one asset."""
    returns = as_periods(values, "returns")
    if returns.ndim not in (1, 2) or not returns.size:
        raise InputError(
            f"returns must have a row a period and a column an asset, not shape {returns.shape}."
        )
    return returns.reshape(len(returns), -1)


def outer_products(returns: Array) -> Array:
    """``r_t r_t'`` for each row of ``returns``."""
    return returns[:, :, None] * returns[:, None, :]
