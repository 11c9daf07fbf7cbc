"""Turns the stored daily losses into a table of runs: ranks and model confidence sets."""

import itertools
import math
from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from outsample.inference.confidence_set import model_confidence_set
from outsample.numerics.arrays import Array
from outsample.seeding import generator
from outsample.studies.anatolyev2023.confidence_set import authors_pvalues
from outsample.studies.anatolyev2023.design import MODELS, RUN
from outsample.studies.anatolyev2023.settings import ConfidenceSet

LOSSES = ("stein", "frobenius")
#: The choices that the paper leaves open: the statistic and the mean block length.
STATISTICS: tuple[Literal["range", "max"], ...] = ("range", "max")
BLOCK_SIZES = (1, 11, 25, 50)


def _pvalues(
    shard: dict[str, Array], loss: str, settings: ConfidenceSet, seed: int
) -> list[list[float]]:
    """The library's p-value of each model in each window of a shard."""
    return [
        list(
            model_confidence_set(
                losses.T,
                statistic=settings.statistic,
                block_size=min(settings.block_size, losses.shape[1]),
                reps=settings.replications,
                seed=generator(seed, "anatolyev2023", loss, *run),
            ).pvalues.values()
        )
        for losses, *run in zip(shard[loss], *(shard[name] for name in RUN), strict=True)
    ]


def _authors_pvalues(
    shard: dict[str, Array], loss: str, settings: ConfidenceSet, seed: int
) -> list[Array]:
    return [
        authors_pvalues(losses, settings, generator(seed, "anatolyev2023", loss, *run))
        for losses, *run in zip(shard[loss], *(shard[name] for name in RUN), strict=True)
    ]


def _by_model(shard: dict[str, Array]) -> pd.DataFrame:
    runs = pd.DataFrame({name: np.repeat(shard[name], len(MODELS)) for name in RUN})
    return runs.assign(model=np.tile(MODELS, len(shard["n"])))


def mean_losses(shard: dict[str, Array]) -> pd.DataFrame:
    """Each model's mean losses and ranks in each window, and the least that a penalty allows."""
    runs = _by_model(shard)
    for position, loss in enumerate(shard["loss"]):
        means = shard[loss].mean(axis=2)
        runs[loss] = means.ravel()
        runs[f"{loss}_rank"] = pd.DataFrame(means).rank(axis="columns").to_numpy().ravel()
        for kind in ("diagonal", "off_diagonal"):
            best = shard[f"{kind}_path"][:, :, position].min(axis=1)
            runs[f"best_{kind}_{loss}"] = np.repeat(best, len(MODELS))
    return runs


def _score_shard(shard: dict[str, Array], settings: ConfidenceSet, seed: int) -> pd.DataFrame:
    runs = mean_losses(shard)
    for name in ("in_sample_stein", "in_sample_frobenius", "loglikelihood", "converged"):
        runs[name] = shard[name].ravel()
    for loss in LOSSES:
        runs[f"{loss}_pvalue"] = np.ravel(_authors_pvalues(shard, loss, settings, seed))
        plain = replace(settings, block_size=math.isqrt(shard[loss].shape[2]))
        runs[f"{loss}_plain_pvalue"] = np.ravel(_pvalues(shard, loss, plain, seed))
    by_window = {
        "first_day": shard["dates"][:, 0].astype("datetime64[s]"),
        "last_day": shard["dates"][:, -1].astype("datetime64[s]"),
        "diagonal_choice": shard["chosen"][:, 0] + 1,
        "off_diagonal_choice": shard["chosen"][:, 1] + 1,
        "path_fits": np.full(len(shard["n"]), shard["path_converged"].shape[1]),
        "path_failures": (~shard["path_converged"].astype(bool)).sum(axis=1),
    }
    return runs.assign(**{name: np.repeat(each, len(MODELS)) for name, each in by_window.items()})


def vary_confidence_sets(
    shard: dict[str, Array], settings: ConfidenceSet, seed: int
) -> pd.DataFrame:
    """The p-values of one asset set under each statistic and block size."""
    frames = []
    for statistic, block_size in itertools.product(STATISTICS, BLOCK_SIZES):
        variant = replace(settings, statistic=statistic, block_size=block_size)
        pvalues = {loss: np.ravel(_pvalues(shard, loss, variant, seed)) for loss in LOSSES}
        frames.append(_by_model(shard).assign(statistic=statistic, block=block_size, **pvalues))
    return pd.concat(frames, ignore_index=True)


def score(shards: list[dict[str, Array]], settings: ConfidenceSet, seed: int) -> pd.DataFrame:
    """A row for each model in each run. Tied models share their mean rank.

    A ``plain_pvalue`` is that of the usual confidence set, with blocks of ⌊√days⌋.
    """
    return pd.concat([_score_shard(shard, settings, seed) for shard in shards], ignore_index=True)
