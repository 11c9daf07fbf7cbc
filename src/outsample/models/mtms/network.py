"""The base network, the meta module and the losses.

The functions take NumPy and JAX arrays alike: JAX differentiates them in training, and NumPy
evaluates them afterwards, so that a prediction compiles nothing.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from numbers import Integral, Real
from typing import Any

import numpy as np

from outsample.errors import InputError
from outsample.numerics.arrays import as_count

Tensor = Any  # an array of NumPy or of JAX
Weights = dict[str, Tensor]

ACTIVATIONS: dict[str, Callable[[Any, Tensor], Tensor]] = {
    "relu": lambda xp, z: xp.where(z > 0, z, 0),
    "leaky_relu": lambda xp, z: xp.where(z > 0, z, 0.01 * z),
    "tanh": lambda xp, z: xp.tanh(z),
    "softplus": lambda xp, z: xp.logaddexp(z, 0),
}
CLASS_LOSSES = ("rps", "cross_entropy")
LOSSES = ("squared", "absolute", *CLASS_LOSSES)


@dataclass(frozen=True, kw_only=True)
class Architecture:
    """The shape of an MtMs model; :class:`~outsample.models.mtms.MtMs` describes the fields."""

    hidden: tuple[int, ...] = (40, 40)
    activation: str = "relu"
    loss: str = "squared"
    dropout: float = 0.0
    mesa_size: int = 2
    meta_hidden: tuple[int, ...] = ()
    adapted_layers: tuple[int, ...] | None = None

    def __post_init__(self) -> None:
        for name in ("hidden", "meta_hidden"):
            sizes = _as_tuple(getattr(self, name), name)
            object.__setattr__(self, name, tuple(as_count(size, name) for size in sizes))
        object.__setattr__(self, "mesa_size", as_count(self.mesa_size, "mesa_size"))
        for name, choices in (("activation", tuple(ACTIVATIONS)), ("loss", LOSSES)):
            if getattr(self, name) not in choices:
                raise InputError(
                    f"{name} must be one of {', '.join(choices)}, not {getattr(self, name)!r}."
                )
        if not isinstance(self.dropout, Real) or not 0 <= self.dropout < 1:
            raise InputError(f"dropout must be at least 0 and below 1, not {self.dropout!r}.")
        object.__setattr__(self, "dropout", float(self.dropout))
        if self.adapted_layers is not None:
            layers = _as_tuple(self.adapted_layers, "adapted_layers")
            known = range(-self.depth, self.depth)
            if not layers or not all(isinstance(i, Integral) and i in known for i in layers):
                raise InputError(
                    f"adapted_layers must list layers from 0 to {self.depth - 1} (or -1 for the "
                    f"last), not {self.adapted_layers!r}."
                )
            layers = tuple(sorted({int(layer) % self.depth for layer in layers}))
            object.__setattr__(self, "adapted_layers", layers)

    @property
    def depth(self) -> int:
        """The number of layers of the base network, the output layer included."""
        return len(self.hidden) + 1

    @property
    def adapted(self) -> tuple[int, ...]:
        """The layers whose weights and biases depend on the task."""
        return self.adapted_layers or tuple(range(self.depth))


def _as_tuple(values: object, name: str) -> tuple[Any, ...]:
    if not isinstance(values, Iterable):
        raise InputError(f"{name} must be a tuple, such as ({values!r},), not {values!r}.")
    return tuple(values)


def _uniform(rng: np.random.Generator, bound: float, *shape: int) -> Tensor:
    return rng.uniform(-bound, bound, shape).astype(np.float32)


def _dense_layers(prefix: str, sizes: Sequence[int], rng: np.random.Generator) -> Weights:
    weights = {}
    for layer, (inputs, outputs) in enumerate(pairwise(sizes)):
        weights[f"{prefix}weight{layer}"] = _uniform(rng, inputs**-0.5, inputs, outputs)
        weights[f"{prefix}bias{layer}"] = _uniform(rng, inputs**-0.5, outputs)
    return weights


def initial_base(
    architecture: Architecture, inputs: int, outputs: int, rng: np.random.Generator
) -> Weights:
    """A base network with weights and biases uniform within 1 / sqrt(a layer's inputs)."""
    return _dense_layers("", (inputs, *architecture.hidden, outputs), rng)


def with_meta_module(
    architecture: Architecture, base: Weights, tasks: int, rng: np.random.Generator
) -> Weights:
    """Add loadings uniform on [-1, 1] and mesa parameters at 0, which leave ``base`` as it is."""
    sizes = (architecture.mesa_size, *architecture.meta_hidden)
    weights = base | _dense_layers("meta_", sizes, rng)
    for layer in architecture.adapted:
        inputs, outputs = base[f"weight{layer}"].shape
        weights[f"weight_loading{layer}"] = _uniform(rng, 1, inputs, sizes[-1], outputs)
        weights[f"bias_loading{layer}"] = _uniform(rng, 1, sizes[-1], outputs)
    return weights | {"mesa": np.zeros((tasks, architecture.mesa_size), np.float32)}


def task_codes(architecture: Architecture, weights: Weights, mesa: Tensor) -> Tensor:
    """The input of the meta module's last layer: h(mesa) - h(0), for its hidden layers h."""
    xp = mesa.__array_namespace__()
    code, origin = mesa, xp.zeros(architecture.mesa_size, dtype=mesa.dtype)
    activate = ACTIVATIONS[architecture.activation]
    for layer in range(len(architecture.meta_hidden)):
        weight, bias = weights[f"meta_weight{layer}"], weights[f"meta_bias{layer}"]
        code, origin = activate(xp, code @ weight + bias), activate(xp, origin @ weight + bias)
    return code - origin


def forward(
    architecture: Architecture,
    weights: Weights,
    x: Tensor,
    codes: Tensor | None = None,
    masks: Sequence[Tensor] = (),
) -> Tensor:
    """The network's output for each row of ``x``, before any softmax.

    An adapted layer has the weights W + sum_k code_k L_k. They are never formed: the row is
    multiplied by W and by each L_k, so the rows of a batch may belong to any tasks. Without
    ``codes`` this is the pooled network. ``masks`` multiply the hidden layers, for dropout.
    """
    xp = x.__array_namespace__()
    for layer in range(architecture.depth):
        z = x @ weights[f"weight{layer}"] + weights[f"bias{layer}"]
        if codes is not None and layer in architecture.adapted:
            loading = weights[f"weight_loading{layer}"]
            shifts = (x @ loading.reshape(len(loading), -1)).reshape(len(x), *loading.shape[1:])
            z = z + (codes[:, :, None] * (shifts + weights[f"bias_loading{layer}"])).sum(axis=1)
        if layer < len(architecture.hidden):
            x = ACTIVATIONS[architecture.activation](xp, z)
            x = x * masks[layer] if masks else x
    return z


def _log_softmax(output: Tensor) -> Tensor:
    xp = output.__array_namespace__()
    shifted = output - output.max(axis=1, keepdims=True)
    return shifted - xp.log(xp.exp(shifted).sum(axis=1, keepdims=True))


def prediction(loss: str, output: Tensor) -> Tensor:
    """Class probabilities under a loss for classes, and otherwise ``output`` itself."""
    xp = output.__array_namespace__()
    return xp.exp(_log_softmax(output)) if loss in CLASS_LOSSES else output


def row_losses(loss: str, output: Tensor, y: Tensor) -> Tensor:
    """Each row's loss. All but the cross-entropy are means over the outputs."""
    if loss == "cross_entropy":
        return -(y * _log_softmax(output)).sum(axis=1)
    errors = prediction(loss, output) - y
    if loss == "rps":
        errors = errors @ np.triu(np.ones((y.shape[1], y.shape[1]), np.float32))  # cumulates
    return (abs(errors) if loss == "absolute" else errors**2).mean(axis=1)
