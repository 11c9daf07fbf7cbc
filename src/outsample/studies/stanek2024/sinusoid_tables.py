"""Table 3.1, and every replication behind it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from outsample.numerics.arrays import Array
from outsample.reporting.claims import judge, too_few
from outsample.reporting.exhibit import Cell, Claim, Effect, Table
from outsample.studies.stanek2024.settings import Rivals, Sinusoid
from outsample.words import counted

Runs = dict[str, Any]
#: What stands for all replications.
Shown = Literal["median", "mean"]

#: The rows that the thesis takes from other papers, and our names for those that we run.
OTHERS = {
    "MAML (Finn et al. 2017)": "MAML",
    "LayerLR (Park and Oliva 2019)": "",
    "Meta-SGD (Li et al. 2017)": "Meta-SGD",
    "MC1 (Park and Oliva 2019)": "",
    "MC2 (Park and Oliva 2019)": "",
    "MH (Zhao et al. 2020)": "",
}
_FULL_TRAINING = 70_000 * 25  # waves, in the usual training of MAML
_FEWEST_REPLICATIONS = 5  # to judge a median by
_NEAR_ZERO = 0.06  # about 2% of the error of the best single curve for all waves
STALLED = 0.1  # a training that leaves more than this share of the pooled network's error


def _median_row(errors: Array) -> int:
    return int(np.argsort(errors.mean(axis=1))[len(errors) // 2])


def median_run(runs: Runs) -> int:
    """The replication with the median error on new waves; of two, the worse."""
    return _median_row(runs["new"])


def size(settings: Sinusoid) -> str:
    """What was run, in words."""
    return (
        f"{settings.training_tasks:,} training waves and {settings.test_tasks:,} new ones, in each "
        f"of {counted(settings.replications, 'replication')} (the thesis has 1,000 and 600, once)"
    )


class _Estimate(NamedTuple):
    """A number that stands for all replications, with its error and that of any single one."""

    value: float
    std_error: float
    spread: float

    @classmethod
    def median(cls, values: Array, run: int, within: float) -> "_Estimate":
        """The spread is the robust one of ``values``, or the error ``within`` a run if larger."""
        spread = max(1.4826 * float(np.median(np.abs(values - np.median(values)))), within)
        return cls(
            float(values[run]), spread * min(1, math.sqrt(math.pi / 2 / len(values))), spread
        )


def _medians(errors: Array) -> dict[str, _Estimate]:
    """The MSE and its half-width, from ``errors`` with a row a replication and a column a wave."""
    run = _median_row(errors)
    standard_errors = errors.std(axis=1, ddof=1) / np.sqrt(errors.shape[1])
    squares = (errors[run] - errors[run].mean()) ** 2
    of_width = 1.96 * squares.std() / (2 * errors[run].std() * errors.shape[1])  # delta method
    return {
        "MSE": _Estimate.median(errors.mean(axis=1), run, standard_errors[run]),
        "±": _Estimate.median(1.96 * standard_errors, run, of_width),
    }


def _median_cells(row: str, heading: str, errors: Array) -> list[Cell]:
    return [
        Cell(row, (heading, part), value, kind="loss", std_error=error, paper_std_error=spread)
        for part, (value, error, spread) in _medians(errors).items()
    ]


def _by_method(rival_errors: pd.DataFrame, shots: int) -> dict[str, Array]:
    """Each rival that was run, with a row a replication and a column a wave."""
    if rival_errors.empty:
        return {}
    return {
        str(method): own["error"].to_numpy().reshape(own["replication"].nunique(), -1)
        for method, own in rival_errors[rival_errors["shots"] == shots].groupby("method")
    }


def _other_cells(row: str, heading: str, run_here: dict[str, Array], shortfall: str) -> list[Cell]:
    if (method := OTHERS[row]) in run_here:
        cells = _median_cells(row, heading, run_here[method])
        return [replace(cell, comparable=not shortfall, note=shortfall) for cell in cells]
    note = "not run" if method else "from another paper"
    return [
        Cell(row, (heading, part), None, kind="loss", quoted=not method, note=note)
        for part in ("MSE", "±")
    ]


def _stalled(runs: Runs) -> int:
    return int((runs["new"].mean(axis=1) > STALLED * runs["pooled"].mean(axis=1)).sum())


def median_caveat(runs: Runs) -> str:
    """What a claim about the median training leaves out."""
    means = runs["new"].mean(axis=1)
    return (
        f"This is the median training, with an MSE of {means[median_run(runs)]:.3f} at "
        f"K={runs['shots']}. The mean of all {len(means)} is {means.mean():.3f}, and "
        f"{_stalled(runs) or 'none'} stalled."
    )


def _typical(errors: Array, shown: Shown) -> _Estimate:
    """The MSE of the median replication, or the mean of all."""
    median, means = _medians(errors)["MSE"], errors.mean(axis=1)
    if shown == "median" or len(means) == 1:
        return median
    spread = float(means.std(ddof=1))
    return _Estimate(float(means.mean()), spread / math.sqrt(len(means)), spread)


def _lead(heading: str, ours: Array, rivals: list[Array], shown: Shown) -> Effect:
    """The better rival's error over that of MtMs, with an interval from their logarithms."""
    mtms, unknown = _typical(ours, shown), _Estimate(math.nan, math.nan, math.nan)
    rival = min((_typical(errors, shown) for errors in rivals), default=unknown)
    ratio = rival.value / mtms.value
    width = math.exp(2 * math.hypot(*(each.std_error / each.value for each in (mtms, rival))))
    name = f"Sine waves, {heading}: best of MAML, Meta-SGD ÷ MtMs, in MSE"
    return Effect(name, ratio, "above", 10, low=ratio / width, high=ratio * width, digits=1)


