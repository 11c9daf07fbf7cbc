"""Writes each rule's memory, run time and group into the Slurm profile, from a run's benchmarks.

Run after `snakemake all --config scale=paper`: python benchmarks/cluster.py logs/paper
"""

import math
import sys
from pathlib import Path

import pandas as pd

from outsample.paths import PROFILES
from outsample.studies.manifest import STUDY_IDS, load_study

MARK = "# What follows is written by benchmarks/cluster.py.\n"
MEMORY_MARGIN, TIME_MARGIN = 2, 3
#: Snakemake looks at a long job this often, and so may miss that much of its time.
POLL_SECONDS = 30
SMALL_SECONDS = 20
JOBS_A_GROUP = 20


def measured(logs: Path) -> pd.DataFrame:
    """The largest memory and CPU time among each rule's jobs, and their number."""
    jobs = pd.concat(pd.read_csv(path, sep="\t") for path in logs.rglob("*.tsv"))
    return jobs.groupby("rule_name").agg(
        memory=("max_rss", "max"), seconds=("cpu_time", "max"), jobs=("s", "size")
    )


def groups(rules: pd.DataFrame) -> dict[str, str]:
    """A study's exhibits go to Slurm together with its audit, and so do a rule's small shards."""
    small = rules[(rules["seconds"] < SMALL_SECONDS) & (rules["jobs"] > 1)]
    grouped = {rule: rule for rule in small.index}
    grouped |= {rule: "prepare" for rule in rules.index if rule.startswith("prepare_")}
    for study in map(load_study, STUDY_IDS):
        members = (*map(study.target, study.exhibits), f"{study.id}_audit")
        grouped |= dict.fromkeys(members, f"{study.id}_exhibits")
    return grouped


def main(logs: Path) -> None:
    rules = measured(logs).fillna(0)
    grouped = groups(rules)
    lines = ["set-resources:"]
    for rule, (memory, seconds, _) in rules.iterrows():
        megabytes = 250 * max(2, math.ceil(MEMORY_MARGIN * memory / 250))
        minutes = math.ceil(TIME_MARGIN * (seconds + POLL_SECONDS) / 60)
        lines.append(f"  {rule}: {{mem_mb: attempt * {megabytes}, runtime: attempt * {minutes}}}")
    lines += ["groups:", *(f"  {rule}: {group}" for rule, group in grouped.items())]
    lines += ["group-components:"]
    lines += [f"  {group}: {JOBS_A_GROUP}" for group in dict.fromkeys(grouped.values())]
    profile = PROFILES / "slurm" / "config.yaml"
    head = profile.read_text(encoding="utf-8").partition(MARK)[0]
    profile.write_text(head + MARK + "\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
