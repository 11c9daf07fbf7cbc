# Functions that list a study's files for its rules. They read names that its rules file sets.


def stanek2023_compared(sample, ets, arima):
    """The estimates under these engines, on a sample's series of the frequency that compares them."""
    part = STANEK_SAMPLES[sample].get(STANEK.engines.frequency)
    return expand(
        rules.stanek2023_weights.output,
        sample=sample,
        frequency=STANEK.engines.frequency,
        shard=part.shards if part else (),
        ets_engine=ets,
        arima_engine=arima,
    )


def stanek2023_estimates(specification):
    """Those of the complete frequencies, on which the headlines are judged."""
    variant = specification.variant(*stanek2023_choices.OF_WEIGHTS)
    weights = rules.stanek2023_weights if variant == "paper" else rules.stanek2023_other_weights
    return [
        path
        for frequency in stanek2023_choices.COMPLETE
        if (part := STANEK_SAMPLES["m4"].get(frequency))
        for path in expand(
            weights.output,
            sample="m4",
            frequency=frequency,
            shard=part.shards,
            ets_engine=specification.choices.engine("ets"),
            arima_engine=specification.choices.engine("arima"),
            variant=variant,
        )
    ]


def stanek2023_classes(specification):
    variant = specification.variant(*stanek2023_choices.OF_CLASSES)
    classes = rules.stanek2023_classify if variant == "paper" else rules.stanek2023_other_classes
    return classes.output[0].format(variant=variant)


def anatolyev2023_shards(design, folder="losses"):
    """The files of a design's asset sets, the largest first."""
    return [
        derived(f"anatolyev2023/{folder}/n{size}-{draw}.npz")
        for size in sorted(design.sizes, reverse=True)
        for draw in range(set_count(size, design.asset_sets))
    ]


def anatolyev2023_grid_shards(spec):
    variant = spec.variant("months_skipped", "likelihood", "validation_months", "tolerance_factor")
    folder = "losses" if variant == "paper" else f"other_losses/{variant}"
    return anatolyev2023_shards(ANATOLYEV.grid_design, folder)


def stanek2024_files(pattern, choices, **wildcards):
    """A specification's files: those of `all`, unless it changes one of these choices."""

    def files(spec):
        variant = spec.variant(*choices)
        folder = "stanek2024" if variant == "paper" else f"stanek2024/variants/{variant}"
        return expand(derived(f"{folder}/{pattern}"), **wildcards)

    return files
