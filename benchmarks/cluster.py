"""Writes each rule's memory, run time and group into the Slurm profile, from a run's records.

Run after `snakemake all --config scale=paper`: python benchmarks/cluster.py logs/paper
A rule that the run lacks keeps its limits, and so do the rates that full_size.py has measured.
"""

import dataclasses
import math
import re
import sys
from dataclasses import dataclass
from pathlib import Path

import yaml

from outsample.paths import PROFILES
from outsample.studies.manifest import STUDY_IDS, load_study

PROFILE = PROFILES / "slurm" / "config.yaml"
MARK = "# What follows is written by benchmarks/cluster.py.\n"
MEMORY_MARGIN, TIME_MARGIN = 2, 3
#: Megabytes of memory for each of input, where no greater need was measured.
MEMORY_RATE = 10
#: For what a job's record leaves out: the start of Snakemake on the node, and imports.
START_SECONDS = 30
SMALL_SECONDS = 20
JOBS_A_GROUP = 20


@dataclass(frozen=True)
class Limit:
    """A rule's megabytes and minutes, each with a rate: what a megabyte of input adds to it."""

    memory: int
    minutes: int
    memory_rate: float = MEMORY_RATE
    minutes_rate: float = 0

    @classmethod
    def of(cls, memory: float, seconds: float) -> "Limit":
        megabytes = 250 * max(2, math.ceil(MEMORY_MARGIN * memory / 250))
        return cls(megabytes, math.ceil(TIME_MARGIN * (seconds + START_SECONDS) / 60))

    def covering(self, size: float, memory: float, seconds: float) -> "Limit":
        """This limit, raised to leave the margins to a job with ``size`` megabytes of input."""
        need = Limit.of(memory, seconds)
        if not size:
            return Limit(max(self.memory, need.memory), max(self.minutes, need.minutes))
        memory_rate = math.ceil((need.memory - self.memory) / size)
        minutes_rate = math.ceil(100 * (need.minutes - self.minutes) / size) / 100
        return dataclasses.replace(
            self,
            memory_rate=max(self.memory_rate, memory_rate),
            minutes_rate=max(self.minutes_rate, minutes_rate),
        )


def _formula(base: int, rate: float) -> str:
    return f"attempt * ({base} + {rate:g} * input.size_mb)" if rate else f"attempt * {base}"


def _terms(formula: str) -> tuple[int, float]:
    base, *rate = re.findall(r"\d[\d.]*", formula)
    return int(base), float(rate[0]) if rate else 0


def _profile() -> dict[str, dict]:
    return yaml.safe_load(PROFILE.read_text(encoding="utf-8"))


def read_limits() -> dict[str, Limit]:
    limits = {}
    for rule, resources in _profile()["set-resources"].items():
        (memory, rate), (minutes, slope) = _terms(resources["mem_mb"]), _terms(resources["runtime"])
        limits[rule] = Limit(memory, minutes, rate or MEMORY_RATE, slope)
    return limits


def groups(limits: dict[str, Limit], sharded: set[str]) -> dict[str, str]:
    """A study's exhibits go to Slurm together, and so do a rule's shards while they stay small."""
    grouped = {rule: rule for rule in sorted(sharded) if not limits[rule].minutes_rate}
    grouped |= {rule: "prepare" for rule in limits if rule.startswith("prepare_")}
    for study in map(load_study, STUDY_IDS):
        grouped |= dict.fromkeys(map(study.target, study.exhibits), f"{study.id}_exhibits")
    return grouped


def write_limits(limits: dict[str, Limit], sharded: set[str] | None = None) -> None:
    """``sharded`` names the rules of many small jobs; by default, those that are grouped now."""
    if sharded is None:
        sharded = {rule for rule, group in _profile()["groups"].items() if rule == group}
    grouped = groups(limits, sharded)
    lines = ["set-resources:"]
    for rule, limit in sorted(limits.items()):
        memory = _formula(limit.memory, limit.memory_rate)
        minutes = _formula(limit.minutes, limit.minutes_rate)
        lines.append(f"  {rule}: {{mem_mb: {memory}, runtime: {minutes}}}")
    lines += ["groups:", *(f"  {rule}: {group}" for rule, group in grouped.items())]
    lines += ["group-components:"]
    lines += [f"  {group}: {JOBS_A_GROUP}" for group in dict.fromkeys(grouped.values())]
    head = PROFILE.read_text(encoding="utf-8").partition(MARK)[0]
    PROFILE.write_text(head + MARK + "\n".join(lines) + "\n", encoding="utf-8")


def main(logs: Path) -> None:
    import pandas as pd

    jobs = pd.concat(pd.read_csv(path, sep="\t") for path in logs.rglob("*.tsv"))
    rules = jobs.groupby("rule_name").agg(
        memory=("max_rss", "max"), seconds=("cpu_time", "max"), jobs=("s", "size")
    )
    limits = read_limits()
    for rule, (memory, seconds, _) in rules.fillna(0).iterrows():
        new = Limit.of(memory, seconds)
        old = limits.get(rule, new)
        if rule.startswith("prepare_"):  # its input is a receipt, which says nothing of the size
            limits[rule] = old.covering(0, memory, seconds)
        else:
            limits[rule] = dataclasses.replace(old, memory=new.memory, minutes=new.minutes)
    small = rules[(rules["seconds"] < SMALL_SECONDS) & (rules["jobs"] > 1)]
    write_limits(limits, set(small.index))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
