"""Quintile forecasts for the twelve rounds of M6, each from what was known at its start."""

from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from outsample.datasets.m6 import BOUNDARIES, ROUNDS
from outsample.models.mtms.model import MtMs, MtMsFit
from outsample.models.mtms.schedule import Schedule
from outsample.seeding import generator
from outsample.studies.stanek2024.m6_features import BLOCK_DAYS, TRAINING_END
from outsample.studies.stanek2024.m6_scores import forecast_rows
from outsample.studies.stanek2024.settings import Network

#: The layers that θ reaches; None for all.
Layers = tuple[int, ...] | None


def _monday(round_number: int) -> np.datetime64:
    return BOUNDARIES[round_number - 1] + 3


def _observed_before(blocks: dict[str, Any], day: np.datetime64) -> Any:
    return (blocks["monday"] + BLOCK_DAYS <= day) & ~np.isnan(blocks["y"][:, 0])


def _train(
    blocks: dict[str, Any], settings: Network, round_number: int, seed: int, layers: Layers
) -> MtMsFit:
    training = _observed_before(blocks, TRAINING_END)
    stopping = _observed_before(blocks, _monday(round_number)) & (blocks["monday"] >= TRAINING_END)
    return MtMs(
        hidden=settings.hidden,
        activation="leaky_relu",
        loss="rps",
        dropout=settings.dropout,
        mesa_size=settings.mesa_size,
        adapted_layers=layers,
        pretraining=Schedule(**asdict(settings.pretraining)),
        training=Schedule(**asdict(settings.training)),
        restarts=0,
    ).fit(
        blocks["x"][training],
        blocks["y"][training],
        blocks["symbol"][training],
        validation=(blocks["x"][stopping], blocks["y"][stopping], blocks["symbol"][stopping]),
        seed=generator(seed, "stanek2024", "m6", round_number),
    )


def forecast_round(blocks: dict[str, Any], fit: MtMsFit, round_number: int) -> pd.DataFrame:
    """The forecasts of the pooled network and of MtMs for the M6 assets.

    An asset whose price stood still throughout the last block is expected to go on so. It gets
    the frequencies with which a return of 0 has fallen into each quintile.
    """
    rows = blocks["in_m6"] & (blocks["monday"] == _monday(round_number))
    past = blocks["in_m6"] & _observed_before(blocks, _monday(round_number))
    x, symbols = blocks["x"][rows], blocks["symbol"][rows]
    frames = []
    for model, forecasts in (("pooled", fit.predict_pooled(x)), ("mtms", fit.predict(x, symbols))):
        forecasts[blocks["halted"][rows]] = blocks["y_if_flat"][past].mean(axis=0)
        frames.append(forecast_rows(model, round_number, symbols, forecasts))
    return pd.concat(frames, ignore_index=True)


def forecast(
    blocks: dict[str, Any],
    settings: Network,
    rounds_per_shard: int,
    shard: int,
    seed: int,
    layers: Layers = (-1,),
) -> pd.DataFrame:
    """Forecast one shard of the rounds, retraining at every ``retrain_every``-th round."""
    fits: dict[int, MtMsFit] = {}
    frames = []
    for round_number in range(1, ROUNDS + 1)[shard * rounds_per_shard :][:rounds_per_shard]:
        trained_at = round_number - (round_number - 1) % settings.retrain_every
        if trained_at not in fits:
            fits[trained_at] = _train(blocks, settings, trained_at, seed, layers)
        frames.append(forecast_round(blocks, fits[trained_at], round_number))
    assets = len(np.unique(blocks["symbol"]))
    return pd.concat(frames, ignore_index=True).assign(training_assets=assets)
