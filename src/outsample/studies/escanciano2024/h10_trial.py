"""The three tests on 22 daily dollar rates since 2007, which the paper never saw.

The paper's one predictable daily rate is pegged, and its five others float. One rate alone has too
little power, so the trial asks the same of each class as a whole, by Ridge's mean score.
"""

from collections.abc import Sequence

import pandas as pd

from outsample.datasets.fx_h10 import FLOATING, MANAGED
from outsample.inference.student import holm
from outsample.reporting.exhibit import Cell, Effect, Table, Trial
from outsample.studies.escanciano2024.labels import other_regressors, split_label
from outsample.studies.escanciano2024.new_data import SCORE, score
from outsample.studies.escanciano2024.rate_tables import HKD
from outsample.studies.escanciano2024.settings import Learners

_CLASSES = {"Pegged or managed": MANAGED, "Floating": FLOATING}
_TESTS = ("OLS", "Ridge", "Linear", "AP")
#: 1.645/√P for the trial's 2,273 test days: the score at which the test of one rate rejects at 5%.
DETECTABLE = 0.035


def class_scores(h10: pd.DataFrame) -> tuple[Effect, Effect]:
    """Ridge's mean score at π=1 for the managed rates, and for the floating ones."""
    (managed, managed_error), (floating, floating_error) = (
        score(h10, "Ridge", 0.5, *pairs) for pairs in _CLASSES.values()
    )
    return (
        Effect(
            "Ridge's score t/√P for pegged or managed rates",
            managed,
            "above",
            0,
            published_as="Ridge's score t/√P for HKD at π=1",
        ).with_error(managed_error),
        Effect(
            "Ridge's score t/√P for floating rates",
            floating,
            "below",
            DETECTABLE,
            published_as="Ridge's score t/√P for the other five rates at π=1",
        ).with_error(floating_error),
    )


def holm_rejections(pvalues: pd.Series) -> set[str]:
    """The rates for which one test rejects at 5%, after Holm's correction for their number."""
    return set(pvalues.index[holm(pvalues.to_numpy()) < 0.05])


def _named(pairs: set[str]) -> str:
    return ", ".join(sorted(pair[:3] for pair in pairs)) or "none"


def _score_cells(tests: pd.DataFrame, row: tuple[str, str], pairs: Sequence[str]) -> list[Cell]:
    share = tests["test_share"].iloc[0]
    (ridge, error), (linear, _) = (
        score(tests, test, share, *pairs) for test in ("Ridge", "Linear")
    )
    entries = {"Ridge": ridge, "Its standard error": error, "Linear": linear}
    return [Cell(row, ("Score", column), value) for column, value in entries.items()]


def table_h10(h10: pd.DataFrame, design: Learners) -> Table:
    """P-values and scores by rate, at the first test share."""
    share = h10["test_share"].iloc[0]
    tests = h10[h10["test_share"] == share]
    pvalues = tests.pivot(index="pair", columns="test", values="pvalue")
    rejected = {test: holm_rejections(pvalues[test]) for test in _TESTS}
    cells = []
    for name, pairs in _CLASSES.items():
        for pair in pvalues.index.intersection(pairs):
            cells += [
                Cell(
                    (name, pair),
                    ("P-value", test),
                    pvalues[test][pair],
                    kind="p-value",
                    bold=pair in rejected[test],
                )
                for test in _TESTS
            ]
            cells += _score_cells(tests, (name, pair), [pair])
        cells += _score_cells(tests, (name, "Mean"), pairs)
    value, error = score(tests, "Linear", share, *MANAGED)
    linear = Effect("", value, "above", 0).with_error(error)
    obstacle = other_regressors(design)
    trial = Trial(
        "Does Ridge find pegged rates predictable, like the Hong Kong dollar, and floating ones "
        "not?",
        f"{len(pvalues)} daily dollar rates since November 2007",
        class_scores(h10),
        caveat="The paper names one rate; the step to its class is ours. These are the stated "
        "regressors, which do not give its Table 4. On the lags alone, the managed rates' score is "
        f"{linear.text}. For the Hong Kong dollar alone, Ridge's p-value is "
        f"{pvalues['Ridge'][HKD]:.3f}. After Holm's correction, Ridge rejects for "
        f"{_named(rejected['Ridge'])}, and the Portmanteau test for {_named(rejected['AP'])}.",
        power="With random signs on these changes, a true score of 0.035 for the managed rates was "
        "confirmed in 38 of 40 draws, and a true 0 for the floating ones in 38.",
        obstacle=obstacle and f"This run has {obstacle}.",
    )
    notes = [
        "AP is the automatic Portmanteau test. Linear is Ridge on the lags alone, without their "
        "powers and products. Bold p-values reject at 5% after Holm's correction for the number of "
        "rates.",
        SCORE,
    ]
    size = f"{h10['size'].max():,} changes of each of {len(pvalues)} rates, at {split_label(share)}"
    return Table(cells, ("Class", "Rate"), size, notes, trial=trial)
