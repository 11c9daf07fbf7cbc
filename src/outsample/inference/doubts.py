"""The signs that a t test of mean losses should be doubted, and the warnings that they give.

benchmarks/calibration.py measures how many false winners go without one.
"""

import numpy as np

from outsample.inference.differential import FEWEST_OBSERVATIONS
from outsample.inference.persistence import memory_length, outlasts
from outsample.inference.student import FEW_TERMS, cosine_count, length, plain_count
from outsample.numerics.arrays import Array

# With few cosine terms, slow dependence can make a test reject this many times too often.
_SHORT_SAMPLE_EXCESS = 4
# A series persists if its memory exceeds this share of the periods that there are to a term.
_MEMORY_SHARE = 0.4
# Cochran's rule: a mean is near normal from this many observations times the squared skewness.
_COCHRAN = 25
_NORMAL_QUANTILE = 2

DEPENDENT = (
    "The loss differential is too strongly dependent for the test to be trusted, as after a trend "
    "or a break. A significant result may be spurious, and a real difference may be missed."
)
QUIET_SPELL = (
    "The winner's errors are strongly dependent, beyond what the horizon explains. Its low loss "
    "may be a quiet spell, so the significant result may be spurious."
)
RARE_LOSSES = (
    "The winner gains a little in most periods and loses much in a few, as with intermittent "
    "demand. There are too few of those to judge, so the significant result may be spurious."
)
NARROW = (
    "The result is only narrowly significant, in a sample too short to show slow dependence. Take "
    "it as tentative."
)


def persists(x: Array, horizon: int) -> bool:
    """Whether ``x`` is more dependent than the cosine test allows for, or than overlap explains."""
    if x.size < max(FEWEST_OBSERVATIONS, horizon + 1) or not np.ptp(x):
        return False
    x = (x - x.mean()) / np.ptp(x)
    span = x.size / cosine_count(x.size, horizon)
    return bool(memory_length(x) > _MEMORY_SHARE * span and outlasts(x, horizon))


def hangs_on_rare_losses(gains: Array) -> bool:
    """Whether the gains are skewed against their mean, and too few for that (Cochran 1977)."""
    x = (gains - gains.mean()) / np.ptp(gains)
    skewness = np.mean(x**3) / np.mean(x**2) ** 1.5
    return bool(skewness * np.sign(gains.mean()) < 0 and x.size < _COCHRAN * skewness**2)


def is_narrow(pvalue: float, level: float, nobs: int, horizon: int) -> bool:
    """Whether the sample is short, and the p-value too near the level to allow for that."""
    return plain_count(nobs, horizon) < FEW_TERMS and pvalue > level / _SHORT_SAMPLE_EXCESS


def move_together(panel: Array) -> bool:
    """Whether the rows are positively correlated on average. NaN marks a missing period.

    This is Pesaran's CD test, with the sum of the correlations divided by the root of their sum
    of squares, so that dependence over time does no harm.
    """
    rows = np.nan_to_num(panel - np.nanmean(panel, axis=1, keepdims=True))
    sizes = length(rows)
    rows = rows[sizes > 0] / sizes[sizes > 0, None]
    products = rows @ rows.T if len(rows) < rows.shape[1] else rows.T @ rows
    total = (np.square(rows.sum(axis=0)).sum() - len(rows)) / 2
    squares = (np.square(products).sum() - len(rows)) / 2
    return bool(total > _NORMAL_QUANTILE * np.sqrt(max(squares, 0)))
