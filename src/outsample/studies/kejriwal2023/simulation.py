"""The Monte Carlo experiments: forecast risk T·E(forecast - conditional mean)² near a unit root.

A shard holds the sums of its losses and of their cross-products, by length, c, horizon and
method. All values of c share their shocks, which smooths the curves.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from outsample.errors import InputError
from outsample.models.averaging.submodels import FittedSet, ModelSet
from outsample.models.averaging.weights import choose_weights, method_forecasts, weighted
from outsample.numerics.arrays import Array
from outsample.seeding import generator
from outsample.studies.kejriwal2023.settings import Asymptotic, Simulation, Sweep
from outsample.studies.settings import Draws

#: Each method's loss, by replication and horizon.
Losses = dict[str, Array]

_BATCH = 8  # windows whose moments fit in the processor's cache together
_UNKNOWN_ORDER = ("ar", "mpa", "cpa", "apa", "mga", "cga", "aga")
_KNOWN_ORDER = {
    "ar": "unrestricted",
    "ms": "mallows selection",
    "cvhs": "cv selection",
    "mga": "mallows averaging",
    "cga": "cv averaging",
}


def draw_paths(shocks: Array, c: float, lags: int, theta: float, horizon: int) -> Array:
    """Equation (1) from zeros, with α_j = -(-θ)^j; then ``horizon`` conditional means."""
    count, length = shocks.shape
    short_run = -((-theta) ** np.arange(lags, 0, -1.0))
    pull = (1 - short_run.sum()) * c / length
    changes = np.zeros((lags + length + horizon, count))
    changes[lags : lags + length] = shocks.T
    level = np.zeros(count)
    for t in range(lags, len(changes)):
        changes[t] += pull * level + short_run @ changes[t - lags : t]
        level += changes[t]
    return np.ascontiguousarray(changes[lags:].cumsum(axis=0).T)


def require_room(length: int, models: ModelSet, rows: int, horizon: int) -> None:
    if length < (needed := models.presample + rows + horizon):
        raise InputError(
            f"With {models.max_lags} lags, mₕ = {rows} and horizon {horizon}, a simulated series "
            f"needs {needed} values, not {length}. Raise the length, or lower one of the others."
        )


def forecasts_by_start(fits: FittedSet, horizons: Sequence[int], starts: Sequence[int]) -> Losses:
    """APE selection and averaging for each mₕ of ``starts``, from one set of errors."""
    require_room(fits.length, fits.models, starts[-1], horizons[-1])
    kept = np.array(starts) - starts[0]
    sums = []
    for errors in fits.errors(fits.models.presample + starts[0], horizons, gap=fits.length):
        # Summed from the end, so that wild early errors do not swamp the later starts.
        products = (errors[:, :, None] * errors[:, None])[..., ::-1].cumsum(axis=-1)[..., ::-1]
        sums.append(np.moveaxis(products[..., kept], -1, 0))
    forms, forecasts = np.stack(sums, axis=2), fits.forecasts(horizons)
    by_rule = {
        "selection": weighted(choose_weights(forms, "selection"), forecasts),
        "averaging": weighted(choose_weights(forms, "general"), forecasts),
    }
    return {
        f"ape {rule} from {start}": values[i]
        for rule, values in by_rule.items()
        for i, start in enumerate(starts)
    }


def _losses(forecasts: Mapping[str, Array], means: Array, length: int) -> Losses:
    return {name: length * (values - means) ** 2 for name, values in forecasts.items()}


def known_order_losses(
    y: Array, means: Array, models: ModelSet, horizons: Sequence[int], starts: Sequence[int]
) -> Losses:
    """Of selection and averaging between the two ``models``; APE's for each mₕ of ``starts``."""
    pair = FittedSet(y, models)
    forecasts = forecasts_by_start(pair, horizons, starts)
    rest = method_forecasts(pair, tuple(_KNOWN_ORDER), horizons, models.presample + starts[0])
    return _losses(
        forecasts | dict(zip(_KNOWN_ORDER.values(), rest, strict=True)), means, pair.length
    )


