"""The power of kejriwal2023's trial on Canadian series, judged on the paper's own US series.

The trial has 29 years. So its measures are taken on each run of 29 years of FRED-MD's 49, and held
against their values over all 49. The runs overlap, and so are far from independent.

Run: python benchmarks/canada_power.py (about 80 seconds; needs the data set fred_md)
"""

import numpy as np

from outsample import paths
from outsample.datasets import fred_md
from outsample.datasets.fetching import fetch
from outsample.numerics.arrays import Array
from outsample.pipeline.config import load_config
from outsample.seeding import generator
from outsample.studies.kejriwal2023.application import rolling_errors
from outsample.studies.kejriwal2023.canada_trial import MEASURES, share_won
from outsample.studies.kejriwal2023.labels import LABELS

YEARS, SHUFFLES = 29, 200


def yearly_losses() -> Array:
    """By series, horizon, method and year."""
    study = load_config({"scale": "paper", "studies": "kejriwal2023"}).settings["kejriwal2023"]
    source = fred_md.DATASETS[0].sources[0]
    frame = source.read({file.name: fetch(file, paths.RAW) for file in source.files}).frame
    errors = np.array(
        [
            [
                rolling_errors(series, h, study.rolling, study.reading)
                for h in study.rolling.horizons
            ]
            for series in frame.itertuples()
        ]
    )[:, :, : len(LABELS)]
    return (errors**2).reshape(*errors.shape[:-1], -1, 12).sum(axis=-1)


def report(losses: Array) -> None:
    names, rng = np.arange(len(losses)), generator(1, "canada_power")
    runs = [losses[..., first : first + YEARS] for first in range(losses.shape[-1] - YEARS + 1)]
    for name, contests in MEASURES.items():
        whole = share_won(name, losses, names, contests).value
        found = [share_won(name, run, names, contests) for run in runs]
        low, high = np.transpose([effect.interval for effect in found])
        # With no effect: in a random half of the years, each method swaps places with its rival.
        order = np.arange(len(LABELS))
        for pair in contests:
            places = [list(LABELS.values()).index(method) for method in pair]
            order[places] = places[::-1]
        false = [
            share_won(
                name, np.where(rng.random(YEARS) < 0.5, run, run[:, :, order]), names, contests
            )
            for run in (runs[i] for i in rng.integers(len(runs), size=SHUFFLES))
        ]
        print(
            f"{name}: {whole:.1f} in all years, {np.mean([e.value for e in found]):.1f} in a run. "
            f"Above 50 in {np.sum(low > 50)} of {len(runs)} runs; covers in "
            f"{np.sum((low < whole) & (whole < high))}. With no effect, above 50 in "
            f"{np.mean([effect.interval[0] > 50 for effect in false]):.1%}."
        )


if __name__ == "__main__":
    report(yearly_losses())
