# Scalar, diagonal, full and regularised CAW models on rolling windows.

from outsample.studies.anatolyev2023.design import set_count

ANATOLYEV = SETTINGS["anatolyev2023"]


rule anatolyev2023_forecast:
    input:
        data=dataset("realized_covariance"),
    output:
        derived("anatolyev2023/losses/n{size}-{draw}.npz"),
    log:
        log_file("anatolyev2023/losses/n{size}-{draw}"),
    wildcard_constraints:
        size=r"\d+",
        draw=r"\d+",
    conda:
        ENVIRONMENT
    params:
        **step(
            "anatolyev2023.experiment:forecast",
            test_periods=ANATOLYEV.design.test_periods,
            stopping=ANATOLYEV.optimizer,
        ),
    shell:
        RUN


# The largest asset sets come first.
ANATOLYEV_SHARDS = [
    derived(f"anatolyev2023/losses/n{size}-{draw}.npz")
    for size in sorted(set(ANATOLYEV.design.sizes), reverse=True)
    for draw in range(set_count(size, ANATOLYEV.design.asset_sets))
]


rule anatolyev2023_score:
    input:
        shards=ANATOLYEV_SHARDS,
    output:
        derived("anatolyev2023/runs.parquet"),
    log:
        log_file("anatolyev2023/runs"),
    conda:
        ENVIRONMENT
    params:
        **step("anatolyev2023.scoring:score", settings=ANATOLYEV.confidence_set),
    shell:
        RUN


rule anatolyev2023_vary_confidence_sets:
    input:
        shard=ANATOLYEV_SHARDS[0],
    output:
        derived("anatolyev2023/variants.parquet"),
    log:
        log_file("anatolyev2023/variants"),
    conda:
        ENVIRONMENT
    params:
        **step("anatolyev2023.scoring:vary_confidence_sets", settings=ANATOLYEV.confidence_set),
    shell:
        RUN


rule anatolyev2023_decompose:
    input:
        data=dataset("realized_covariance"),
    output:
        derived("anatolyev2023/residuals.npz"),
    log:
        log_file("anatolyev2023/residuals"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "anatolyev2023.residuals:decompose",
            assets=ANATOLYEV.residuals.assets,
            stopping=ANATOLYEV.optimizer,
        ),
    shell:
        RUN


rule anatolyev2023_forecast_new_data:
    input:
        prices=dataset("m6"),
    output:
        derived("anatolyev2023/new_data.parquet"),
    log:
        log_file("anatolyev2023/new_data"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "anatolyev2023.new_data:forecast",
            settings=ANATOLYEV.new_data,
            stopping=ANATOLYEV.optimizer,
        ),
    shell:
        RUN


publish(
    "anatolyev2023",
    data=dataset("realized_covariance"),
    shards=ANATOLYEV_SHARDS,
    runs=derived("anatolyev2023/runs.parquet"),
    variants=derived("anatolyev2023/variants.parquet"),
    residuals=derived("anatolyev2023/residuals.npz"),
    confidence_set=ANATOLYEV.confidence_set,
    level=ANATOLYEV.residuals.level,
    later=derived("anatolyev2023/new_data.parquet"),
)
