# The rules that compute. Those for the table, the figure and the audit come from manifest.py.


rule mystudy2030_simulate:
    output:
        derived("mystudy2030/sums/{shard}.parquet"),
    log:
        log_file("mystudy2030/sums/{shard}"),
    conda:
        ENVIRONMENT
    params:
        **step("mystudy2030.experiment:simulate", settings=SETTINGS["mystudy2030"].simulation),
    shell:
        RUN


# What an exhibit can ask for in its `needs`.
publish(
    "mystudy2030",
    sums=expand(rules.mystudy2030_simulate.output, shard=SETTINGS["mystudy2030"].simulation.shards),
)
