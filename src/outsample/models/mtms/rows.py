"""Observations labelled by task, as the neural model takes them."""

from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from outsample.errors import InputError
from outsample.models.mtms.network import CLASS_LOSSES, Tensor
from outsample.numerics.arrays import as_finite
from outsample.numerics.indexes import require_same_index

Label = str | int


class Rows(NamedTuple):
    """Inputs, targets and the position of each row's task among the model's tasks."""

    x: Tensor
    y: Tensor
    task: Tensor


def as_matrix(values: ArrayLike, name: str, columns: int | None = None) -> Tensor:
    """``values`` in single precision, a row for each observation; a vector is one column."""
    matrix = as_finite(values, name)
    if matrix.ndim == 1:
        matrix = matrix[:, None]
    if matrix.ndim != 2 or matrix.size == 0:
        raise InputError(f"{name} needs a row for each observation, but has shape {matrix.shape}.")
    if columns is not None and matrix.shape[1] != columns:
        raise InputError(f"{name} has {matrix.shape[1]} columns, but the model takes {columns}.")
    if max(matrix.max(), -matrix.min()) > np.finfo(np.float32).max:
        raise InputError(f"{name} is too large for single precision. Rescale it to a size near 1.")
    return matrix.astype(np.float32)


def as_labels(tasks: Any, rows: int) -> list[Label]:
    """A label for each of ``rows`` rows; one label stands for all of them."""
    if isinstance(tasks, str) or not isinstance(tasks, Iterable):
        tasks = [tasks] * rows
    labels = list(tasks.tolist() if hasattr(tasks, "tolist") else tasks)
    if len(labels) != rows:
        raise InputError(f"tasks has {len(labels)} labels for {rows} rows. Give one for each row.")
    for kind in set(map(type, labels)):
        if not issubclass(kind, str | Integral):
            raise InputError(f"Task labels must be text or whole numbers, not {kind.__name__}.")
    return [label if isinstance(label, str) else int(label) for label in labels]


def positions(labels: Sequence[Label], known: Sequence[Label]) -> Tensor:
    """The position of each of ``labels`` in ``known``."""
    lookup = {label: position for position, label in enumerate(known)}
    try:
        return np.array([lookup[label] for label in labels], np.int32)
    except KeyError as error:
        raise InputError(
            f"The model has no task {error.args[0]!r}. Include it in the training rows, or add it "
            "to a fitted model with adapt(x, y, tasks)."
        ) from None


def as_rows(
    x: ArrayLike,
    y: ArrayLike,
    tasks: Any,
    loss: str,
    *,
    columns: tuple[int | None, int | None] = (None, None),
    known: tuple[Label, ...] | None = None,
) -> tuple[Rows, tuple[Label, ...]]:
    """Check the observations; return them and their tasks, in order of appearance or ``known``."""
    require_same_index(x=x, y=y, tasks=tasks)
    inputs, targets = as_matrix(x, "x", columns[0]), as_matrix(y, "y", columns[1])
    if len(inputs) != len(targets):
        raise InputError(f"x has {len(inputs)} rows and y has {len(targets)}; they must agree.")
    if loss in CLASS_LOSSES and not (
        targets.shape[1] > 1 and targets.min() >= 0 and np.allclose(targets.sum(axis=1), 1, 0, 1e-4)
    ):
        raise InputError(
            f"With loss={loss!r}, y needs a column for each class and rows that add up to 1. "
            "For class numbers, pass np.eye(classes)[y]."
        )
    labels = as_labels(tasks, len(inputs))
    known = known or tuple(dict.fromkeys(labels))
    return Rows(inputs, targets, positions(labels, known)), known
