"""The neural MtMs model against a literal hypernetwork, and on problems with known answers."""

import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import softmax

from outsample import FitError, InputError, MtMs
from outsample.models.mtms import LinearMtMsFit, MtMsFit, Schedule, network
from outsample.models.mtms.network import Architecture
from outsample.models.mtms.schedule import Trained, train, with_restarts

pytest.importorskip("optax", reason="needs the 'neural' extra")

from outsample.models.mtms import training

pytestmark = pytest.mark.xdist_group("mtms")

ACTIVATIONS = {
    "relu": lambda z: np.maximum(z, 0),
    "leaky_relu": lambda z: np.maximum(z, z / 100),
    "tanh": np.tanh,
    "softplus": lambda z: np.log(1 + np.exp(z)),
}


def literal_output(architecture, weights, x, theta):
    """Generate one task's weights, then run the base network on one row."""
    activate = ACTIVATIONS[architecture.activation]

    def hidden_layers(code):
        for i in range(len(architecture.meta_hidden)):
            code = activate(code @ weights[f"meta_weight{i}"] + weights[f"meta_bias{i}"])
        return code

    code = hidden_layers(theta) - hidden_layers(0 * theta)
    for i in range(architecture.depth):
        weight, bias = weights[f"weight{i}"], weights[f"bias{i}"]
        if i in architecture.adapted:
            weight = weight + np.einsum("k,ikj->ij", code, weights[f"weight_loading{i}"])
            bias = bias + code @ weights[f"bias_loading{i}"]
        x = (activate(x) if i else x) @ weight + bias
    return x


@pytest.mark.parametrize(
    "architecture",
    [
        Architecture(hidden=()),
        Architecture(hidden=(5, 4), activation="leaky_relu", adapted_layers=(-1,), mesa_size=1),
        Architecture(hidden=(5, 4), activation="tanh", adapted_layers=(0, 2), meta_hidden=(6,)),
        Architecture(hidden=(5,), activation="softplus", meta_hidden=(4, 3)),
        Architecture(hidden=(5,), meta_hidden=(4,)),
    ],
)
def test_forward_pass_equals_a_literal_hypernetwork(architecture):
    rng = np.random.default_rng(0)
    base = network.initial_base(architecture, 3, 2, rng)
    weights = network.with_meta_module(architecture, base, 7, rng)
    x, mesa = rng.normal(size=(7, 3)), rng.normal(size=(7, architecture.mesa_size))

    def output(mesa):
        codes = network.task_codes(architecture, weights, mesa)
        return network.forward(architecture, weights, x, codes)

    expected = [literal_output(architecture, weights, *row) for row in zip(x, mesa, strict=True)]
    assert_allclose(output(mesa), expected)
    assert_allclose(output(weights["mesa"]), network.forward(architecture, base, x), atol=1e-6)


def test_losses_follow_their_formulas():
    output, y = np.random.default_rng(0).normal(size=(4, 5)), np.eye(5)[[0, 3, 4, 1]]
    p = softmax(output, axis=1)
    for loss, expected in {
        "squared": ((output - y) ** 2).mean(axis=1),
        "absolute": np.abs(output - y).mean(axis=1),
        "rps": ((p.cumsum(axis=1) - y.cumsum(axis=1)) ** 2).mean(axis=1),
        "cross_entropy": -np.log(p[y == 1]),
    }.items():
        assert_allclose(network.row_losses(loss, output, y), expected)


def test_each_rate_restarts_from_the_best_and_stops_when_patience_ends():
    starts = []

    def epochs(parameters, rate):
        starts.append((parameters, rate))
        yield from {1.0: [8, 9, 5, 6, np.nan, 0], 0.5: [7, 4, 3, 3.5, 2, 1.5, 0]}[rate]

    trained = train(10, Schedule(batch_size=1, rates=(1, 0.5), epochs=6, patience=2), epochs, float)
    assert starts == [(10, 1.0), (5, 0.5)]
    assert trained.parameters == 1.5
    assert_array_equal(trained.losses, [10, 8, 9, 5, 6, np.nan, 7, 4, 3, 3.5, 2, 1.5])


def test_the_starting_point_can_win():
    assert train(1, Schedule(batch_size=1), lambda *_: iter([3, 2]), float).parameters == 1


