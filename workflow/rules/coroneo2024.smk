# The Diebold-Mariano test under strong dependence: a simulation, and euro area inflation.

CORONEO = SETTINGS["coroneo2024"]


rule coroneo2024_simulate:
    output:
        derived("coroneo2024/rejections.parquet"),
    log:
        log_file("coroneo2024/rejections"),
    conda:
        ENVIRONMENT
    params:
        **step("coroneo2024.simulation:simulate", settings=CORONEO.simulation),
    shell:
        RUN


rule coroneo2024_forecast:
    input:
        prices=dataset("hicp"),
    output:
        derived("coroneo2024/forecasts.parquet"),
    log:
        log_file("coroneo2024/forecasts"),
    conda:
        ENVIRONMENT
    params:
        **step("coroneo2024.forecasts:forecast", settings=CORONEO.application),
    shell:
        RUN


rule coroneo2024_summarise:
    input:
        forecasts=rules.coroneo2024_forecast.output[0],
    output:
        derived("coroneo2024/summaries.parquet"),
    log:
        log_file("coroneo2024/summaries"),
    conda:
        ENVIRONMENT
    params:
        **step("coroneo2024.statistics:summarise"),
    shell:
        RUN


rule coroneo2024_test:
    input:
        forecasts=rules.coroneo2024_forecast.output[0],
    output:
        derived("coroneo2024/tests.parquet"),
    log:
        log_file("coroneo2024/tests"),
    conda:
        ENVIRONMENT
    params:
        **step("coroneo2024.statistics:run_tests"),
    shell:
        RUN


rule coroneo2024_new_data:
    input:
        euro=dataset("hicp"),
        us=dataset("us_cpi"),
    output:
        derived("coroneo2024/new_data.parquet"),
    log:
        log_file("coroneo2024/new_data"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "coroneo2024.new_data:measure_samples",
            application=CORONEO.application,
            settings=CORONEO.new_data,
        ),
    shell:
        RUN


rule coroneo2024_areas:
    input:
        prices=dataset("bis_cpi"),
    output:
        derived("coroneo2024/areas.parquet"),
    log:
        log_file("coroneo2024/areas"),
    conda:
        ENVIRONMENT
    params:
        **step(
            "coroneo2024.areas:measure_areas",
            application=CORONEO.application,
            settings=CORONEO.areas,
        ),
    shell:
        RUN


publish(
    "coroneo2024",
    rejections=rules.coroneo2024_simulate.output[0],
    forecasts=rules.coroneo2024_forecast.output[0],
    summaries=rules.coroneo2024_summarise.output[0],
    tests=rules.coroneo2024_test.output[0],
    simulation=CORONEO.simulation,
    figures=CORONEO.figures,
    new_data=rules.coroneo2024_new_data.output[0],
    areas=rules.coroneo2024_areas.output[0],
)

vary(
    grid("coroneo2024", "simulation"),
    "coroneo2024.robustness:simulation",
    settings=CORONEO.simulation,
)
vary(
    grid("coroneo2024", "application"),
    "coroneo2024.robustness:application",
    prices=dataset("hicp"),
)
