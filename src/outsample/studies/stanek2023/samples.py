"""The two M4 samples that the rules fit models to, and their shards."""

from dataclasses import dataclass

from outsample.datasets.m4 import FREQUENCIES
from outsample.seeding import shard_sizes
from outsample.studies.stanek2023.settings import Settings


@dataclass(frozen=True)
class Part:
    """One frequency of a sample; ``series`` is None for all of them."""

    series: int | None
    per_shard: int
    shards: range


def _part(frequency: str, series: int | None, per_shard: int) -> Part:
    """Shards are counted as if the data held all of M4; those beyond a subset stay empty."""
    count = FREQUENCIES[frequency].count
    size = count if series is None else min(series, count)
    return Part(series, per_shard, range(len(shard_sizes(size, per_shard))))


def samples(settings: Settings) -> dict[str, dict[str, Part]]:
    """By frequency, the sample "m4" of Tables 2-6, and "engines" of the comparison of engines."""
    m4, engines = settings.m4, settings.engines
    return {
        "m4": {f: _part(f, n, m4.shard_series[f]) for f, n in m4.series.items() if n != 0},
        "engines": {
            engines.frequency: _part(engines.frequency, engines.series, engines.shard_series)
        },
    }