def restarted(*attempts, most=2):
    """The attempt that is kept, the restarts, and the patience of each attempt."""
    patiences = []

    def attempt(schedule):
        patiences.append(schedule.patience)
        return Trained(len(patiences), attempts[len(patiences) - 1])

    best, restarts = with_restarts(attempt, Schedule(batch_size=1, epochs=4, patience=1), most)
    return best.parameters, restarts, patiences


def test_a_training_that_gave_up_early_is_restarted_and_replaced_if_that_helps():
    assert restarted((1, 0.4, 1)) == restarted((1, 1, 1, 1, 0.999)) == (1, 0, [1])
    assert restarted((1, 1.1), most=0) == (1, 0, [1])
    assert restarted((1, 0.99, 1), (1, np.nan, np.nan), (1, 0.5)) == (3, 2, [1, 2, 4])
    assert restarted((1, 0.8, 0.9), (1, 0.1)) == (2, 1, [1, 2])  # it had only rested
    assert restarted((1, 0.8), (1, 0.79), (1, 0.9)) == (1, 2, [1, 2, 4])  # it was at the minimum
    with pytest.warns(RuntimeWarning, match="In 3 attempts"):
        assert restarted((1, 1), (1, 0.99, 1), (1, 1)) == (1, 2, [1, 2, 4])


def test_batches_hold_every_row_once_and_keep_tasks_whole():
    rng, task = np.random.default_rng(0), np.repeat(np.arange(7), [1, 5, 2, 9, 3, 3, 4])
    by_task = training.task_batches([np.flatnonzero(task == m) for m in range(7)], 3, rng)
    for batches in (by_task, training.row_batches(len(task), 4, rng)):
        assert sorted(batches[batches >= 0]) == list(range(len(task)))
    assert [len(set(task[line[line >= 0]])) for line in by_task] == [3, 3, 1]


SLOPES = np.linspace(-2, 2, 30)
LINES = MtMs(
    hidden=(),
    mesa_size=1,
    pretraining=Schedule(batch_size=64, rates=(0.05,), epochs=5),
    training=Schedule(batch_size=7, rates=(0.05, 0.005)),
)


def lines(seed):
    """Unequal numbers of points on the lines y = 1 + slope x, shuffled."""
    rng = np.random.default_rng(seed)
    task = rng.permutation(np.repeat(np.arange(30), 4 + np.arange(30) % 5))
    x = rng.normal(size=len(task))
    return x, 1 + SLOPES[task] * x, np.char.add("line ", task.astype(str))


@pytest.fixture(scope="module")
def fit():
    return LINES.fit(*lines(0), validation=lines(1))


def test_it_recovers_a_family_of_lines(fit):
    x, y, tasks = lines(2)
    assert_allclose(fit.predict(x, tasks), y, atol=0.02)
    slopes = SLOPES[[int(task.split()[1]) for task in fit.tasks]]
    assert abs(np.corrcoef(fit.mesa[:, 0], slopes)[0, 1]) > 0.9999
    assert_allclose(fit.predict_at(x, fit.mesa[4]), fit.predict(x, fit.tasks[4]), atol=1e-6)


def test_both_stages_keep_their_best_epoch_on_the_validation_rows(fit):
    x, y, tasks = lines(1)
    pooled = ((fit.predict_pooled(x) - y) ** 2).mean()
    assert pooled == pytest.approx(min(fit.pretraining_losses))
    assert pooled == pytest.approx(fit.training_losses[0])
    assert ((fit.predict(x, tasks) - y) ** 2).mean() == pytest.approx(
        min(fit.training_losses), abs=1e-8
    )


def test_the_seed_decides_the_fit(fit):
    assert_array_equal(LINES.fit(*lines(0), validation=lines(1)).mesa, fit.mesa)
    assert not np.allclose(LINES.fit(*lines(0), validation=lines(1), seed=1).mesa, fit.mesa)


def test_a_stalled_fit_is_restarted_and_a_sound_one_left_alone(fit, monkeypatch, tmp_path):
    plain = replace(LINES, restarts=0).fit(*lines(0), validation=lines(1))
    assert_array_equal(plain.mesa, fit.mesa)
    sound, calls = network.with_meta_module, []

    def dead_at_first(*arguments):  # with loadings and θ at 0, neither has a gradient
        calls.append(sound(*arguments))
        return {n: w * ("loading" not in n or len(calls) > 1) for n, w in calls[-1].items()}

    monkeypatch.setattr(network, "with_meta_module", dead_at_first)
    model = replace(LINES, pretraining=replace(LINES.pretraining, epochs=99))
    again = model.fit(*lines(0), validation=lines(1))
    assert (fit.restarts, again.restarts) == (0, 1) and min(again.training_losses) < 1e-3
    again.save(tmp_path / "model.npz")
    assert MtMsFit.load(tmp_path / "model.npz").restarts == 1


