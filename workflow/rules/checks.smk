# What is checked while Snakemake works out the jobs. This file comes after all other rules.

from outsample.pipeline.freshness import Freshness

TARGETS = [each.name for each in workflow.rules]

# For the record of each job's cost. Snakemake does not watch a param that depends on the input.
for each in workflow.rules:
    each.set_params(rule=lambda wildcards, input, name=each.name: name)


# Snakemake takes a target that names no rule for a file, and no real file lies outside a folder.
rule misspelt_target:
    input:
        lambda wildcards: PLAN.refuse_target(wildcards.target, TARGETS),
    output:
        "{target,[^/]+}",


if workflow.is_main_process:
    Freshness(workflow, PLAN.config).watch()
