# Each headline under other choices than the paper's. No rule here is a part of `all`.

for variation in ROBUSTNESS.variations:

    rule:
        name:
            f"{variation.experiment.study}_vary_{variation.experiment.name}"
        input:
            unpack(variation.inputs),
        output:
            derived(f"{variation.stem}.json"),
        log:
            log_file(variation.stem),
        conda:
            ENVIRONMENT
        params:
            **variation.params,
        shell:
            RUN


for study in SETTINGS:

    rule:
        name:
            f"{study}_robustness_curves"
        input:
            lambda _, study=study: ROBUSTNESS.results(study),
        output:
            derived(f"{study}/robustness.json"),
            ROBUSTNESS.table(study),
            ROBUSTNESS.record(study),
        log:
            log_file(f"{study}/robustness"),
        conda:
            ENVIRONMENT
        params:
            call=ROBUSTNESS.summary(study),
        shell:
            CONCLUDE

    rule:
        name:
            f"{study}_robustness"
        input:
            lambda _, study=study: ROBUSTNESS.target(study),
        message:
            f"The robustness of {study} is built"


rule robustness_table:
    input:
        [ROBUSTNESS.table(study) for study in ROBUSTNESS.studies],
    output:
        derived("robustness.json"),
        ROBUSTNESS.table(),
    log:
        log_file("robustness"),
    conda:
        ENVIRONMENT
    params:
        call=ROBUSTNESS.joined(),
    shell:
        CONCLUDE


rule robustness:
    input:
        lambda _: ROBUSTNESS.target(),
    message:
        "The robustness of each study is built"