def test_a_model_saved_before_there_were_restarts_opens(tmp_path):
    header = {"format": "MtMsFit", "version": 1, "architecture": {"hidden": [], "mesa_size": 1}}
    header |= {"tasks": ["a"], "pretraining_losses": [2.0], "training_losses": [1.0]}
    matrices = {"weight0": [[2]], "bias0": [1], "pooled_weight0": [[1]], "pooled_bias0": [0]}
    matrices |= {"weight_loading0": [[[1]]], "bias_loading0": [[0]], "mesa": [[3]]}
    arrays = {name: np.array(values, "f4") for name, values in matrices.items()}
    np.savez(tmp_path / "model.npz", header=json.dumps(header), **arrays)
    old = MtMsFit.load(tmp_path / "model.npz")
    assert (old.predict([2], "a").item(), old.restarts) == (11, 0)


def test_an_epoch_is_adam_on_the_mean_loss_without_the_padding():
    x, y, tasks = np.array([1.0, 2, 3]), np.array([1.0, -2, 0.5]), [0, 0, 0]
    none, one = (Schedule(batch_size=2, rates=(0.01,), epochs=epochs) for epochs in (0, 1))
    start = replace(LINES, pretraining=None, training=none).fit(x, y, tasks).pooled_weights
    rows = training.Rows(x[:, None].astype("f4"), y[:, None].astype("f4"), np.zeros(3, "i4"))
    shape, rng = Architecture(hidden=()), np.random.default_rng
    found = training.descend(shape, start, rows, rows, one, rng(0))

    line, mean, square = np.array([start["weight0"].item(), start["bias0"].item()]), 0, 0
    design = np.column_stack([x, np.ones(3)])
    for step, batch in enumerate(np.split(rng(0).permutation(3), [2]), 1):
        slope = 2 * (design[batch] @ line - y[batch]) @ design[batch] / len(batch)
        mean, square = 0.9 * mean + 0.1 * slope, 0.999 * square + 0.001 * slope**2
        line = line - 0.01 * mean / (1 - 0.9**step) / np.sqrt(square / (1 - 0.999**step))
    assert found.losses[1] == pytest.approx(((design @ line - y) ** 2).mean(), rel=1e-5)


def test_adaptation_is_adadelta_on_each_task_alone(fit):
    x, y = np.array([1.0, -2, 0.5]), np.array([2.5, -2, 0.7])
    adapted = fit.adapt(x, y, ["up", "up", "down"], steps=20)
    for row, points in ((-2, slice(2)), (-1, slice(2, None))):
        origin = fit.predict_at(x[points], [0])
        direction = fit.predict_at(x[points], [1]) - origin
        theta = slopes = moves = 0
        for _ in range(20):
            slope = 2 * ((origin + theta * direction - y[points]) * direction).mean()
            slopes = 0.9 * slopes + 0.1 * slope**2
            move = slope * np.sqrt((moves + 1e-6) / (slopes + 1e-6))
            theta, moves = theta - move, 0.9 * moves + 0.1 * move**2
        assert adapted.mesa[row, 0] == pytest.approx(theta, rel=1e-3)


def test_one_point_identifies_a_new_line_and_leaves_the_others(fit):
    adapted = fit.adapt([1.0, 1.0, 1.0], [2.5, 2.5, 0.0], ["new", "new", "line 0"], steps=2000)
    assert adapted.tasks == (*fit.tasks, "new")
    assert_allclose(adapted.predict([-1, -1], ["new", "line 0"]), [-0.5, 2], atol=0.05)
    assert_array_equal(adapted.predict([3], "line 1"), fit.predict([3], "line 1"))


