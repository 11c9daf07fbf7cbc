"""Loads the configuration, and names the helpers that all rules use."""

import os
import sys
from pathlib import Path

# A clone runs its own source, whichever outsample is installed.
SOURCE = Path(workflow.basedir, "src")
if SOURCE.is_dir():
    sys.path.insert(0, str(SOURCE))
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(SOURCE), os.getenv("PYTHONPATH")]))

from outsample.pipeline.config import load_config
from outsample.pipeline.plan import Plan
from outsample.pipeline.provenance import current_commit
from outsample.seeding import shard_sizes

os.environ["OUTSAMPLE_COMMIT"] = current_commit()

PLAN = Plan(load_config(config))
SETTINGS = PLAN.config.settings
SCALE = PLAN.config.scale
REPORTS = PLAN.reports.as_posix()

dataset, derived, step, publish = PLAN.dataset, PLAN.derived, PLAN.step, PLAN.publish
log_file, benchmark_file = PLAN.log_file, PLAN.benchmark_file

PYTHON = sys.executable
RUN = (
    "{PYTHON:q} -P -m outsample.pipeline.run {params.call:q} {params.job:q} "
    "{output[0]:q} {input:q} > {log:q} 2>&1"
)


wildcard_constraints:
    shard=r"\d+",
