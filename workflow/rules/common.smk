# Loads the configuration, and names the helpers that all rules use.

import sys
from pathlib import Path

# A clone runs its own source, whichever outsample is installed.
sys.path.insert(0, str(Path(workflow.basedir, "src")))

from outsample.pipeline.collector import spare_the_collector

spare_the_collector()

from outsample.pipeline.hooks import Hooks
from outsample.pipeline.places import rules_file
from outsample.pipeline.robustness_plan import RobustnessPlan
from outsample.pipeline.snakemake_internals import Snakemake
from outsample.pipeline.startup import start

SNAKEMAKE = Snakemake(workflow)
PLAN = start(SNAKEMAKE, config)
SETTINGS = PLAN.config.settings
ROBUSTNESS = RobustnessPlan(PLAN, SNAKEMAKE.targets)
HOOKS = Hooks(PLAN, SNAKEMAKE)
ENVIRONMENT = str(Path(workflow.basedir, "workflow", "envs", "jobs.yaml"))

dataset, derived, step, publish = PLAN.dataset, PLAN.derived, PLAN.step, PLAN.publish
log_file, benchmark_file = PLAN.log_file, PLAN.benchmark_file
grid, vary = ROBUSTNESS.grid, ROBUSTNESS.vary

# The priority of a job that would keep the other cores waiting, if it came last.
LONG = 1

LAUNCH = 'PYTHONPATH="$OUTSAMPLE_PATH" "$OUTSAMPLE_PYTHON" -P -m outsample.pipeline.launch'
JOB = "{params.rule} {log:q} {params.call:q}"
FILES = "--outputs {output:q} --inputs {input:q}"
RUN = " ".join([LAUNCH, "run", JOB, "{params.job:q}", FILES, "> {log:q} 2>&1"])
CONCLUDE = " ".join([LAUNCH, "conclude", JOB, FILES, "2>&1 | tee {log:q}"])


wildcard_constraints:
    shard=r"\d+",
    variant=r"[^/]+",
