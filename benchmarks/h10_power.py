"""The size and power of escanciano2024's trial on 22 rates, without a look at its result.

Each day's changes of all rates get one random sign. That keeps their heavy tails, their clusters of
volatility and their ties to each other, and leaves nothing to predict. The power is that of the
same intervals, moved to a true score of 0.035: the least that the test of one rate can detect.

Run: python benchmarks/h10_power.py (about 80 seconds; needs the data set fx_h10)
"""

from dataclasses import replace

import numpy as np

from outsample import paths
from outsample.datasets import fx_h10
from outsample.datasets.fetching import fetch
from outsample.pipeline.config import load_config
from outsample.seeding import generator
from outsample.studies.escanciano2024.exchange_rates import apply_tests_jointly
from outsample.studies.escanciano2024.h10_trial import DETECTABLE, class_scores, holm_rejections

DRAWS = 40


def main() -> None:
    study = load_config({"scale": "paper", "studies": "escanciano2024"}).settings["escanciano2024"]
    source, rng = fx_h10.DATASETS[0].sources[0], generator(1, "h10_power")
    data = source.read({file.name: fetch(file, paths.RAW) for file in source.files})
    changes = (
        data.frame.pivot(index="time", columns="pair", values="price").dropna().diff().fillna(0)
    )
    intervals, rejects = [], []
    for _ in range(DRAWS):
        prices = changes.mul(rng.choice([-1, 1], len(changes)), axis=0).cumsum()
        frame = prices.melt(value_name="price", ignore_index=False).reset_index()
        tests = apply_tests_jointly(replace(data, frame=frame), study.h10, study.learners)
        intervals.append([effect.interval for effect in class_scores(tests)])
        ridge = tests[tests["test"] == "Ridge"].set_index("pair")["pvalue"]
        rejects.append(bool(holm_rejections(ridge)))
    for name, (low, high) in zip(
        ("Managed", "Floating"), np.transpose(intervals, (1, 2, 0)), strict=True
    ):
        print(
            f"{name}, of {DRAWS} draws: the interval covers 0 in {np.sum((low < 0) & (high > 0))}, "
            f"lies above 0 in {np.sum(low > 0)}, and below {DETECTABLE} in "
            f"{np.sum(high < DETECTABLE)}. At a true score of {DETECTABLE} it lies above 0 in "
            f"{np.sum(low + DETECTABLE > 0)}, and below {DETECTABLE} in {np.sum(high < 0)}."
        )
    print(f"After Holm's correction, Ridge rejects for some rate in {sum(rejects)}.")


if __name__ == "__main__":
    main()
