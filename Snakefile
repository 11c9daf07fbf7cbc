# Rebuilds and audits every exhibit. Targets: all, a study, an exhibit, data, mirror,
# snapshot, verify, robustness.

from snakemake.utils import min_version

min_version("9.20")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/files.smk"


for study in PLAN.studies:

    include: rules_file(study.id)


include: "workflow/rules/report.smk"
include: "workflow/rules/robustness.smk"


rule all:
    default_target: True
    input:
        rules.report.input,
        rules.report.output,
    message:
        "All is built"


include: "workflow/rules/checks.smk"


onstart:
    SNAKEMAKE.lift_rate_limit()


onsuccess:
    HOOKS.succeed()


onerror:
    HOOKS.fail()