def test_classes_with_dropout_and_a_deep_meta_module():
    rng = np.random.default_rng(0)
    truth = np.array([[0.7, 0.2, 0.1], [0.1, 0.2, 0.7]] * 3)
    tasks = np.repeat(np.arange(6), 300)
    x, y = rng.normal(size=(len(tasks), 2)), rng.multinomial(1, truth[tasks])
    schedule = Schedule(batch_size=200, rates=(0.02,), epochs=150, patience=50)
    options = {"hidden": (4,), "meta_hidden": (3,), "activation": "tanh", "adapted_layers": (-1,)}
    model = MtMs(loss="rps", dropout=0.3, pretraining=schedule, training=schedule, **options)
    found = model.fit(x, y, tasks).predict(x, tasks)
    assert_allclose(found.sum(axis=1), 1)
    assert_allclose(found.reshape(6, -1, 3).mean(axis=1), truth, atol=0.08)


def test_dropout_drops_its_share_and_keeps_the_mean():
    architecture = Architecture(hidden=(30, 10), dropout=0.2)
    masks = training._dropout_masks(architecture, training.jax.random.key(0), 500)
    assert [mask.shape for mask in masks] == [(500, 30), (500, 10)]
    assert (np.hstack(masks) == 0).mean() == pytest.approx(0.2, abs=0.01)
    assert np.hstack(masks).mean() == pytest.approx(1, abs=0.02)


def test_a_saved_model_predicts_without_jax(fit, tmp_path):
    fit.save(tmp_path / "model.npz")
    script = """
import sys
sys.modules["jax"] = sys.modules["optax"] = None
from outsample.models.mtms import MtMsFit
fit = MtMsFit.load("model.npz")
print([fit.predict([2], "line 3").item(), fit.predict_pooled([2]).item()])
"""
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path)
    assert json.loads(printed) == [fit.predict([2], "line 3")[0], fit.predict_pooled([2])[0]]


def test_files_that_are_no_such_model_are_refused(fit, tmp_path):
    path = tmp_path / "model.npz"
    with pytest.raises(InputError, match="Cannot read"):
        MtMsFit.load(path)
    fit.save(path)
    with pytest.raises(InputError, match="holds 'MtMsFit' in format 1"):
        LinearMtMsFit.load(path)
    with pytest.raises(InputError, match="Cannot write"):
        fit.save(path / "inside a file")
    whole, arrays = path.read_bytes(), dict(np.load(path))
    np.savez(tmp_path / "pickled.npz", **arrays | {"mesa": np.array([{}])})
    np.save(tmp_path / "array.npy", np.ones(3))
    others = [(tmp_path / name).read_bytes() for name in ("pickled.npz", "array.npy")]
    for content in (b"", b"x,y\n1,2\n", whole[:-100], *others):
        path.write_bytes(content)
        with pytest.raises(InputError, match="damaged"):
            MtMsFit.load(path)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda fit: MtMs(hidden=8), r"tuple, such as \(8,\)"),
        (lambda fit: MtMs(activation="gelu"), "one of relu"),
        (lambda fit: MtMs(dropout=1), "below 1"),
        (lambda fit: MtMs(adapted_layers=(3,)), "from 0 to 2"),
        (lambda fit: MtMs(restarts=-1), "restarts"),
        (lambda fit: MtMs(training=None), "Schedule"),
        (lambda fit: Schedule(batch_size=1, rates=(0,)), "positive"),
        (lambda fit: LINES.fit([1, 2], [1], 0), "2 rows and y has 1"),
        (lambda fit: LINES.fit([1, np.nan], [1, 2], 0), "nan at index 1"),
        (lambda fit: LINES.fit([1, 1e40], [1, 2], 0), "single precision"),
        (lambda fit: LINES.fit([1, 2], [1, 2], [0]), "1 labels for 2 rows"),
        (lambda fit: LINES.fit([1, 2], [1, 2], [0.5, 1]), "text or whole numbers"),
        (lambda fit: LINES.fit([1], [1], 0, validation=([1], [1], 1)), "validation: .* no task 1"),
        (lambda fit: MtMs(loss="rps").fit([1, 2], [0, 1], 0), "np.eye"),
        (lambda fit: fit.predict([1], "unseen"), "adapt"),
        (lambda fit: fit.predict([[1, 2]], "line 0"), "2 columns, but the model takes 1"),
        (lambda fit: fit.predict_at([1], [0, 0]), "2 values, but the model takes 1"),
        (lambda fit: fit.adapt([1], [1], "new", rate=0), "positive"),
    ],
)
def test_bad_input_names_its_cause(fit, call, message):
    with pytest.raises(InputError, match=message):
        call(fit)


def test_overflow_is_a_fit_error():
    with pytest.raises(FitError, match="Rescale"):
        LINES.fit([1, 2], [1e30, 1e30], 0)
