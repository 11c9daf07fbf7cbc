# Staněk (2023): simulations, and on M4: contrasts -> weights -> tests.

from outsample.studies.stanek2023 import choices as stanek2023_choices
from outsample.studies.stanek2023.samples import samples as stanek2023_samples

STANEK = SETTINGS["stanek2023"]
STANEK_SAMPLES = stanek2023_samples(STANEK)
STANEK_M4_GRID = grid("stanek2023", "m4")


rule stanek2023_illustrate:
    output:
        derived("stanek2023/illustrations/{figure,figure[123]}.parquet"),
    log:
        log_file("stanek2023/illustrations/{figure}"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "stanek2023.efficiency:illustrate",
            settings=lambda wildcards: getattr(STANEK, wildcards.figure),
        ),
    shell:
        RUN


rule stanek2023_efficiency:
    output:
        derived("stanek2023/efficiency/{window,[0-9]+}.parquet"),
    log:
        log_file("stanek2023/efficiency/{window}"),
    conda:
        ENVIRONMENT
    params:
        **step("stanek2023.efficiency:variance_ratios", settings=STANEK.efficiency),
    shell:
        RUN


rule stanek2023_bias:
    output:
        derived("stanek2023/bias.parquet"),
    log:
        log_file("stanek2023/bias"),
    conda:
        ENVIRONMENT
    params:
        **step("stanek2023.efficiency:bias", settings=STANEK.bias),
    shell:
        RUN


rule stanek2023_rejections:
    output:
        derived("stanek2023/{design,size|power}/{horizon,[0-9]+}.parquet"),
    log:
        log_file("stanek2023/{design}/{horizon}"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "stanek2023.rejections:rejection_rates",
            settings=lambda wildcards: getattr(STANEK, wildcards.design),
        ),
    shell:
        RUN


# `sample` is "m4" for the tables, and "engines" for the comparison of engines.
rule stanek2023_contrasts:
    input:
        data=dataset("m4_{frequency}"),
    output:
        derived("stanek2023/contrasts/{sample,m4|engines}/{frequency}/{engine}/{shard}.npz"),
    log:
        log_file("stanek2023/contrasts/{sample}/{frequency}/{engine}/{shard}"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "stanek2023.m4_contrasts:contrasts",
            series=lambda w: STANEK_SAMPLES[w.sample][w.frequency].series,
            per_shard=lambda w: STANEK_SAMPLES[w.sample][w.frequency].per_shard,
        ),
    shell:
        RUN


rule stanek2023_weights:
    input:
        ets=derived("stanek2023/contrasts/{sample}/{frequency}/{ets_engine}/{shard}.npz"),
        arima=derived("stanek2023/contrasts/{sample}/{frequency}/{arima_engine}/{shard}.npz"),
    output:
        derived(
            "stanek2023/estimates/{sample,m4|engines}/{frequency}/{ets_engine}+{arima_engine}/{shard}.parquet"
        ),
    log:
        log_file("stanek2023/estimates/{sample}/{frequency}/{ets_engine}+{arima_engine}/{shard}"),
    conda:
        ENVIRONMENT
    params:
        **step("stanek2023.m4_weights:estimates", rho_limit=STANEK.m4.rho_limit),
    shell:
        RUN


# Each sample's estimates, with the two engines left open.
STANEK_ESTIMATES = {
    sample: [
        path
        for frequency, part in parts.items()
        for path in expand(
            rules.stanek2023_weights.output,
            sample=sample,
            frequency=frequency,
            shard=part.shards,
            allow_missing=True,
        )
    ]
    for sample, parts in STANEK_SAMPLES.items()
}


rule stanek2023_classify:
    input:
        data=[dataset(f"m4_{frequency}") for frequency in STANEK_SAMPLES["m4"]],
    output:
        derived("stanek2023/classes.parquet"),
    log:
        log_file("stanek2023/classes"),
    conda:
        ENVIRONMENT
    params:
        **step("stanek2023.m4_classes:classify"),
    shell:
        RUN


