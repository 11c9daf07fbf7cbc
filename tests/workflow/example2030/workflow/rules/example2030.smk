rule example2030_draw:
    output:
        derived("example2030/draws/{shard}.parquet"),
    log:
        log_file("example2030/draws/{shard}"),
    params:
        **step("example2030.draws:draw", draws=SETTINGS["example2030"].draws),
    shell:
        RUN


publish(
    "example2030",
    draws=expand(rules.example2030_draw.output, shard=range(3)),
    data=dataset("example"),
)
