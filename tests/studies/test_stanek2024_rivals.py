"""MAML and Meta-SGD against derivatives taken by hand and by finite differences."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from outsample.models.mtms.network import Architecture, initial_base

pytest.importorskip("optax", reason="needs the 'neural' extra")

from outsample.studies.stanek2024 import sinusoid_rivals
from outsample.studies.stanek2024.maml import Tasks, adapted_errors, meta_train, with_step
from outsample.studies.stanek2024.sinusoid import draw_waves

pytestmark = pytest.mark.xdist_group("maml")

SHAPE = Architecture(hidden=(3,))
NAMES = ("weight0", "bias0", "weight1", "bias1")
BATCHES = Tasks(*np.random.default_rng(0).normal(size=(4, 3, 2, 5, 1)).astype("f4"))
START = with_step(initial_base(SHAPE, 1, 1, np.random.default_rng(1)), 0.3)


def flat(learner):
    return np.concatenate([part[name].ravel() for part in learner for name in NAMES], dtype=float)


def literal_errors(parameters, batch):
    """Backpropagate through a 1-3-1 network by hand, take the step, and score each task."""
    weights, steps, errors = parameters[:10], parameters[10:], []
    for x, y, query_x, query_y in zip(*(part[batch] for part in BATCHES), strict=True):
        w, b, v, c = np.split(weights, [3, 6, 9])
        hidden = np.maximum(x * w + b, 0)
        pull = 2 * (hidden @ v + c - y[:, 0]) / len(x)
        back = pull[:, None] * v * (hidden > 0)
        slope = np.concatenate([x[:, 0] @ back, back.sum(axis=0), pull @ hidden, [pull.sum()]])
        w, b, v, c = np.split(weights - steps * slope, [3, 6, 9])
        errors.append(np.mean((np.maximum(query_x * w + b, 0) @ v + c - query_y[:, 0]) ** 2))
    return np.array(errors)


@pytest.mark.parametrize("learns_steps", [False, True], ids=["MAML", "Meta-SGD"])
def test_training_is_adam_on_the_finite_differences_of_the_adapted_error(learns_steps):
    parameters, mean, square = flat(START), 0, 0
    for batch in range(3):
        shifts = 1e-6 * np.eye(20) * np.repeat([1, learns_steps], 10)
        up, down = (
            np.array([literal_errors(parameters + sign * shift, batch).mean() for shift in shifts])
            for sign in (1, -1)
        )
        slope = (up - down) / 2e-6
        mean, square = 0.9 * mean + 0.1 * slope, 0.999 * square + 0.001 * slope**2
        size = np.sqrt(square / (1 - 0.999 ** (batch + 1))) + 1e-8
        parameters = parameters - 0.05 * mean / (1 - 0.9 ** (batch + 1)) / size
    chunks = [Tasks(*(part[[batch]] for part in BATCHES)) for batch in range(3)]
    found = meta_train(SHAPE, START, chunks, 0.05, learns_steps=learns_steps)
    assert_allclose(flat(found), parameters, atol=1e-4)
    assert (flat(found)[10:] != flat(START)[10:]).any() == learns_steps
    errors = adapted_errors(SHAPE, found, Tasks(*(part[0] for part in BATCHES)))
    assert_allclose(errors, literal_errors(flat(found), 0), rtol=1e-4)


def test_a_task_keeps_its_own_points_and_five_are_taken_twice():
    support, query = draw_waves(6, (5, 10), np.random.default_rng(0))
    tasks = sinusoid_rivals._as_tasks(support, query, 2, 3)
    assert_array_equal(
        tasks.support_y[1, 1, :, 0], support[1][support[2] == 4].repeat(2).astype("f4")
    )
    assert_array_equal(tasks.query_x[1, 1, :, 0], query[0][query[2] == 4].astype("f4"))
