"""Tables 2.1, 2.2, 2.5 and 2.6: ranks and model confidence sets."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr

from outsample.reporting.claims import judge
from outsample.reporting.exhibit import Cell, Claim, Table
from outsample.studies.anatolyev2023.averages import (
    SHOWN_LENGTHS,
    SIZES,
    average,
    by_model,
    effect,
    mean_of,
    obstacle,
    size_of,
)
from outsample.studies.anatolyev2023.design import LENGTHS, MODELS
from outsample.studies.anatolyev2023.settings import ConfidenceSet

_MARGINS = (
    'The rows "all" include the windows of 2.5, 3.5 and 4.5 years. Only n=10 has the same assets '
    "as in the paper."
)


def _cells(
    runs: pd.DataFrame, column: str, noise: str | None = None, sizes: range = SIZES, **marks: Any
) -> list[Cell]:
    all_sizes, all_lengths = set(runs["n"]) == set(SIZES), set(runs["length"]) == set(LENGTHS)
    cells = []
    for model in MODELS:
        own = runs[runs["model"] == model]
        for length in (*SHOWN_LENGTHS, None):
            row = (model, f"{length // 2}y" if length else "all")
            for n in (*sizes, None):
                mean = average(own, column, n=n, length=length, noise=noise)
                heading = f"n={n}" if n else "all"
                if np.isnan(mean.value):
                    cells.append(Cell(row, heading, None, note="not run", **marks))
                    continue
                digits = 3 if n and not length else 2
                whole = bool(n or all_sizes) and bool(length or all_lengths)
                cells.append(mean.cell(row, heading, digits=digits, comparable=whole, **marks))
    return cells


def _table(runs: pd.DataFrame, cells: list[Cell], notes: list[str], claims: list[Claim]) -> Table:
    converged, on_paths = runs["converged"], runs[runs["model"] == MODELS[0]]
    convergence = (
        f"Fits that did not converge: {(~converged).sum():,} of the {len(converged):,} compared "
        f"here, and {on_paths['path_failures'].sum():,} of the {on_paths['path_fits'].sum():,} "
        "along the penalty paths."
    )
    return Table(cells, ("Model", "T"), size_of(runs), [_MARGINS, *notes, convergence], claims)


def _ranks(runs: pd.DataFrame, loss: str, claims: list[Claim]) -> Table:
    cells = _cells(runs, f"{loss}_rank", kind="loss")
    return _table(runs, cells, ["Tied models share their mean rank."], claims)


def _rejections(
    runs: pd.DataFrame, loss: str, settings: ConfidenceSet, claims: list[Claim]
) -> Table:
    pvalues, level = runs[f"{loss}_pvalue"], settings.level
    # The chance that a run would be rejected with other bootstrap draws.
    chance = ndtr((level - pvalues) / np.sqrt(level * (1 - level) / settings.replications))
    runs = runs.assign(rejected=(pvalues < level).astype(float), noise=chance * (1 - chance))
    plain = runs.assign(rejected=(runs[f"{loss}_plain_pvalue"] < level).astype(float))
    beside = [
        replace(cell, column=f"{cell.column}, plain")
        for cell in _cells(plain, "rejected", sizes=SIZES[-1:], kind="rate")
    ]
    notes = [
        f"Level {level:g}; the {settings.statistic} statistic; {settings.replications:,} "
        f"stationary bootstrap draws with blocks of mean length {settings.block_size}; the model "
        "furthest above the set's average is removed first.",
        "The paper states only the level. Blocks of 50 were tuned to its column n=10. Plain: the "
        "usual procedure, with blocks of ⌊√days⌋.",
    ]
    cells = _cells(runs, "rejected", "noise", kind="rate", fitted=True)
    return _table(runs, cells + beside, notes, claims)


def table1(runs: pd.DataFrame) -> Table:
    ranks = by_model(runs, "stein_rank")
    claims = [
        judge(
            f"By mean rank, dCAW forecasts better than {other}.",
            effect(f"Mean rank: {other} less dCAW", ranks, ranks[other] - ranks["dCAW"], "above"),
            where="Section 2.3.2, Table 2.1",
            obstacle=obstacle(runs),
        )
        for other in ("sCAW", "fCAW", "rCAW")
    ]
    return _ranks(runs, "stein", claims)


def table2(runs: pd.DataFrame, confidence_set: ConfidenceSet) -> Table:
    pvalues = by_model(runs, "stein_pvalue")
    plain = by_model(runs, "stein_plain_pvalue")["fCAW"] < confidence_set.level
    rejected = (pvalues["fCAW"] < confidence_set.level).astype(float)
    most_runs = judge(
        "fCAW falls outside the confidence set in most runs.",
        effect("Its rejection rate", pvalues, rejected, "above", 0.5, digits=3),
        where="Section 2.3.2, Table 2.2",
        obstacle=obstacle(runs),
        unrecovered="the settings of the authors' bootstrap",
        fitted=True,
        caveat="The block length was tuned to this table. With the usual procedure the rate is "
        f"{mean_of(pvalues, plain.astype(float)).value:.2f}.",
    )
    return _rejections(runs, "stein", confidence_set, [most_runs])


def table5(runs: pd.DataFrame) -> Table:
    return _ranks(runs, "frobenius", [])


def table6(runs: pd.DataFrame, confidence_set: ConfidenceSet) -> Table:
    return _rejections(runs, "frobenius", confidence_set, [])


def table_confidence_sets(variants: pd.DataFrame, confidence_set: ConfidenceSet) -> Table:
    cells = [
        Cell(
            (f"{level:g}", str(statistic), str(block)),
            (loss.capitalize(), model),
            float((runs.loc[runs["model"] == model, loss] < level).mean()),
        )
        for level in (confidence_set.level, 2 * confidence_set.level)
        for (statistic, block), runs in variants.groupby(["statistic", "block"], sort=False)
        for loss in ("stein", "frobenius")
        for model in MODELS
    ]
    count = len(variants[["length", "test_period"]].drop_duplicates())
    size = f"n={variants['n'].iloc[0]}, {count} windows, {confidence_set.replications:,} draws"
    note = "The usual procedure, which under the range statistic removes the worse of a pair."
    return Table(cells, ("Level", "Statistic", "Block"), size, [note])
