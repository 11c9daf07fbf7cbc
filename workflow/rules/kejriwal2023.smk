# Kejriwal, Nguyen and Yu (2023): forecast averaging by accumulated prediction errors.

from outsample.studies.kejriwal2023.choices import NEED_NEW_FORECASTS

KEJRIWAL = SETTINGS["kejriwal2023"]


rule kejriwal2023_simulate_asymptotic:
    output:
        derived("kejriwal2023/asymptotic/{shard}.npz"),
    log:
        log_file("kejriwal2023/asymptotic/{shard}"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "kejriwal2023.simulation:simulate_asymptotic",
            settings=KEJRIWAL.asymptotic,
            grid=KEJRIWAL.grid,
            draws=KEJRIWAL.asymptotic_draws,
        ),
    shell:
        RUN


rule kejriwal2023_simulate_growth:
    output:
        derived("kejriwal2023/growth.parquet"),
    log:
        log_file("kejriwal2023/growth"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "kejriwal2023.ape_weight:simulate_growth",
            growth=KEJRIWAL.growth,
            start_rows=KEJRIWAL.asymptotic.start_rows,
        ),
    shell:
        RUN


rule kejriwal2023_simulate:
    output:
        derived("kejriwal2023/lags{lags}/{shard}.npz"),
    log:
        log_file("kejriwal2023/lags{lags}/{shard}"),
    wildcard_constraints:
        lags=r"\d+",
    conda:
        ENVIRONMENT
    params:
        **step(
            "kejriwal2023.simulation:simulate",
            settings=KEJRIWAL.simulation,
            grid=KEJRIWAL.grid,
            draws=KEJRIWAL.simulation_draws,
        ),
    shell:
        RUN


rule kejriwal2023_forecast_core:
    input:
        data=dataset("fred_md"),
    output:
        derived("kejriwal2023/core.parquet"),
    log:
        log_file("kejriwal2023/core"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "kejriwal2023.application:forecast_core",
            settings=KEJRIWAL.rolling,
            reading=KEJRIWAL.reading,
        ),
    shell:
        RUN


rule kejriwal2023_forecast_others:
    input:
        data=dataset("fred_md"),
    output:
        derived("kejriwal2023/others.parquet"),
    log:
        log_file("kejriwal2023/others"),
    priority: LONG
    conda:
        ENVIRONMENT
    params:
        **step(
            "kejriwal2023.application:forecast_others",
            settings=KEJRIWAL.rolling,
            reading=KEJRIWAL.reading,
            size=KEJRIWAL.other_series,
        ),
    shell:
        RUN


rule kejriwal2023_forecast_by_reading:
    input:
        data=dataset("fred_md"),
    output:
        derived("kejriwal2023/readings.parquet"),
    log:
        log_file("kejriwal2023/readings"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "kejriwal2023.application:forecast_by_reading",
            settings=KEJRIWAL.rolling,
            sensitivity=KEJRIWAL.sensitivity,
        ),
    shell:
        RUN


rule kejriwal2023_forecast_later:
    input:
        data=dataset("fred_md_later"),
    output:
        derived("kejriwal2023/later.npz"),
    log:
        log_file("kejriwal2023/later"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "kejriwal2023.later_years:forecast_later",
            new_data=KEJRIWAL.new_data,
            settings=KEJRIWAL.rolling,
            reading=KEJRIWAL.reading,
        ),
    shell:
        RUN


rule kejriwal2023_forecast_canada:
    input:
        data=dataset("canada_md"),
    output:
        derived("kejriwal2023/canada.npz"),
    log:
        log_file("kejriwal2023/canada"),
    priority: LONG
    conda:
        ENVIRONMENT
    params:
        **step(
            "kejriwal2023.canada:forecast_canada",
            new_data=KEJRIWAL.canada,
            settings=KEJRIWAL.rolling,
            reading=KEJRIWAL.reading,
        ),
    shell:
        RUN


publish(
    "kejriwal2023",
    asymptotic=expand(
        rules.kejriwal2023_simulate_asymptotic.output, shard=KEJRIWAL.asymptotic_draws.shards
    ),
    lags0=expand(
        rules.kejriwal2023_simulate.output, lags=0, shard=KEJRIWAL.simulation_draws.shards
    ),
    lags6=expand(
        rules.kejriwal2023_simulate.output, lags=6, shard=KEJRIWAL.simulation_draws.shards
    ),
    lags12=expand(
        rules.kejriwal2023_simulate.output, lags=12, shard=KEJRIWAL.simulation_draws.shards
    ),
    all_lags=expand(
        rules.kejriwal2023_simulate.output, lags=(0, 6, 12), shard=KEJRIWAL.simulation_draws.shards
    ),
    growth=rules.kejriwal2023_simulate_growth.output[0],
    simulation=KEJRIWAL.simulation,
    core=rules.kejriwal2023_forecast_core.output[0],
    others=rules.kejriwal2023_forecast_others.output[0],
    readings=rules.kejriwal2023_forecast_by_reading.output[0],
    later=rules.kejriwal2023_forecast_later.output[0],
    canada=rules.kejriwal2023_forecast_canada.output[0],
    rolling=KEJRIWAL.rolling,
    reading=KEJRIWAL.reading,
    sensitivity=KEJRIWAL.sensitivity,
    ratios=KEJRIWAL.ratios,
)

KEJRIWAL_FRED_MD = grid("kejriwal2023", "fred_md")


rule kejriwal2023_forecast_again:
    input:
        data=lambda wildcards: dataset(
            {2019: "fred_md", 2025: "fred_md_later"}[KEJRIWAL_FRED_MD.choices(wildcards).vintage]
        ),
    output:
        derived("kejriwal2023/again/{variant}.parquet"),
    log:
        log_file("kejriwal2023/again/{variant}"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "kejriwal2023.robustness:forecast_again",
            choices=KEJRIWAL_FRED_MD.choices,
            settings=KEJRIWAL.rolling,
            size=KEJRIWAL.robustness_size,
        ),
    shell:
        RUN


vary(
    grid("kejriwal2023", "long_series"),
    "kejriwal2023.robustness:long_series",
    grid=KEJRIWAL.grid,
    size=KEJRIWAL.robustness_size,
)
vary(
    grid("kejriwal2023", "known_lags"),
    "kejriwal2023.robustness:known_lags",
    settings=KEJRIWAL.simulation,
    grid=KEJRIWAL.grid,
    size=KEJRIWAL.robustness_size,
)
vary(
    KEJRIWAL_FRED_MD,
    "kejriwal2023.robustness:fred_md",
    errors=lambda specification: (
        [derived("kejriwal2023/core.parquet"), derived("kejriwal2023/others.parquet")]
        if (variant := specification.variant(*NEED_NEW_FORECASTS)) == "paper"
        else [derived(f"kejriwal2023/again/{variant}.parquet")]
    ),
    rolling=KEJRIWAL.rolling,
)
