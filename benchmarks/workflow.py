"""The workflow's wall-clock budgets, from a copy of the project with nothing built or compiled.

Run on an idle machine, with and without OUTSAMPLE_MIRROR: python benchmarks/workflow.py [SCALE]
"""

import json
import runpy
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SUPPORT = Path(__file__).parents[1] / "tests/support"
copy_project = runpy.run_path(str(SUPPORT / "project_copy.py"))["copy_project"]


def report_time(label: str, folder: Path, target: str, scale: str) -> None:
    command = [sys.executable, "-m", "snakemake", target, "--cores", "2"]
    start = time.perf_counter()
    done = subprocess.run(
        [*command, "--config", f"scale={scale}"], cwd=folder, capture_output=True, text=True
    )
    if done.returncode:
        sys.exit(done.stderr)
    print(f"| {label} | {time.perf_counter() - start:.1f} s |", flush=True)


def main(folder: Path, scale: str) -> None:
    copy_project(folder, compiled=False)
    print("| Run | Wall time |\n| :-- | --: |")
    report_time("Everything, cold", folder, "all", scale)
    studies = json.loads((folder / "reports" / scale / "provenance.json").read_bytes())["studies"]
    report_time("Nothing to do", folder, "all", scale)
    with (folder / "src/outsample/reporting/style.py").open("a") as style:
        style.write('RC["font.size"] = 9\n')
    report_time("One restyled figure", folder, "stanek2023_figure5", scale)
    print("\n| Study | Jobs | CPU time |\n| :-- | --: | --: |")
    for study, entry in studies.items():
        print(f"| {study} | {entry['jobs']} | {entry['cpu_seconds']:.0f} s |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary), sys.argv[1] if len(sys.argv) > 1 else "quick")
