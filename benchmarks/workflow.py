"""The workflow's wall time, from a copy of the project with nothing built or compiled.

Run on an idle machine: python benchmarks/workflow.py [CHECKOUT ...]
Each CHECKOUT is the folder of a version to time, by default this one. All use this environment.
"""

import json
import os
import runpy
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SUPPORT = Path(__file__).parents[1] / "tests/support"
copy_project = runpy.run_path(str(SUPPORT / "project_copy.py"))["copy_project"]


def wall_time(folder: Path, target: str) -> str:
    command = [sys.executable, "-m", "snakemake", target, "--cores", "2"]
    environment = os.environ | {"PYTHONPATH": str(folder / "src")}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    start = time.perf_counter()
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return f"{time.perf_counter() - start:.1f}"


def measure(checkout: Path, folder: Path) -> None:
    copy_project(folder, compiled=False, source=checkout)
    cold, idle = wall_time(folder, "all"), wall_time(folder, "all")
    studies = json.loads((folder / "reports/quick/provenance.json").read_bytes())["studies"]
    restyled = []
    for size in (9, 10, 11):
        with (folder / "src/outsample/reporting/style.py").open("a") as style:
            style.write(f'RC["font.size"] = {size}\n')
        restyled.append(wall_time(folder, "stanek2023_figure5"))
    exhibits = sum(len(study["exhibits"]) for study in studies.values())
    print(f"| {checkout.name} | {exhibits} | {cold} | {idle} | {sorted(restyled, key=float)[1]} |")


if __name__ == "__main__":
    print("| Version | Exhibits | All, cold, s | Nothing to do, s | One restyled figure, s |")
    print("| :-- | --: | --: | --: | --: |", flush=True)
    for given in sys.argv[1:] or [SUPPORT.parents[1]]:
        with tempfile.TemporaryDirectory() as temporary:
            measure(Path(given).resolve(), Path(temporary))
