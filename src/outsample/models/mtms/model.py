"""The neural MtMs model: fitting, prediction, adaptation to new tasks, and storage."""

import importlib
from dataclasses import asdict, dataclass, field, fields, replace
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from outsample.errors import FitError, InputError, MissingExtraError
from outsample.models.mtms import network, storage
from outsample.models.mtms.network import Architecture, Tensor, Weights
from outsample.models.mtms.rows import Label, as_labels, as_matrix, as_rows, positions
from outsample.models.mtms.schedule import Schedule, Trained, with_restarts
from outsample.numerics.arrays import Array, as_count, as_finite
from outsample.seeding import generator


def _require_jax() -> None:
    try:
        for module in ("jax", "optax"):
            importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError("MtMs", "neural") from error


@dataclass(frozen=True, kw_only=True)
class MtMs(Architecture):
    """A network f whose weights are generated from a few parameters of each task.

    It minimises the mean of loss(y, f(x; g(θ_m; ω))) over the rows of all tasks m, jointly in the
    shared *meta* parameters ω and the tasks' own *mesa* parameters θ_m (Staněk 2024, eq. 3.10).
    Stage 1 trains f on the pooled rows. Stage 2 starts from that network, with every θ_m at 0,
    and trains everything.

    Args:
        hidden: Widths of the hidden layers of f; ``()`` makes f linear.
        activation: ``relu``, ``leaky_relu``, ``tanh`` or ``softplus``, in both f and g.
        loss: ``squared`` or ``absolute``; or, for classes, ``rps`` (ordered) or ``cross_entropy``.
        dropout: The share of hidden units dropped in stage 1. Stage 2 drops none.
        mesa_size: The length of θ.
        meta_hidden: Widths of the hidden layers of g; ``()`` makes g affine.
        adapted_layers: The layers of f that θ reaches, such as ``(-1,)``; all by default.
        pretraining: The schedule of stage 1, in batches of rows; ``None`` skips the stage.
        training: The schedule of stage 2, in batches of tasks.
        restarts: How often stage 2 may start again if it stalls, each time with new loadings and
            twice the patience. A restart is kept if it is clearly better.

    Example:
        >>> tasks = np.repeat(np.arange(50), 20)
        >>> x = np.random.default_rng(0).uniform(-1, 1, 1000)
        >>> fit = MtMs(hidden=(8,), mesa_size=1).fit(x, x * tasks / 50, tasks, seed=1)
        >>> fit.predict([0.5, 1.0], 49).shape
        (2,)
    """

    pretraining: Schedule | None = field(default=Schedule(batch_size=100))
    training: Schedule = field(default=Schedule(batch_size=10))
    restarts: int = 2

    def __post_init__(self) -> None:
        _require_jax()
        super().__post_init__()
        as_count(self.restarts, "restarts", minimum=0)
        if not isinstance(self.training, Schedule) or not isinstance(
            self.pretraining, Schedule | None
        ):
            raise InputError("Give training and pretraining as, say, Schedule(batch_size=10).")

    def fit(
        self,
        x: ArrayLike,
        y: ArrayLike,
        tasks: ArrayLike,
        *,
        validation: tuple[ArrayLike, ArrayLike, ArrayLike] | None = None,
        seed: int | np.random.Generator = 0,
    ) -> "MtMsFit":
        """Train on rows of inputs ``x``, targets ``y`` and task labels ``tasks``.

        ``validation`` is a further ``(x, y, tasks)`` of the same tasks. Its loss decides when to
        stop and which epoch to keep; without it the training loss does.
        """
        from outsample.models.mtms.training import descend

        rows, labels = as_rows(x, y, tasks, self.loss)
        columns = rows.x.shape[1], rows.y.shape[1]
        monitored = rows
        if validation is not None:
            if not isinstance(validation, tuple | list) or len(validation) != 3:
                raise InputError("validation must be a tuple (x, y, tasks).")
            try:
                monitored, _ = as_rows(*validation, self.loss, columns=columns, known=labels)
            except InputError as error:
                raise InputError(f"In validation: {error}") from None
        if not isinstance(seed, np.random.Generator):
            seed = generator(as_count(seed, "seed", minimum=0), "mtms")

        shape = Architecture(**{f.name: getattr(self, f.name) for f in fields(Architecture)})
        pretraining = self.pretraining or Schedule(batch_size=1, epochs=0)
        start = network.initial_base(shape, *columns, seed)
        pooled = descend(shape, start, rows, monitored, pretraining, seed)

        def second_stage(schedule: Schedule) -> Trained[Weights]:
            start = network.with_meta_module(shape, pooled.parameters, len(labels), seed)
            return descend(shape, start, rows, monitored, schedule, seed)

        joint, restarts = with_restarts(second_stage, self.training, self.restarts)
        return MtMsFit(
            architecture=shape,
            tasks=labels,
            weights=joint.parameters,
            pooled_weights=pooled.parameters,
            pretraining_losses=pooled.losses,
            training_losses=joint.losses,
            restarts=restarts,
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class MtMsFit:
    """A trained :class:`MtMs`. Only :meth:`adapt` needs JAX.

    Predictions have a row for each row of ``x``, and are a vector if the model has one output.
    The two lists of losses hold the monitored loss at a stage's start and after each epoch.
    ``restarts`` counts how often stage 2 began again; its losses are those of the attempt kept.
    """

    architecture: Architecture
    tasks: tuple[Label, ...] = field(repr=False)
    weights: Weights = field(repr=False)
    pooled_weights: Weights = field(repr=False)
    pretraining_losses: tuple[float, ...] = field(repr=False)
    training_losses: tuple[float, ...] = field(repr=False)
    restarts: int = field(default=0, repr=False)

    @property
    def mesa(self) -> Array:
        """The mesa parameters θ, a row for each of ``tasks``."""
        return self.weights["mesa"].astype(np.float64)

    @property
    def _columns(self) -> tuple[int, int]:
        return len(self.weights["weight0"]), len(self.weights[f"bias{self.architecture.depth - 1}"])

    def predict(self, x: ArrayLike, tasks: ArrayLike) -> Array:
        """Predict for known tasks: a label for each row of ``x``, or one for all rows."""
        inputs = as_matrix(x, "x", self._columns[0])
        mesa = self.weights["mesa"][positions(as_labels(tasks, len(inputs)), self.tasks)]
        return self._predict(self.weights, inputs, mesa)

    def predict_at(self, x: ArrayLike, mesa: ArrayLike) -> Array:
        """Predict for any one vector of mesa parameters, to see what each of them does."""
        vector, size = as_finite(mesa, "mesa").reshape(1, -1), self.architecture.mesa_size
        if vector.size != size:
            raise InputError(f"mesa has {vector.size} values, but the model takes {size}.")
        return self._predict(self.weights, as_matrix(x, "x", self._columns[0]), vector)

    def predict_pooled(self, x: ArrayLike) -> Array:
        """Predict with the network of stage 1, which knows nothing of tasks."""
        return self._predict(self.pooled_weights, as_matrix(x, "x", self._columns[0]), None)

    def _predict(self, weights: Weights, x: Tensor, mesa: Tensor | None) -> Array:
        codes = None if mesa is None else network.task_codes(self.architecture, weights, mesa)
        output = network.forward(self.architecture, weights, x, codes).astype(np.float64)
        output = network.prediction(self.architecture.loss, output)
        return output[:, 0] if output.shape[1] == 1 else output

    def adapt(
        self, x: ArrayLike, y: ArrayLike, tasks: ArrayLike, *, steps: int = 99, rate: float = 1.0
    ) -> "MtMsFit":
        """Return a model that also knows these tasks, with only their θ estimated (eq. 3.11).

        Each θ starts at 0 and takes ``steps`` of Adadelta. A task known already is re-estimated.
        """
        _require_jax()
        from outsample.models.mtms.training import adapted_mesa

        if not isinstance(rate, Real) or not rate > 0:
            raise InputError(f"rate must be a positive number, not {rate!r}.")
        rows, labels = as_rows(x, y, tasks, self.architecture.loss, columns=self._columns)
        start = self.weights | {"mesa": np.zeros((len(labels), self.mesa.shape[1]), np.float32)}
        found = adapted_mesa(self.architecture, start, rows, as_count(steps, "steps"), float(rate))
        if not np.isfinite(found).all():
            raise FitError("Adaptation overflowed. Scale the new tasks like the training tasks.")
        mesa = dict(zip(self.tasks, self.weights["mesa"], strict=True))
        mesa.update(zip(labels, np.asarray(found), strict=True))
        weights = self.weights | {"mesa": np.stack(list(mesa.values()))}
        return replace(self, tasks=tuple(mesa), weights=weights)

    def save(self, path: str | Path) -> None:
        """Write the model to an npz file."""
        description = {
            "architecture": asdict(self.architecture),
            "tasks": self.tasks,
            "pretraining_losses": self.pretraining_losses,
            "training_losses": self.training_losses,
            "restarts": self.restarts,
        }
        pooled = {f"pooled_{name}": array for name, array in self.pooled_weights.items()}
        storage.save(path, "MtMsFit", description, self.weights | pooled)

    @classmethod
    def load(cls, path: str | Path) -> "MtMsFit":
        """Read a model written by :meth:`save`."""

        def build(description: dict[str, Any], arrays: Weights) -> "MtMsFit":
            architecture = Architecture(**description["architecture"])
            layers = range(architecture.depth)
            base = [f"{part}{layer}" for layer in layers for part in ("weight", "bias")]
            return cls(
                architecture=architecture,
                tasks=tuple(description["tasks"]),
                pooled_weights={name: arrays.pop(f"pooled_{name}") for name in base},
                weights=arrays,
                pretraining_losses=tuple(description["pretraining_losses"]),
                training_losses=tuple(description["training_losses"]),
                restarts=description.get("restarts", 0),
            )

        return storage.load(path, "MtMsFit", build)
