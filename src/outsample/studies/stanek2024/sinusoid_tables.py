"""Table 3.1, and every replication behind it."""

from typing import Any

import numpy as np

from outsample.arrays import Array
from outsample.reporting.exhibit import Cell, Claim, Table
from outsample.studies.stanek2024.settings import Sinusoid

Runs = dict[str, Any]

QUOTED = (
    "MAML (Finn et al. 2017)",
    "LayerLR (Park and Oliva 2019)",
    "Meta-SGD (Li et al. 2017)",
    "MC1 (Park and Oliva 2019)",
    "MC2 (Park and Oliva 2019)",
    "MH (Zhao et al. 2020)",
)
STALLED = 0.1  # a training that leaves more than this share of the pooled network's error


def median_run(runs: Runs) -> int:
    """The replication with the median error on new waves; of two, the worse."""
    return int(np.argsort(runs["new"].mean(axis=1))[len(runs["new"]) // 2])


def size(settings: Sinusoid) -> str:
    """What was run, in words."""
    return (
        f"{settings.training_tasks:,} training waves and {settings.test_tasks:,} new ones, in each "
        f"of {settings.replications} replication{'s' * (settings.replications > 1)} (the thesis "
        "has 1,000 and 600, once)"
    )


def _median_cell(column: tuple[str, str], values: Array, run: int, within: float) -> Cell:
    """The error of one run is the robust spread of all, or its error ``within`` if larger."""
    spread = max(1.4826 * float(np.median(np.abs(values - np.median(values)))), within)
    of_median = spread * min(1, np.sqrt(np.pi / 2 / len(values)))
    return Cell("MtMs", column, float(values[run]), std_error=of_median, paper_std_error=spread)


def _our_cells(runs: Runs, heading: str) -> list[Cell]:
    errors, run = runs["new"], median_run(runs)
    standard_errors = errors.std(axis=1, ddof=1) / np.sqrt(errors.shape[1])
    squares = (errors[run] - errors[run].mean()) ** 2
    of_width = 1.96 * squares.std() / (2 * errors[run].std() * errors.shape[1])  # delta method
    return [
        _median_cell((heading, "MSE"), errors.mean(axis=1), run, standard_errors[run]),
        _median_cell((heading, "±"), 1.96 * standard_errors, run, of_width),
    ]


def _stalled(runs: Runs) -> int:
    return int((runs["new"].mean(axis=1) > STALLED * runs["pooled"].mean(axis=1)).sum())


def table1(five_shots: Runs, ten_shots: Runs, sinusoid: Sinusoid) -> Table:
    """The error on new waves, under the rows that the thesis takes from other papers."""
    by_heading = {"K=5": five_shots, "K=10": ten_shots}
    cells = [
        Cell(method, (heading, part), None, quoted=True, note="from another paper")
        for method in QUOTED
        for heading in by_heading
        for part in ("MSE", "±")
    ]
    claims = []
    for heading, runs in by_heading.items():
        error, width = _our_cells(runs, heading)
        cells += [error, width]
        pooled, ours = runs["pooled"][median_run(runs)].mean(), runs["new"][median_run(runs)].mean()
        claims.append(
            Claim.from_margin(
                f"With {heading}, the error on new waves is close to 0: under 2% of a pooled "
                "network's.",
                0.02 * pooled - ours,
                error.std_error,
                f"{ours:.4f} against {pooled:.3f}",
            )
        )
    return Table(
        cells,
        ("Method",),
        size(sinusoid),
        notes=(
            "± is the half-width of a 95% interval. MtMs is the replication with the median error.",
            f"Trainings that stalled above {STALLED:.0%} of the pooled network's error: "
            f"{_stalled(five_shots)} with K=5 and {_stalled(ten_shots)} with K=10.",
        ),
        claims=claims,
    )


def table_sinusoid(five_shots: Runs, ten_shots: Runs, sinusoid: Sinusoid) -> Table:
    """Each replication's errors, so that the median hides none."""
    parts = {"Pooled": "pooled", "Seen": "seen", "New": "new"}
    cells = []
    for run in range(sinusoid.replications):
        for runs in (five_shots, ten_shots):
            row, heading = str(run + 1), f"K={runs['shots']}"
            cells.append(Cell(row, (heading, "Epochs"), int(runs["epochs"][run]), digits=0))
            for title, name in parts.items():
                shown = name == "new" and run == median_run(runs)
                error = float(runs[name][run].mean())
                cells.append(Cell(row, (heading, title), error, digits=4, bold=shown))
    note = (
        "Mean squared errors of the pooled network and of MtMs on the training waves (Seen), and "
        "of MtMs on new waves. Epochs are those of the second stage. Bold: shown in Table 3.1."
    )
    return Table(cells, ("Replication",), size(sinusoid), notes=(note,))
