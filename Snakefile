"""Rebuilds and audits every exhibit. Targets: all, a study, an exhibit, snapshot, verify."""

from snakemake.utils import min_version

min_version("9.20")


include: "workflow/rules/common.smk"
include: "workflow/rules/data.smk"


for study in PLAN.studies:

    include: f"workflow/rules/{study.id}.smk"


include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        expand(REPORTS + "/{study}/audit.csv", study=SETTINGS),
