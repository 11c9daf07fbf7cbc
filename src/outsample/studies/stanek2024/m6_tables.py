"""Table 3.3, the features, and the scores of the twelve rounds."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from outsample.datasets.m6 import ROUNDS
from outsample.reporting.claims import judge
from outsample.reporting.exhibit import Cell, Claim, Effect, Table
from outsample.studies.stanek2024.m6_scores import PROBABILITIES
from outsample.studies.stanek2024.settings import M6

MODELS = {
    "submitted": "Submitted",
    "mtms": "Our MtMs",
    "pooled": "Our pooled network",
    "uniform": "Uniform",
}
_EXTRA_ASSETS = "the author's 900 extra assets"


def schedule(every: int) -> str:
    """How often our model was trained, in words."""
    named = {1: "anew for every round", ROUNDS: "once for all rounds"}
    return named.get(every, f"anew every {every} rounds")


def size(scores: pd.DataFrame, m6: M6) -> str:
    """What our model was trained on, in words."""
    assets = scores["training_assets"].max()
    return (
        f"trained {schedule(m6.network.retrain_every)}, on {assets:,.0f} assets from "
        f"{m6.blocks.first_day.year}, and on {m6.blocks.grids} of the 4 grids of blocks (the "
        "thesis trains for every round, on 1,000 assets)"
    )


def table3(blocks: dict[str, Any]) -> Table:
    """The features, read from the table that the network is trained on."""
    features = pd.DataFrame(
        blocks["features"], columns=["source", "name", "transformation", "column"]
    ).assign(missing=100 * blocks["missing"])
    features = features.sort_values("source", ascending=False, kind="stable")
    cells = []
    for (source, name), inputs in features.groupby(["source", "name"], sort=False):
        calls = inputs["column"].str.extract(r"\((.*)\)|(lag \d+)").bfill(axis=1)[0].dropna()
        arguments = ", ".join(dict.fromkeys(calls)).replace(", lag", ",").replace(", n=", ", ")
        row = f"{name}({arguments})" if arguments else name
        cells += [
            Cell(row, "Source", source),
            Cell(row, "Transformation", inputs["transformation"].iloc[0] or "none"),
            Cell(row, "Inputs", len(inputs), digits=0),
            Cell(row, "Missing (%)", inputs["missing"].mean(), digits=1),
        ]
    cells += [
        Cell("All", "Inputs", blocks["x"].shape[1], digits=0, kind="count", data=()),
        Cell("All", "Missing (%)", features["missing"].mean(), digits=1),
    ]
    note = (
        "Norm.: divided by the close, except the %B of BBands. diff(1): the daily change. TTR "
        "names the definition, with its default windows unless given. Missing values take the "
        "feature's median; assets with closes alone lack all features of range and volume."
    )
    rows = f"{len(blocks['x']):,} blocks of {len(set(blocks['symbol'].tolist())):,} assets"
    return Table(cells, ("Feature",), rows, notes=(note,))


def _pooled_rounds(scores: pd.DataFrame) -> list[int]:
    """The rounds in which MtMs forecasts what the pooled network does, for every asset."""
    mtms, pooled = (
        scores[scores["model"] == model].set_index(["round", "symbol"])[PROBABILITIES]
        for model in ("mtms", "pooled")
    )
    largest = (mtms - pooled).abs().max(axis="columns").groupby("round").max()
    return list(largest.index[largest < 1e-6])


def _by_round(scores: pd.DataFrame) -> pd.DataFrame:
    rps = scores.pivot_table(index="round", columns="model", values="rps")
    return rps.reindex(columns=list(MODELS))


def _obstacle(m6: M6) -> str:
    whole = m6.blocks.grids == 4 and m6.blocks.first_day.year == 2000
    return "" if whole else "a part of the training blocks"


def beats_uniform(scores: pd.DataFrame, m6: M6) -> Claim:
    """That the author's submissions, and our training of their model, beat the benchmark."""
    rps = _by_round(scores)
    uniform, means = float(np.round(rps["uniform"].mean(), 5)), rps.mean()
    gains = uniform - means
    submitted, ours = (
        Effect(f"M6: RPS of {name}", float(means[model]), "below", uniform, digits=5)
        for model, name in (("submitted", "the submitted forecasts"), ("mtms", "our MtMs"))
    )
    return judge(
        "In the M6 competition, MtMs beats the uniform forecast.",
        submitted,
        replace(ours, published_as=submitted.name).with_error(rps["mtms"].sem()),
        where="Abstract; section 3.6.4",
        evidence="The interval is from the spread over the rounds, which includes training's.",
        key="M6",
        headline=True,
        caveat=f"Our MtMs gains {gains['mtms']:.4f} on it, and the pooled network alone "
        f"{gains['pooled']:.4f}. In {len(_pooled_rounds(scores))} of the {ROUNDS} rounds the two "
        "are the same.",
        obstacle=_obstacle(m6),
        unrecovered=_EXTRA_ASSETS if submitted.verdict == "holds" else "",
    )


def table_m6(scores: pd.DataFrame, m6: M6) -> Table:
    """The RPS of each round, with its mean and the standard error over the rounds."""
    rps = _by_round(scores)
    gains = rps.rsub(rps["uniform"], axis=0)
    rows = {str(number): values for number, values in rps.iterrows()}
    rows |= {"Mean": rps.mean(), "Gain on uniform": gains.mean(), "Standard error": gains.sem()}
    cells = [
        Cell(
            row,
            title,
            float(values[model]),
            digits=5,
            kind="loss",
            bracketed=row == "Standard error",
        )
        for row, values in rows.items()
        for model, title in MODELS.items()
    ]
    same = _pooled_rounds(scores)
    surplus = gains["pooled"] - (gains["mtms"] - gains["pooled"])
    name = "Gain of pooling less the further gain of MtMs"
    claims = [
        beats_uniform(scores, m6),
        judge(
            "Pooled training gives most of the gain, and the assets' own parameters less.",
            Effect(name, surplus.mean(), "above", 0, digits=5).with_error(surplus.sem()),
            where="Section 3.6.4, footnote 14",
            obstacle=_obstacle(m6),
            unrecovered=_EXTRA_ASSETS,
        ),
    ]
    notes = ["The standard error is that of the mean gain, from its variation over the rounds."]
    if same:
        notes.append(
            f"Our MtMs is the pooled network in {'rounds' if len(same) > 1 else 'round'} "
            f"{', '.join(map(str, same))}: no epoch of the second stage did better on the "
            "held-out blocks, so every θ stayed at 0."
        )
    if rps["submitted"].notna().all():
        gap = rps["mtms"] - rps["submitted"]
        notes.append(
            f"Our MtMs less the submissions: {gap.mean():+.5f}, with standard error "
            f"{gap.sem():.5f}. Submitted is the author's entry, scored here on the official prices."
        )
    return Table(cells, ("Round",), size(scores, m6), notes, claims)
