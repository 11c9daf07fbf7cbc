# For each data set: fetch the best source that can be had, and read it into a tidy table.

CATALOGUE = PLAN.catalogue

for name, (declared_in, entry) in CATALOGUE.items():

    rule:
        name:
            f"download_{name}"
        output:
            PLAN.receipt(name),
        log:
            f"logs/download/{name}.log",
        # A cluster's nodes may have no network.
        localrule: True
        conda:
            ENVIRONMENT
        params:
            **PLAN.download(declared_in, entry),
        shell:
            RUN

    rule:
        name:
            f"prepare_{name}"
        input:
            **PLAN.prepare_inputs(name),
        output:
            PLAN.tidy_table(name),
        log:
            log_file(f"data/{name}"),
        conda:
            ENVIRONMENT
        params:
            **PLAN.prepare(declared_in, entry),
        shell:
            RUN


rule data:
    input:
        lambda _: [PLAN.receipt(name) for name in PLAN.used(CATALOGUE)],
    localrule: True
    message:
        "The data are fetched"


# It declares no output, and so always runs.
rule mirror:
    input:
        rules.data.input,
    log:
        "logs/mirror.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        call=PLAN.mirror(CATALOGUE),
    message:
        "Saving the mirror"
    shell:
        CONCLUDE
