"""Exhibits, audits and reports, from each study's manifest."""

from outsample.pipeline.fingerprint import code_hash

for study in PLAN.studies:
    for exhibit in study.exhibits:

        rule:
            name:
                study.target(exhibit)
            input:
                **PLAN.exhibit_inputs(study, exhibit),
            output:
                PLAN.record(study, exhibit),
                **PLAN.exhibit_files(study, exhibit),
            log:
                log_file(f"{study.id}/{exhibit.name}"),
            benchmark:
                benchmark_file(f"{study.id}/{exhibit.name}")
            params:
                **PLAN.exhibit(study, exhibit),
            shell:
                RUN

    rule:
        name:
            f"{study.id}_audit"
        input:
            [PLAN.record(study, exhibit) for exhibit in study.exhibits],
        output:
            f"{REPORTS}/{study.id}/audit.csv",
            f"{REPORTS}/{study.id}/claims.csv",
        log:
            log_file(f"{study.id}/audit"),
        benchmark:
            benchmark_file(f"{study.id}/audit")
        params:
            study=study.id,
            scale=PLAN.config.scale,
            code=code_hash("outsample.pipeline.audit"),
            published=PLAN.published(study, study.exhibits),
        shell:
            '"$OUTSAMPLE_PYTHON" -P -m outsample.pipeline.audit {params.study:q} {params.scale:q} > {log:q} 2>&1'

    rule:
        name:
            study.id
        input:
            f"{REPORTS}/{study.id}/audit.csv",
