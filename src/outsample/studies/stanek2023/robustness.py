"""The headlines under other choices. The paper's own choices take the exhibits' random draws."""

import dataclasses
from typing import Any

import numpy as np
import pandas as pd

from outsample.evaluation.correlation import estimate_rho, window_correlation
from outsample.evaluation.estimates import conventional_estimate
from outsample.evaluation.scheme import Scheme
from outsample.evaluation.weights import affine_weights
from outsample.numerics.arrays import Array
from outsample.reporting.specifications import specification_result
from outsample.seeding import generator, shard_sizes
from outsample.studies.stanek2023 import claims, efficiency, m4_claims
from outsample.studies.stanek2023.choices import OF_CLASSES, Bias, Competition, Power, Variance
from outsample.studies.stanek2023.m4_summary import Summary
from outsample.studies.stanek2023.m4_tests import MODELS, precision_gain, summarise
from outsample.studies.stanek2023.rejections import null_quantiles, rejection_rates
from outsample.studies.stanek2023.settings import Rejections, Variations


def _simulate(
    choices: Variance, window: int, n: int, count: int, rng: np.random.Generator
) -> Array:
    """The conventional and the optimal estimate, on ``count`` paths."""
    scheme, estimates = Scheme(window, n, n, n), []
    fit = window_correlation if choices.rho_fit == "as in eq. 109" else estimate_rho
    for draws in shard_sizes(count, efficiency.BATCH):
        paths = efficiency.autoregression(rng, choices.coefficient, draws, scheme.length)
        values = efficiency.fixed_scheme_contrasts(paths, scheme)
        values = np.sqrt(values) if choices.loss == "absolute" else values
        weights = affine_weights(scheme, fit(values, scheme, choices.rho_limit))
        estimates.append([conventional_estimate(values, scheme), weights.apply(values)])
    return np.hstack(estimates)


def variance(choices: Variance, replications: int, seed: int) -> dict[str, Any]:
    rows = []
    for designs in claims.HELD_OUT.values():
        for window, n in designs:
            rng = generator(seed, "stanek2023", "efficiency", window, n)
            estimates = _simulate(choices, window, n, replications, rng)
            plain, optimal = (np.square(e - e.mean()) for e in estimates)
            rows.append((window, n, *efficiency.mean_ratio(optimal, plain)))
    cells = pd.DataFrame(rows, columns=["window", "test_length", "ratio", "ratio_sd"])
    claim = claims.variance_falls(cells, replications)
    return specification_result([claim], f"{replications:,} replications")


def bias(choices: Bias, replications: int, seed: int) -> dict[str, Any]:
    rng = generator(seed, "stanek2023", "bias")
    estimates = _simulate(choices, choices.window, choices.window // 2, replications, rng)
    claim = claims.stays_unbiased(efficiency.gaps(*estimates))
    return specification_result([claim], f"{replications:,} replications")


def power(choices: Power, settings: Rejections, sizes: Variations, seed: int) -> dict[str, Any]:
    def design(horizon: int, **changes: Any) -> Rejections:
        averaged = choices.window - (horizon - 1) * (choices.window_counts == "periods")
        changes |= {"averaged": averaged, "rho_limit": choices.rho_limit, "groups": choices.groups}
        return dataclasses.replace(settings, **changes)

    null = {"loss_ratios": (1.0,), "replications": sizes.size_replications}
    short = tuple(n for n in settings.test_lengths if n <= claims.SMALL_SAMPLE)
    size = pd.concat(
        rejection_rates(design(h, **null, test_lengths=short), h, seed) for h in (1, 3, 6)
    )
    under_null, one_step = design(1, **null), design(1, replications=sizes.power_replications)
    adjusted = choices.critical_values == "adjusted for size"
    rates = rejection_rates(
        one_step, 1, seed, null_quantiles(under_null, 1, seed) if adjusted else None
    )
    return specification_result(
        [claims.power_without_distortion(rates, one_step, size, under_null)],
        f"{sizes.power_replications:,} replications for power (the paper: 2,000), and "
        f"{sizes.size_replications:,} for size (10,000)",
    )


def m4(choices: Competition, estimates: pd.DataFrame, classes: pd.DataFrame) -> dict[str, Any]:
    rows = estimates[estimates["horizon"] == 1] if len(estimates) else estimates
    if choices.trimmed and len(rows):
        # By the errors of both estimators, so that neither is favoured.
        errors = sum(gain + 2 * base for gain, base in (precision_gain(rows, m) for m in MODELS))
        ranks = rows.assign(errors=errors).groupby("frequency")["errors"].rank(pct=True)
        rows = rows[ranks <= 1 - choices.trimmed]
        left_out = estimates["id"][~estimates["id"].isin(rows["id"])]
        classes = classes[~classes["id"].isin(left_out)]
    if choices.selection_weights == "of each model" and len(rows):
        rows = rows.assign(difference_acv=rows["ets_acv"] - rows["arima_acv"])
    table = Summary(summarise(rows, classes), 1)
    paper = dataclasses.asdict(Competition())
    varied = {name for name, value in dataclasses.asdict(choices).items() if value != paper[name]}
    of_classes, of_selection = set(OF_CLASSES), {"selection_weights"}
    blind_to = {
        m4_claims.precision_improves: of_classes | of_selection,
        m4_claims.needs_no_stationarity: of_selection,
        m4_claims.selection_improves: of_classes,
    }
    touched = [claim(table) for claim, blind in blind_to.items() if not varied or varied - blind]
    return specification_result(touched, f"{table.run(m4_claims.TOGETHER):,} series")
