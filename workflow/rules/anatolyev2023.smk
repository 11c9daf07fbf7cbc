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


ANATOLYEV_SHARDS = anatolyev2023_shards(ANATOLYEV.design)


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


rule anatolyev2023_refit:
    input:
        data=dataset("realized_covariance"),
    output:
        derived("anatolyev2023/refits.parquet"),
    log:
        log_file("anatolyev2023/refits"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "anatolyev2023.refitting:refit",
            settings=ANATOLYEV.refitting,
            stopping=ANATOLYEV.optimizer,
        ),
    shell:
        RUN


rule anatolyev2023_refit_later:
    input:
        data=dataset("realized_covariance_later"),
    output:
        derived("anatolyev2023/later_refits.parquet"),
    log:
        log_file("anatolyev2023/later_refits"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "anatolyev2023.refitting:refit",
            settings=ANATOLYEV.later_refitting,
            stopping=ANATOLYEV.optimizer,
        ),
    shell:
        RUN


rule anatolyev2023_forecast_later_covariances:
    input:
        data=dataset("realized_covariance_later"),
    output:
        derived("anatolyev2023/later_covariances.parquet"),
    log:
        log_file("anatolyev2023/later_covariances"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "anatolyev2023.new_data:forecast_covariances",
            settings=ANATOLYEV.later_covariances,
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
    refits=derived("anatolyev2023/refits.parquet"),
    later_refits=derived("anatolyev2023/later_refits.parquet"),
    later_covariances=derived("anatolyev2023/later_covariances.parquet"),
    later=derived("anatolyev2023/new_data.parquet"),
)

ANATOLYEV_MODELS = grid("anatolyev2023", "models")
ANATOLYEV_REFITTING = grid("anatolyev2023", "refitting")


rule anatolyev2023_forecast_variant:
    input:
        data=dataset("realized_covariance"),
    output:
        derived("anatolyev2023/other_losses/{variant}/n{size}-{draw}.npz"),
    log:
        log_file("anatolyev2023/other_losses/{variant}/n{size}-{draw}"),
    wildcard_constraints:
        size=r"\d+",
        draw=r"\d+",
    conda:
        ENVIRONMENT
    params:
        **step(
            "anatolyev2023.variants:forecast",
            choices=ANATOLYEV_MODELS.choices,
            test_periods=ANATOLYEV.design.test_periods,
            stopping=ANATOLYEV.optimizer,
        ),
    shell:
        RUN


rule anatolyev2023_refit_variant:
    input:
        data=dataset("realized_covariance"),
    output:
        derived("anatolyev2023/other_refits/{variant}.parquet"),
    log:
        log_file("anatolyev2023/other_refits/{variant}"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "anatolyev2023.variants:refit",
            choices=ANATOLYEV_REFITTING.choices,
            assets=ANATOLYEV.refitting.assets,
            stopping=ANATOLYEV.optimizer,
        ),
    shell:
        RUN


vary(ANATOLYEV_MODELS, "anatolyev2023.robustness:models", shards=anatolyev2023_grid_shards)
vary(
    ANATOLYEV_REFITTING,
    "anatolyev2023.robustness:refitting",
    refits=lambda spec: derived(
        f"anatolyev2023/other_refits/{spec.variant('window_years', 'model', 'outlier')}.parquet"
    ),
)