def fewer_waves(sinusoid: Sinusoid) -> str:
    """The obstacle to a verdict, if MtMs learnt from less than in the thesis."""
    return "fewer training waves than in the thesis" if sinusoid.training_tasks < 1000 else ""


def _shortfall(rivals: Rivals) -> str:
    waves = rivals.iterations * rivals.batch_size
    return f"trained on {waves:,} waves, not {_FULL_TRAINING:,}" if waves < _FULL_TRAINING else ""


def order_of_magnitude(
    both: Sequence[Runs],
    sinusoid: Sinusoid,
    rival_errors: pd.DataFrame,
    rivals: Rivals,
    shown: Shown = "median",
) -> Claim:
    """That the error of MtMs is under a tenth of its rivals', with either K."""
    leads = [
        _lead(
            f"K={runs['shots']}",
            runs["new"],
            [*_by_method(rival_errors, runs["shots"]).values()],
            shown,
        )
        for runs in both
    ]
    untrained = rival_errors.empty or _shortfall(rivals)
    return judge(
        "On sine waves, MtMs beats other meta-learners by an order of magnitude.",
        *leads,
        where="Abstract; section 3.4, Table 3.1",
        key="order of magnitude",
        headline=True,
        caveat=f"{median_caveat(both[0])} Of its six rivals, we have only MAML and Meta-SGD.",
        obstacle=fewer_waves(sinusoid)
        or ("rivals that were not trained in full" if untrained else "")
        or too_few(sinusoid.replications, "trainings", _FEWEST_REPLICATIONS),
        unrecovered="the settings of the rivals that the thesis quotes",
    )


def recovery(both: Sequence[Runs], sinusoid: Sinusoid, shown: Shown = "median") -> Claim:
    """That the error on new waves is close to 0, for which the thesis sets no bound."""
    errors = []
    for runs in both:
        error = _typical(runs["new"], shown)
        name = f"Sine waves, K={runs['shots']}: MSE of MtMs"
        errors.append(Effect(name, error.value, "below", _NEAR_ZERO).with_error(error.std_error))
    return judge(
        "MtMs recovers the family of sine waves almost perfectly.",
        *errors,
        where="Abstract; section 3.4, Table 3.1",
        key="recovery",
        headline=True,
        caveat=f"The bound is ours: about 2% of a pooled network's error. {median_caveat(both[0])}",
        obstacle=fewer_waves(sinusoid)
        or too_few(sinusoid.replications, "trainings", _FEWEST_REPLICATIONS),
    )


def table1(
    five_shots: Runs,
    ten_shots: Runs,
    sinusoid: Sinusoid,
    rival_errors: pd.DataFrame,
    rivals: Rivals,
) -> Table:
    """The error on new waves: of MtMs, of the two rivals that we run, and of four quoted ones."""
    waves = rivals.iterations * rivals.batch_size
    trained = f"on {waves:,} waves, in each of {rivals.replications}"
    both, fewer, cells = (five_shots, ten_shots), fewer_waves(sinusoid), []
    for runs in both:
        heading = f"K={runs['shots']}"
        run_here = _by_method(rival_errors, runs["shots"])
        for row in OTHERS:
            cells += _other_cells(row, heading, run_here, _shortfall(rivals))
        for cell in _median_cells("MtMs", heading, runs["new"]):
            cells.append(replace(cell, comparable=not fewer, note=fewer))
        cells.append(Cell("MtMs, mean training", (heading, "MSE"), runs["new"].mean()))
    return Table(
        cells,
        ("Method",),
        f"{size(sinusoid)}; MAML and Meta-SGD {trained if len(rival_errors) else 'not run'}",
        notes=(
            "± is the half-width of a 95% interval. MAML, Meta-SGD and MtMs are our own, and each "
            "shows its replication with the median error. The other methods are quoted.",
            f"Trainings of MtMs that stalled above {STALLED:.0%} of the pooled network's error: "
            f"{_stalled(five_shots)} with K=5 and {_stalled(ten_shots)} with K=10.",
        ),
        claims=[order_of_magnitude(both, sinusoid, rival_errors, rivals), recovery(both, sinusoid)],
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
