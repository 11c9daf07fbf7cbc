from dataclasses import replace

from outsample.datasets.m6 import ROUNDS as M6_ROUNDS
from outsample.studies.stanek2024.settings import M4_CLAIMED, M4_FREQUENCIES

STANEK2024 = SETTINGS["stanek2024"]


rule stanek2024_train_sinusoid:
    output:
        derived("stanek2024/sinusoid/{shots}.npz"),
    log:
        log_file("stanek2024/sinusoid/{shots}"),
    priority: LONG
    conda:
        ENVIRONMENT
    params:
        **step("stanek2024.sinusoid:replicate", settings=STANEK2024.sinusoid),
    shell:
        RUN


rule stanek2024_train_rivals:
    output:
        derived("stanek2024/rivals/{shard}.parquet"),
    log:
        log_file("stanek2024/rivals/{shard}"),
    priority: LONG
    conda:
        ENVIRONMENT
    params:
        **step(
            "stanek2024.sinusoid_rivals:replicate",
            settings=STANEK2024.rivals,
            sinusoid=STANEK2024.sinusoid,
        ),
    shell:
        RUN


rule stanek2024_m4_clusters:
    input:
        data=dataset("m4_{frequency}"),
    output:
        derived("stanek2024/m4/clusters/{frequency}.parquet"),
    log:
        log_file("stanek2024/m4/clusters/{frequency}"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "stanek2024.m4_clusters:regress",
            series=STANEK2024.m4.series,
            settings=STANEK2024.m4.clusters,
        ),
    shell:
        RUN


rule stanek2024_m4_mtms:
    input:
        data=dataset("m4_{frequency}"),
    output:
        derived("stanek2024/m4/mtms/{frequency}.npz"),
    log:
        log_file("stanek2024/m4/mtms/{frequency}"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "stanek2024.m4_mtms:localise",
            series=STANEK2024.m4.series,
            settings=STANEK2024.m4.mtms,
        ),
    shell:
        RUN


rule stanek2024_m4_local:
    input:
        data=[dataset(f"m4_{frequency}") for frequency in M4_FREQUENCIES],
    output:
        derived("stanek2024/m4/local/{model}/{shard}.parquet"),
    log:
        log_file("stanek2024/m4/local/{model}/{shard}"),
    conda:
        ENVIRONMENT
    params:
        **step("stanek2024.m4_local:forecast", settings=STANEK2024.m4.local),
    shell:
        RUN


rule stanek2024_m6_features:
    input:
        prices=dataset("m6"),
    output:
        derived("stanek2024/m6/blocks.npz"),
    log:
        log_file("stanek2024/m6/blocks"),
    conda:
        ENVIRONMENT
    params:
        **step("stanek2024.m6_features:prepare", settings=STANEK2024.m6.blocks),
    shell:
        RUN


rule stanek2024_m6_forecasts:
    input:
        blocks=derived("stanek2024/m6/blocks.npz"),
    output:
        derived("stanek2024/m6/forecasts/{shard}.parquet"),
    log:
        log_file("stanek2024/m6/forecasts/{shard}"),
    priority: LONG
    conda:
        ENVIRONMENT
    params:
        **step(
            "stanek2024.m6_forecasts:forecast",
            settings=STANEK2024.m6.network,
            rounds_per_shard=STANEK2024.m6.rounds_per_shard,
        ),
    shell:
        RUN