rule stanek2023_tests:
    input:
        estimates=expand(
            STANEK_ESTIMATES["m4"], ets_engine=STANEK.m4.ets, arima_engine=STANEK.m4.arima
        ),
        classes=rules.stanek2023_classify.output[0],
    output:
        derived("stanek2023/summary.parquet"),
    log:
        log_file("stanek2023/summary"),
    conda:
        ENVIRONMENT
    params:
        **step("stanek2023.m4_tests:summarise"),
    shell:
        RUN


rule stanek2023_engine_tests:
    input:
        like_r=stanek2023_compared("m4", "ets_like_r", "arima_like_r"),
        defaults=stanek2023_compared("m4", "ets", "arima"),
        few_like_r=stanek2023_compared("engines", "ets_like_r", "arima_like_r"),
        peers=stanek2023_compared("engines", "statsmodels", "pmdarima"),
    output:
        derived("stanek2023/comparison.parquet"),
    log:
        log_file("stanek2023/comparison"),
    conda:
        ENVIRONMENT
    params:
        **step("stanek2023.m4_tests:compare_engines"),
    shell:
        RUN


rule stanek2023_new_data:
    input:
        data=dataset("competitions"),
    output:
        derived("stanek2023/new_data/{shard}.parquet"),
    log:
        log_file("stanek2023/new_data/{shard}"),
    conda:
        ENVIRONMENT
    params:
        **step("stanek2023.new_data:estimate", settings=STANEK.new_data),
    shell:
        RUN


publish(
    "stanek2023",
    diagram=derived("stanek2023/illustrations/figure1.parquet"),
    fixed=derived("stanek2023/illustrations/figure2.parquet"),
    rolling=derived("stanek2023/illustrations/figure3.parquet"),
    efficiency=expand(rules.stanek2023_efficiency.output, window=STANEK.efficiency.windows),
    efficiency_settings=STANEK.efficiency,
    bias=derived("stanek2023/bias.parquet"),
    bias_settings=STANEK.bias,
    size=expand(rules.stanek2023_rejections.output, design="size", horizon=(1, 3, 6)),
    size_settings=STANEK.size,
    **{f"power{horizon}": derived(f"stanek2023/power/{horizon}.parquet") for horizon in (1, 3, 6)},
    power_settings=STANEK.power,
    summary=derived("stanek2023/summary.parquet"),
    m4=STANEK.m4,
    comparison=derived("stanek2023/comparison.parquet"),
    engines=STANEK.engines,
    new_data=expand(rules.stanek2023_new_data.output, shard=range(STANEK.new_data.shards)),
)


# Robustness. On M4, a specification weights the stored errors anew only if it must.
use rule stanek2023_weights as stanek2023_other_weights with:
    output:
        derived(
            "stanek2023/robustness/estimates/{sample,m4}/{frequency}/{ets_engine}+{arima_engine}/{variant}/{shard}.parquet"
        ),
    log:
        log_file(
            "stanek2023/robustness/estimates/{sample}/{frequency}/{ets_engine}+{arima_engine}/{variant}/{shard}"
        ),
    params:
        **step("stanek2023.m4_weights:vary", choices=STANEK_M4_GRID.choices),


use rule stanek2023_classify as stanek2023_other_classes with:
    output:
        derived("stanek2023/robustness/classes/{variant}.parquet"),
    log:
        log_file("stanek2023/robustness/classes/{variant}"),
    params:
        **step("stanek2023.m4_classes:classify", choices=STANEK_M4_GRID.choices),


vary(
    grid("stanek2023", "variance"),
    "stanek2023.robustness:variance",
    replications=STANEK.efficiency.replications,
)
vary(
    grid("stanek2023", "bias"), "stanek2023.robustness:bias", replications=STANEK.bias.replications
)
vary(
    grid("stanek2023", "power"),
    "stanek2023.robustness:power",
    settings=STANEK.power,
    sizes=STANEK.variations,
)
vary(
    STANEK_M4_GRID,
    "stanek2023.robustness:m4",
    estimates=stanek2023_estimates,
    classes=stanek2023_classes,
)
