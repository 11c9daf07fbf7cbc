# Escanciano and Parra (2024): estimation risk of the Lasso, and martingale difference tests.

ESCANCIANO = SETTINGS["escanciano2024"]


rule escanciano2024_lasso:
    output:
        derived("escanciano2024/lasso/{shard}.parquet"),
    log:
        log_file("escanciano2024/lasso/{shard}"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "escanciano2024.estimation_risk:simulate",
            settings=ESCANCIANO.lasso,
            draws=ESCANCIANO.lasso_draws,
        ),
    shell:
        RUN


rule escanciano2024_zero_mean:
    output:
        derived("escanciano2024/zero_mean/{shard}.parquet"),
    log:
        log_file("escanciano2024/zero_mean/{shard}"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "escanciano2024.zero_mean:simulate",
            settings=ESCANCIANO.zero_mean,
            penalty_factor=ESCANCIANO.lasso.penalty_factor,
            draws=ESCANCIANO.zero_mean_draws,
        ),
    shell:
        RUN


rule escanciano2024_learners:
    output:
        derived("escanciano2024/learners/{shard}.parquet"),
    log:
        log_file("escanciano2024/learners/{shard}"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "escanciano2024.size_and_power:simulate_learners",
            series=ESCANCIANO.series,
            learners=ESCANCIANO.learners,
            draws=ESCANCIANO.learner_draws,
        ),
    shell:
        RUN


rule escanciano2024_portmanteau:
    output:
        derived("escanciano2024/portmanteau/{shard}.parquet"),
    log:
        log_file("escanciano2024/portmanteau/{shard}"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "escanciano2024.size_and_power:simulate_portmanteau",
            series=ESCANCIANO.series,
            draws=ESCANCIANO.portmanteau_draws,
        ),
    shell:
        RUN


rule escanciano2024_readings:
    output:
        derived("escanciano2024/readings/{shard}.parquet"),
    log:
        log_file("escanciano2024/readings/{shard}"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "escanciano2024.sensitivity:simulate_readings",
            series=ESCANCIANO.series,
            learners=ESCANCIANO.learners,
            draws=ESCANCIANO.sensitivity_draws,
        ),
    shell:
        RUN


rule escanciano2024_daily_tests:
    input:
        prices=dataset("fx_daily"),
    output:
        derived("escanciano2024/daily_tests.parquet"),
    log:
        log_file("escanciano2024/daily_tests"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "escanciano2024.exchange_rates:apply_tests",
            rates=ESCANCIANO.rates,
            learners=ESCANCIANO.learners,
        ),
    shell:
        RUN


rule escanciano2024_minute_tests:
    input:
        prices=dataset("fx_minute"),
    output:
        derived("escanciano2024/minute_tests.parquet"),
    log:
        log_file("escanciano2024/minute_tests"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "escanciano2024.exchange_rates:apply_tests",
            rates=ESCANCIANO.rates,
            learners=ESCANCIANO.learners,
        ),
    shell:
        RUN


rule escanciano2024_correlations:
    input:
        prices=dataset("fx_minute"),
    output:
        derived("escanciano2024/correlations.parquet"),
    log:
        log_file("escanciano2024/correlations"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "escanciano2024.exchange_rates:correlate",
            rates=ESCANCIANO.rates,
            learners=ESCANCIANO.learners,
        ),
    shell:
        RUN


rule escanciano2024_later_tests:
    input:
        prices=dataset("fx_daily_later"),
    output:
        derived("escanciano2024/later_tests.parquet"),
    log:
        log_file("escanciano2024/later_tests"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "escanciano2024.exchange_rates:apply_tests_jointly",
            rates=ESCANCIANO.rates,
            learners=ESCANCIANO.learners,
        ),
    shell:
        RUN


rule escanciano2024_h10_tests:
    input:
        prices=dataset("fx_h10"),
    output:
        derived("escanciano2024/h10_tests.parquet"),
    log:
        log_file("escanciano2024/h10_tests"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "escanciano2024.exchange_rates:apply_tests_with_linear",
            rates=ESCANCIANO.h10,
            learners=ESCANCIANO.learners,
        ),
    shell:
        RUN


publish(
    "escanciano2024",
    lasso=expand(rules.escanciano2024_lasso.output, shard=ESCANCIANO.lasso_draws.shards),
    zero_mean=expand(
        rules.escanciano2024_zero_mean.output, shard=ESCANCIANO.zero_mean_draws.shards
    ),
    learners=expand(rules.escanciano2024_learners.output, shard=ESCANCIANO.learner_draws.shards),
    portmanteau=expand(
        rules.escanciano2024_portmanteau.output, shard=ESCANCIANO.portmanteau_draws.shards
    ),
    readings=expand(
        rules.escanciano2024_readings.output, shard=ESCANCIANO.sensitivity_draws.shards
    ),
    design=ESCANCIANO.learners,
    daily=rules.escanciano2024_daily_tests.output[0],
    later=rules.escanciano2024_later_tests.output[0],
    h10=rules.escanciano2024_h10_tests.output[0],
    minute=rules.escanciano2024_minute_tests.output[0],
    correlations=rules.escanciano2024_correlations.output[0],
)
vary(
    grid("escanciano2024", "coverage"),
    "escanciano2024.robustness:coverage",
    settings=ESCANCIANO.lasso,
    counts=ESCANCIANO.robustness_size,
)
vary(
    grid("escanciano2024", "score"),
    "escanciano2024.robustness:score",
    counts=ESCANCIANO.robustness_size,
)
vary(
    grid("escanciano2024", "ridge"),
    "escanciano2024.robustness:ridge",
    series=ESCANCIANO.series,
    learners=ESCANCIANO.learners,
    counts=ESCANCIANO.robustness_size,
)
