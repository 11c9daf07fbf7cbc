"""Gradient descent for the neural model: the only module that imports JAX.

An epoch is one compiled scan over a table of row numbers, a line for each minibatch. The table
has the same shape in every epoch, so each stage compiles once.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import optax

from outsample.models.mtms.network import (
    Architecture,
    Tensor,
    Weights,
    forward,
    row_losses,
    task_codes,
)
from outsample.models.mtms.rows import Rows
from outsample.models.mtms.schedule import Schedule, Trained, train

PADDING = -1  # fills the lines of the minibatch table; such rows get no weight


def _losses(
    architecture: Architecture, weights: Weights, rows: Rows, masks: tuple[Tensor, ...] = ()
) -> Tensor:
    codes = None
    if "mesa" in weights:
        codes = task_codes(architecture, weights, weights["mesa"])[rows.task]
    output = forward(architecture, weights, rows.x, codes, masks)
    return row_losses(architecture.loss, output, rows.y)


def _dropout_masks(architecture: Architecture, key: Tensor, rows: int) -> tuple[Tensor, ...]:
    keep = 1 - architecture.dropout
    kept = jax.random.bernoulli(key, keep, (rows, sum(architecture.hidden)))
    return tuple(jnp.split(kept / keep, np.cumsum(architecture.hidden)[:-1], axis=1))


@partial(jax.jit, static_argnums=0)
def _epoch(
    architecture: Architecture,
    weights: Weights,
    state: Any,
    rows: Rows,
    batches: Tensor,
    rate: float,
    seeds: Tensor,
) -> tuple[Weights, Any]:
    def batch_loss(weights: Weights, batch: Tensor, seed: Tensor) -> Tensor:
        masks: tuple[Tensor, ...] = ()
        if architecture.dropout and "mesa" not in weights:
            masks = _dropout_masks(architecture, jax.random.key(seed, impl="rbg"), len(batch))
        losses = _losses(architecture, weights, Rows(*(part[batch] for part in rows)), masks)
        return losses.mean(where=batch != PADDING)

    def step(carry: tuple[Weights, Any], line: tuple[Tensor, Tensor]) -> tuple[Any, None]:
        weights, state = carry
        updates, state = optax.adam(rate).update(jax.grad(batch_loss)(weights, *line), state)
        return (optax.apply_updates(weights, updates), state), None

    return jax.lax.scan(step, (weights, state), (batches, seeds))[0]


def row_batches(rows: int, size: int, rng: np.random.Generator) -> Tensor:
    """All row numbers in random order, ``size`` to a line."""
    size = min(size, rows)
    order = np.pad(rng.permutation(rows), (0, -rows % size), constant_values=PADDING)
    return order.reshape(-1, size).astype(np.int32)


def task_batches(groups: list[Tensor], size: int, rng: np.random.Generator) -> Tensor:
    """All row numbers; a line holds every row of ``size`` tasks, drawn without replacement."""
    order, starts = rng.permutation(len(groups)), range(0, len(groups), size)
    width = sum(sorted(map(len, groups))[-size:])
    batches = np.full((len(starts), width), PADDING, np.int32)
    for line, start in zip(batches, starts, strict=True):
        members = np.concatenate([groups[task] for task in order[start : start + size]])
        line[: len(members)] = members
    return batches


def descend(
    architecture: Architecture,
    start: Weights,
    rows: Rows,
    monitored: Rows,
    schedule: Schedule,
    rng: np.random.Generator,
) -> Trained[Weights]:
    """Train a pooled network on batches of rows, or an MtMs network on batches of tasks."""
    draw_batches: Callable[[], Tensor]
    if "mesa" in start:
        groups = np.split(np.argsort(rows.task, stable=True), np.bincount(rows.task).cumsum()[:-1])
        draw_batches = partial(task_batches, groups, schedule.batch_size, rng)
    else:
        draw_batches = partial(row_batches, len(rows.x), schedule.batch_size, rng)
    on_device = jax.device_put(rows)

    def epochs(weights: Weights, rate: float) -> Iterator[Weights]:
        shapes = jax.eval_shape(optax.adam(rate).init, weights)  # Adam starts from zeros
        state = jax.tree.map(lambda leaf: np.zeros(leaf.shape, leaf.dtype), shapes)
        while True:
            batches = draw_batches()
            seeds = rng.integers(2**31, size=len(batches), dtype=np.int32)
            weights, state = jax.device_get(
                _epoch(architecture, weights, state, on_device, batches, rate, seeds)
            )
            yield weights

    def monitor(weights: Weights) -> float:
        with np.errstate(over="ignore", invalid="ignore"):
            return float(_losses(architecture, weights, monitored).mean(dtype=np.float64))

    return train(start, schedule, epochs, monitor)


@partial(jax.jit, static_argnums=0)
def adapted_mesa(
    architecture: Architecture, weights: Weights, rows: Rows, steps: int, rate: float
) -> Tensor:
    """Move ``weights["mesa"]`` alone, by full-batch Adadelta on each task's mean loss.

    Adadelta works entry by entry, so minimising the sum over tasks treats each as if alone.
    """
    optimiser = optax.adadelta(rate, rho=0.9, eps=1e-6)
    sizes = jnp.bincount(rows.task, length=len(weights["mesa"]))[rows.task]

    def loss(mesa: Tensor) -> Tensor:
        return (_losses(architecture, weights | {"mesa": mesa}, rows) / sizes).sum()

    def step(_: int, carry: tuple[Tensor, Any]) -> tuple[Tensor, Any]:
        mesa, state = carry
        updates, state = optimiser.update(jax.grad(loss)(mesa), state, mesa)
        return mesa + updates, state

    return jax.lax.fori_loop(0, steps, step, (weights["mesa"], optimiser.init(weights["mesa"])))[0]
