"""The out-of-sample test of the martingale difference hypothesis, with its learner and features."""

from outsample.inference.martingale.out_of_sample import (
    PENALTIES,
    Design,
    MartingaleTests,
    MDHResult,
    mdh_test,
)

__all__ = ["PENALTIES", "Design", "MDHResult", "MartingaleTests", "mdh_test"]
