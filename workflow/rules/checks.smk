# What is checked while Snakemake works out the jobs. This file comes after all other rules.

from outsample.pipeline.freshness import Freshness

TARGETS = SNAKEMAKE.rules()
SNAKEMAKE.tell_rules_their_names()


# Snakemake takes a target that names no rule for a file, and no real file lies outside a folder.
rule misspelt_target:
    input:
        lambda wildcards: PLAN.refuse_target(wildcards.target, TARGETS),
    output:
        "{target,[^/]+}",


if SNAKEMAKE.is_main:
    SNAKEMAKE.watch(Freshness(SNAKEMAKE, PLAN.config).check)