rule stanek2024_m6_scores:
    input:
        prices=dataset("m6"),
        forecasts=expand(
            rules.stanek2024_m6_forecasts.output,
            shard=range(-(-M6_ROUNDS // STANEK2024.m6.rounds_per_shard)),
        ),
    output:
        derived("stanek2024/m6/scores.parquet"),
    log:
        log_file("stanek2024/m6/scores"),
    conda:
        ENVIRONMENT
    params:
        **step("stanek2024.m6_scores:score"),
    shell:
        RUN


rule stanek2024_forecast_new_data:
    input:
        data=dataset("competitions"),
    output:
        derived("stanek2024/new_data.parquet"),
    log:
        log_file("stanek2024/new_data"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "stanek2024.new_data:forecast",
            settings=STANEK2024.new_data,
            clusters=STANEK2024.m4.clusters,
            mtms=STANEK2024.m4.mtms,
        ),
    shell:
        RUN


rule stanek2024_short_series:
    input:
        data=dataset("m4_quarterly"),
        later=dataset("competitions"),
    output:
        derived("stanek2024/short_series.parquet"),
    log:
        log_file("stanek2024/short_series"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "stanek2024.short_series:imitate",
            panels=STANEK2024.new_data.m4_panels,
            mtms=STANEK2024.m4.mtms,
        ),
    shell:
        RUN


STANEK2024_RIVALS = expand(
    rules.stanek2024_train_rivals.output, shard=range(STANEK2024.rivals.replications)
)

publish(
    "stanek2024",
    five_shots=derived("stanek2024/sinusoid/5.npz"),
    ten_shots=derived("stanek2024/sinusoid/10.npz"),
    sinusoid=STANEK2024.sinusoid,
    rival_errors=STANEK2024_RIVALS,
    rivals=STANEK2024.rivals,
    series=STANEK2024.m4.series,
    regressions=expand(rules.stanek2024_m4_clusters.output, frequency=M4_FREQUENCIES),
    cluster_counts=STANEK2024.m4.clusters.counts,
    localised=expand(rules.stanek2024_m4_mtms.output, frequency=M4_FREQUENCIES),
    monthly=derived("stanek2024/m4/mtms/monthly.npz"),
    local=expand(
        rules.stanek2024_m4_local.output,
        model=("ETS", "ARIMA"),
        shard=range(STANEK2024.m4.local.shards),
    ),
    blocks=derived("stanek2024/m6/blocks.npz"),
    scores=derived("stanek2024/m6/scores.parquet"),
    m6=STANEK2024.m6,
    network=STANEK2024.m6.network,
    later=derived("stanek2024/new_data.parquet"),
    new_data=STANEK2024.new_data,
    short_series=derived("stanek2024/short_series.parquet"),
)

STANEK2024_WAVES = grid("stanek2024", "waves")
STANEK2024_M4 = grid("stanek2024", "m4")


rule stanek2024_train_sinusoid_variant:
    output:
        derived("stanek2024/variants/{variant}/sinusoid/{shots}.npz"),
    log:
        log_file("stanek2024/variants/{variant}/sinusoid/{shots}"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "stanek2024.variants:train_waves",
            choices=STANEK2024_WAVES.choices,
            settings=STANEK2024.sinusoid,
        ),
    shell:
        RUN


rule stanek2024_m4_clusters_variant:
    input:
        data=dataset("m4_{frequency}"),
    output:
        derived("stanek2024/variants/{variant}/m4/clusters/{frequency}.parquet"),
    log:
        log_file("stanek2024/variants/{variant}/m4/clusters/{frequency}"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "stanek2024.variants:regress",
            choices=STANEK2024_M4.choices,
            series=STANEK2024.m4.series,
            settings=replace(STANEK2024.m4.clusters, starts=STANEK2024.grid_size.starts),
        ),
    shell:
        RUN


rule stanek2024_m4_mtms_variant:
    input:
        data=dataset("m4_{frequency}"),
    output:
        derived("stanek2024/variants/{variant}/m4/mtms/{frequency}.npz"),
    log:
        log_file("stanek2024/variants/{variant}/m4/mtms/{frequency}"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "stanek2024.variants:localise",
            choices=STANEK2024_M4.choices,
            series=STANEK2024.m4.series,
            settings=replace(STANEK2024.m4.mtms, starts=STANEK2024.grid_size.starts),
        ),
    shell:
        RUN


rule stanek2024_m4_local_variant:
    input:
        data=[dataset(f"m4_{frequency}") for frequency in M4_CLAIMED],
    output:
        derived("stanek2024/variants/{variant}/m4/local/{model}/{shard}.parquet"),
    log:
        log_file("stanek2024/variants/{variant}/m4/local/{model}/{shard}"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "stanek2024.variants:forecast_locally",
            choices=STANEK2024_M4.choices,
            settings=STANEK2024.m4.local,
        ),
    shell:
        RUN


vary(
    STANEK2024_WAVES,
    "stanek2024.robustness:waves",
    both=stanek2024_files("sinusoid/{shots}.npz", ["restarts", "mesa_size"], shots=[5, 10]),
    sinusoid=STANEK2024.sinusoid,
    rival_errors=STANEK2024_RIVALS,
    rivals=STANEK2024.rivals,
)
vary(
    STANEK2024_M4,
    "stanek2024.robustness:m4",
    regressions=stanek2024_files("m4/clusters/{frequency}.parquet", ["lags"], frequency=M4_CLAIMED),
    localised=stanek2024_files(
        "m4/mtms/{frequency}.npz",
        ["lags", "mesa_size", "ridge", "fine_tuning"],
        frequency=M4_CLAIMED,
    ),
    local=stanek2024_files(
        "m4/local/{model}/{shard}.parquet",
        ["software"],
        model=("ETS", "ARIMA"),
        shard=range(STANEK2024.m4.local.shards),
    ),
    settings=STANEK2024.m4,
)
vary(
    grid("stanek2024", "m6"),
    "stanek2024.robustness:m6",
    blocks=derived("stanek2024/m6/blocks.npz"),
    prices=dataset("m6"),
    settings=STANEK2024.m6,
    retrain_every=STANEK2024.grid_size.retrain_every,
)