def _finite_losses(
    y: Array, means: Array, lags: int, horizons: Sequence[int], settings: Simulation
) -> Losses:
    every = FittedSet(y, ModelSet(max_lags=settings.max_lags))
    require_room(every.length, every.models, settings.start_rows, horizons[-1])
    first_origin = every.models.presample + settings.start_rows
    unknown = method_forecasts(every, _UNKNOWN_ORDER, horizons, first_origin)
    starts = sorted({settings.start_rows, *settings.other_start_rows})
    known = known_order_losses(y, means, ModelSet(min_lags=lags, max_lags=lags), horizons, starts)
    return known | _losses(dict(zip(_UNKNOWN_ORDER, unknown, strict=True)), means, every.length)


def _asymptotic_losses(
    y: Array, means: Array, c: float, horizons: Sequence[int], start_rows: int
) -> Losses:
    length = y.shape[1]
    level = FittedSet(y, ModelSet(max_lags=0, trend=False))
    # Without lags, the conditional mean h steps after any value is that value times α^h.
    in_sample = [
        ((level.in_sample(h)[..., 1] - (1 + c / length) ** h * y[:, :-h]) ** 2).sum(axis=1)
        for h in horizons
    ]
    trending = FittedSet(y, ModelSet(max_lags=0))
    require_room(length, trending.models, start_rows, horizons[-1])
    restricted, unrestricted = np.moveaxis(trending.forecasts(horizons), -1, 0) - means
    averaged = method_forecasts(trending, ["aga"], horizons, 1 + start_rows)[0] - means
    return {
        "in-sample without trend": np.stack(in_sample, axis=1),
        "unrestricted without trend": length * (level.forecasts(horizons)[..., 1] - means) ** 2,
        "restricted": length * restricted**2,
        "unrestricted": length * unrestricted**2,
        "product": length * restricted * unrestricted,
        "ape averaging": length * averaged**2,
    }


def accumulate(
    losses: Callable[[Array, Array, float], Losses],
    shocks: Mapping[int, Array],
    grid: Sweep,
    lags: int,
    theta: float,
    batch: int = _BATCH,
) -> dict[str, Any]:
    """Run ``losses(y, conditional means, c)`` over the grid, for the shocks of each length."""
    sums, products = [], []
    for length, drawn in shocks.items():
        for c in grid.persistence:
            paths = draw_paths(drawn, c, lags, theta, grid.horizons[-1])
            y, means = paths[:, :length], paths[:, np.array(grid.horizons) + length - 1]
            parts = [
                losses(y[i : i + batch], means[i : i + batch], c) for i in range(0, len(y), batch)
            ]
            table = np.concatenate([np.stack(list(part.values()), axis=-1) for part in parts])
            sums.append(table.sum(axis=0))
            products.append(table.transpose(1, 2, 0) @ table.transpose(1, 0, 2))
    shape = (len(shocks), len(grid.persistence), *sums[0].shape)
    axes = ("lengths", "persistence", "horizons", "methods")
    return {
        "lags": np.array(lags),
        "lengths": np.array(list(shocks)),
        "persistence": np.array(grid.persistence),
        "horizons": np.array(grid.horizons),
        "methods": np.array(list(parts[0])),
        "replications": np.array(len(y)),
        "sums": np.reshape(sums, shape),
        "products": np.reshape(products, (*shape, -1)),
        "other_methods": np.array(list(parts[0])),
        "axes": {"sums": axes, "products": (*axes, "other_methods")},
    }


def simulate_asymptotic(
    settings: Asymptotic, grid: Sweep, draws: Draws, shard: int, seed: int
) -> dict[str, Any]:
    """One shard of Figures 1 and 2: long series without lags."""
    count = draws.in_shard(shard)
    rng = generator(seed, "kejriwal2023", "asymptotic", shard)
    shocks = {settings.length: rng.standard_normal((count, settings.length))}

    def losses(y: Array, means: Array, c: float) -> Losses:
        return _asymptotic_losses(y, means, c, grid.horizons, settings.start_rows)

    return accumulate(losses, shocks, grid, 0, 0.0, 2 * _BATCH)


def simulate(
    settings: Simulation, grid: Sweep, draws: Draws, lags: int, shard: int, seed: int
) -> dict[str, Any]:
    """One shard of Figures 3 to 8, A1 and A2, for one true lag order."""
    count = draws.in_shard(shard)
    shocks = {
        length: generator(seed, "kejriwal2023", lags, length, shard).normal(size=(count, length))
        for length in settings.lengths
    }

    def losses(y: Array, means: Array, c: float) -> Losses:
        return _finite_losses(y, means, lags, grid.horizons, settings)

    return accumulate(losses, shocks, grid, lags, settings.theta)
