"""Memory and CPU time of the jobs that grow with M4, on simulated files of its full size.

Run: python benchmarks/full_size.py [--write]

Each job holds as much in memory as at paper scale. So that this takes minutes and not hours, it
does a share of its repetitions, and its time is scaled up. --write enters the results in the
Slurm profile.
"""

import dataclasses
import importlib
import multiprocessing
import os
import resource
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import cluster
import numpy as np

from outsample.datasets import m4
from outsample.pipeline import storage
from outsample.pipeline.config import study_settings
from outsample.pipeline.launch import ONE_THREAD
from outsample.pipeline.run import load_inputs

#: The mean and the least length of M4's training series.
LENGTHS = {
    "yearly": (31, 13),
    "quarterly": (92, 16),
    "monthly": (216, 42),
    "weekly": (1022, 80),
    "daily": (2357, 93),
    "hourly": (854, 700),
}
#: The frequencies whose shards are the largest, each with its slower engine.
SLOWEST = {"monthly": "ets", "daily": "arima"}
#: Engines are timed on one in so many of a shard's series.
SHARE = 20


def simulate(frequency: str) -> None:
    """Write M4's two files, with seasonal random walks in whole numbers.

    These pack tighter than the real series, and so overstate the needs for each megabyte of input.
    """
    rng, kind = np.random.default_rng(0), m4.FREQUENCIES[frequency]
    mean, least = LENGTHS[frequency]
    train, test = ["V1"], ["V1"]
    for i, length in enumerate(least + rng.gamma(2, (mean - least) / 2, kind.count).astype(int)):
        steps = length + kind.horizon
        pattern = np.resize(rng.normal(0, 0.03, kind.season), steps)
        walk = rng.normal(0.001, 0.02, steps).cumsum()
        values = list(map(str, np.ceil(3000 * np.exp(walk + pattern)).astype(int).tolist()))
        train.append(",".join([f"{frequency}{i}", *values[:length]]))
        test.append(",".join([f"{frequency}{i}", *values[length:]]))
    for part, lines in (("train", train), ("test", test)):
        Path(f"{frequency.capitalize()}-{part}.csv").write_text("\n".join(lines))


def _usage(seconds: float) -> tuple[float, float]:
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit, seconds


def _prepare(frequency: str) -> tuple[float, float]:
    (dataset,) = (d for d in m4.DATASETS if d.name == f"m4_{frequency}")
    source = dataset.sources[0]
    data = source.read({file.name: Path(file.name) for file in source.files})
    header = {"data": {}, "steps": {}, "description": {"period": "", "frequency": frequency}}
    storage.save(Path(f"{frequency}.parquet"), data.frame, header)
    return _usage(time.process_time())


def _job(
    function: str, inputs: dict[str, Any], output: str, times: float, arguments: dict[str, Any]
) -> tuple[float, float]:
    name, _, attribute = function.partition(":")
    module = importlib.import_module(f"outsample.studies.{name}")
    if arguments.get("engine") in ("Mean", "Naive"):  # contrasts of the same size, at no cost
        simple = importlib.import_module("outsample.models.simple")
        module._engine = lambda engine, season: getattr(simple, engine)()
        module._aic = lambda model, train: 0.0
    counts = {name: None if isinstance(v, str) else len(v) for name, v in inputs.items()}
    header: storage.Header = {"data": {}, "steps": {}}
    loaded = load_inputs(counts, _files(inputs), header)
    start = time.process_time()
    storage.save(Path(output), getattr(module, attribute)(**loaded, **arguments), header)
    return _usage(start + times * (time.process_time() - start))


def _files(inputs: dict[str, Any]) -> list[Path]:
    return [Path(f) for v in inputs.values() for f in ([v] if isinstance(v, str) else v)]


def _apart(function: Any, *arguments: Any) -> Any:
    """Call ``function`` in a process of its own, which starts small."""
    with multiprocessing.get_context("forkserver").Pool(1) as pool:
        return pool.apply(function, arguments)


def job(
    function: str, inputs: dict[str, Any], output: str, times: float = 1, **arguments: Any
) -> tuple[float, float, float]:
    """The megabytes of input, those of memory, and the seconds of ``times`` such jobs in one."""
    size = sum(path.stat().st_size for path in _files(inputs)) / 2**20
    return size, *_apart(_job, function, inputs, output, times, arguments)


def stanek2023() -> Iterator[tuple[Any, ...]]:
    settings = study_settings("stanek2023", "paper").m4
    tables = {"data": [f"{frequency}.parquet" for frequency in LENGTHS]}
    yield "stanek2023_classify", "all", *job("stanek2023.m4_classes:classify", tables, "c.parquet")
    for frequency, engine in SLOWEST.items():
        many = settings.shard_series[frequency]
        contrasts = ("stanek2023.m4_contrasts:contrasts", {"data": f"{frequency}.parquet"})
        shard = {"frequency": frequency, "series": None, "shard": 0, "seed": 1}
        job(*contrasts, "few.npz", engine=engine, per_shard=1, **shard)  # to compile
        size, _, seconds = job(
            *contrasts, "few.npz", SHARE, engine=engine, per_shard=many // SHARE, **shard
        )
        memory = max(
            job(*contrasts, f"{free}.npz", engine=free, per_shard=many, **shard)[1]
            for free in ("Mean", "Naive")
        )
        yield "stanek2023_contrasts", frequency, size, memory, seconds
        weights = ("stanek2023.m4_weights:estimates", {"ets": "Mean.npz", "arima": "Naive.npz"})
        measures = job(*weights, "w.parquet", frequency=frequency, rho_limit=settings.rho_limit)
        yield "stanek2023_weights", frequency, *measures


def stanek2024() -> Iterator[tuple[Any, ...]]:
    settings = study_settings("stanek2024", "paper").m4
    for name, function, output in (
        ("clusters", "regress", "r.parquet"),
        ("mtms", "localise", "m.npz"),
    ):
        own = getattr(settings, name)
        arguments = {"series": None, "settings": dataclasses.replace(own, starts=1), "seed": 1}
        step = (f"stanek2024.m4_{name}:{function}", {"data": "monthly.parquet"}, output)
        yield f"stanek2024_m4_{name}", "monthly", *job(*step, own.starts, **arguments)
    tables = {"data": [f"{f}.parquet" for f in ("yearly", "quarterly", "monthly")]}
    step = ("stanek2024.m4_local:forecast", tables, "l.parquet")
    measures = job(*step, settings=settings.local, model="ETS", shard=0, seed=1)
    yield "stanek2024_m4_local", "all", *measures


def measurements() -> Iterator[tuple[Any, ...]]:
    for frequency in LENGTHS:
        _apart(simulate, frequency)
        yield f"prepare_m4_{frequency}", frequency, 0.0, *_apart(_prepare, frequency)
    yield from stanek2023()
    yield from stanek2024()


def main() -> None:
    os.environ.update(ONE_THREAD)
    limits = cluster.read_limits()
    print("| Rule | Series | Input, MB | Memory, MB | CPU, s |\n| :-- | :-- | --: | --: | --: |")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for rule, series, size, memory, seconds in measurements():
            print(f"| {rule} | {series} | {size:.0f} | {memory:.0f} | {seconds:.0f} |", flush=True)
            limits[rule] = limits[rule].covering(size, memory, seconds)
    if "--write" in sys.argv:
        cluster.write_limits(limits)


if __name__ == "__main__":
    main()
