"""The Slurm profile, through a dry run."""

import re

#: The megabytes of M4's tables, and the largest peaks that were seen on files of that size.
TABLES = {"yearly": 1, "quarterly": 4, "monthly": 19, "weekly": 1, "daily": 24, "hourly": 1}
PEAKS = {"stanek2023_classify": 609, "stanek2024_m4_mtms": 1131}


def memory(project, *arguments, config=()):
    """The megabytes that each rule would ask Slurm for."""
    output = project.run(*arguments, "--dry-run", "--workflow-profile", "slurm", config=config)
    asked = re.findall(r"rule (\w+):.*?mem_mb=(\d+)", output, re.DOTALL)
    return {rule: int(megabytes) for rule, megabytes in asked}


def test_limits_grow_with_the_input(fresh):
    (tables := fresh.folder / "data/derived/paper/data").mkdir(parents=True)
    for frequency, megabytes in TABLES.items():
        with (tables / f"m4_{frequency}.parquet").open("wb") as stream:
            stream.truncate(megabytes * 2**20)
    targets = ("stanek2023/classes.parquet", "stanek2024/m4/mtms/monthly.npz")
    arguments = [f"data/derived/paper/{target}" for target in targets]
    asked = memory(fresh, *arguments, "--allowed-rules", *PEAKS, config=["scale=paper"])
    assert all(asked[rule] > 1.5 * peak for rule, peak in PEAKS.items())


def test_a_rule_without_measurements_gets_the_default(example):
    draws = "data/derived/smoke/example2030/draws/0.parquet"
    assert memory(example, draws) == {"example2030_draw": 2000}
