# Loads the configuration, and names the helpers that all rules use.

import sys
from pathlib import Path

# A clone runs its own source, whichever outsample is installed.
sys.path.insert(0, str(Path(workflow.basedir, "src")))

from snakemake.settings.types import DeploymentMethod

from outsample.pipeline.collector import spare_the_collector
from outsample.pipeline import preloader, startup
from outsample.pipeline.config import load_config
from outsample.pipeline.hooks import Hooks
from outsample.pipeline.plan import Plan

with startup.plain_errors():
    startup.check_system()
    PLAN = Plan(load_config(config))

spare_the_collector()
IN_CONDA = DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method
startup.set_job_environment(in_conda=IN_CONDA)
preloader.start(
    wanted=workflow.is_main_process and not (IN_CONDA or workflow.output_settings.dryrun)
)
if workflow.is_main_process:
    startup.locate_mirror(Path(workflow.rundir))
    startup.recover_from_kill()
    startup.allow_downloads(refetch=PLAN.config.refetch)

SETTINGS = PLAN.config.settings
HOOKS = Hooks(PLAN, workflow)
ENVIRONMENT = str(Path(workflow.basedir, "workflow/envs/jobs.yaml"))

dataset, derived, step, publish = PLAN.dataset, PLAN.derived, PLAN.step, PLAN.publish
log_file, benchmark_file = PLAN.log_file, PLAN.benchmark_file

# The priority of a job that would keep the other cores waiting, if it came last.
LONG = 1

LAUNCH = '"$OUTSAMPLE_PYTHON" -P -m outsample.pipeline.launch '
JOB = " {params.rule} {log:q} {params.call:q} "
FILES = "--outputs {output:q} --inputs {input:q} "
RUN = LAUNCH + "run" + JOB + "{params.job:q} " + FILES + "> {log:q} 2>&1"
CONCLUDE = LAUNCH + "conclude" + JOB + FILES + "2>&1 | tee {log:q}"


wildcard_constraints:
    shard=r"\d+",
