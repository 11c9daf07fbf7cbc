# Exhibits, audits and the report, from each study's manifest; the snapshot and its check.

from outsample.pipeline.verify import obstacles

for study in PLAN.studies:
    for exhibit in study.exhibits:
        files = PLAN.exhibit_files(study, exhibit)
        files[exhibit.preview] = report(
            files[exhibit.preview],
            caption="../report/exhibit.rst",
            category=study.id,
            labels={"exhibit": study.label(exhibit), "caption": exhibit.caption},
        )

        rule:
            name:
                study.target(exhibit)
            input:
                **PLAN.exhibit_inputs(study, exhibit),
            output:
                PLAN.record(study, exhibit),
                **files,
            log:
                log_file(f"{study.id}/{exhibit.name}"),
            conda:
                ENVIRONMENT
            params:
                **PLAN.exhibit(study, exhibit),
                caption=exhibit.caption,
            shell:
                RUN

    rule:
        name:
            f"{study.id}_audit"
        input:
            PLAN.all_exhibit_files(study),
            lambda _, study=study.id: ROBUSTNESS.shown(study),
        output:
            PLAN.report_record(study.id),
            PLAN.report_files(study.id),
        log:
            log_file(f"{study.id}/audit"),
        conda:
            ENVIRONMENT
        params:
            call=PLAN.report(study),
        message:
            f"Auditing {study.id}"
        shell:
            CONCLUDE

    rule:
        name:
            study.id
        input:
            PLAN.report_files(study.id),
            PLAN.all_exhibit_files(study),
        message:
            f"{study.id} is built"


rule report:
    input:
        [PLAN.report_files(study) for study in SETTINGS],
        [PLAN.all_exhibit_files(study) for study in PLAN.studies],
    output:
        PLAN.report_record(),
        PLAN.report_files(),
    log:
        log_file("report"),
    conda:
        ENVIRONMENT
    params:
        call=PLAN.report(),
    message:
        "Writing the report"
    shell:
        CONCLUDE


# These two declare no output: they always run, and no other rule can take their files for its own.
rule snapshot:
    input:
        rules.report.input,
        rules.report.output,
    log:
        log_file("snapshot"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        call=PLAN.conclusion("snapshot"),
    message:
        "Taking the snapshot"
    shell:
        CONCLUDE


rule verify:
    input:
        lambda _: [
            path
            for study in PLAN.studies
            if not obstacles(PLAN.setups(study))
            for path in (*PLAN.report_files(study.id), *PLAN.all_exhibit_files(study))
        ],
    log:
        log_file("verify"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        call=PLAN.conclusion("verify"),
    message:
        "Comparing with the snapshot"
    shell:
        CONCLUDE
