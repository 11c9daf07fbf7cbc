"""MAML (Finn, Abbeel and Levine 2017) and Meta-SGD (Li, Zhou, Chen and Li 2017), in JAX.

Both learn starting weights from which one gradient step on a task's few points fits that task.
MAML fixes the step size; Meta-SGD learns one for each weight. Training differentiates through
the step, second derivatives included.
"""

from collections.abc import Iterable
from functools import partial
from typing import Any, NamedTuple

import jax
import numpy as np
import optax

from outsample.models.mtms.network import Architecture, Tensor, Weights, forward


class Learner(NamedTuple):
    """The starting weights, and the step size of each."""

    weights: Weights
    steps: Weights


class Tasks(NamedTuple):
    """The points to adapt to, and those to be scored on, with the axes task, point and 1."""

    support_x: Tensor
    support_y: Tensor
    query_x: Tensor
    query_y: Tensor


def with_step(weights: Weights, step: float) -> Learner:
    """A learner whose step sizes are all the same."""
    return Learner(weights, {name: np.full_like(each, step) for name, each in weights.items()})


@partial(jax.jit, static_argnums=0)
def adapted_errors(architecture: Architecture, learner: Learner, tasks: Tasks) -> Tensor:
    """Each task's mean squared error on its query points, after one step on its support points."""

    def error(weights: Weights, x: Tensor, y: Tensor) -> Tensor:
        return ((forward(architecture, weights, x) - y) ** 2).mean()

    def after_step(task: Tasks) -> Tensor:
        slopes = jax.grad(error)(learner.weights, task.support_x, task.support_y)
        adapted = jax.tree.map(lambda w, step, slope: w - step * slope, *learner, slopes)
        return error(adapted, task.query_x, task.query_y)

    return jax.vmap(after_step)(tasks)


@partial(jax.jit, static_argnums=0)
def _updates(
    architecture: Architecture, carry: Any, batches: Tasks, rate: float, learns_steps: bool
) -> Any:
    def update(carry: Any, tasks: Tasks) -> tuple[Any, None]:
        learner, state = carry
        slopes = jax.grad(lambda one: adapted_errors(architecture, one, tasks).mean())(learner)
        # Adam leaves alone what has no gradient, so both methods share one compiled loop.
        slopes = slopes._replace(steps=jax.tree.map(lambda s: learns_steps * s, slopes.steps))
        moves, state = optax.adam(rate).update(slopes, state)
        return (optax.apply_updates(learner, moves), state), None

    return jax.lax.scan(update, carry, batches)[0]


def meta_train(
    architecture: Architecture,
    start: Learner,
    chunks: Iterable[Tasks],
    rate: float,
    *,
    learns_steps: bool,
) -> Learner:
    """Take a step of Adam on each batch of tasks. A chunk has batches along its first axis."""
    shapes = jax.eval_shape(optax.adam(rate).init, start)  # Adam starts from zeros
    carry = start, jax.tree.map(lambda leaf: np.zeros(leaf.shape, leaf.dtype), shapes)
    for batches in chunks:
        carry = jax.device_get(_updates(architecture, carry, batches, rate, learns_steps))
    return carry[0]
