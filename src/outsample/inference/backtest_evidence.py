"""What backtests say of several models' losses, with inference that holds in small samples.

The optimal estimate's error is a sum over periods. The periods of the first window add in-sample
contrasts only, which do not overlap and are many; the later ones add the forecasts. Each part gets
a variance of its own, and Satterthwaite's rule gives the degrees of freedom of the sum.

Arrays have a row for each model and then for each pair (first less second, in the order of
``itertools.combinations``). Any further axes before those of time are a batch.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain, combinations, starmap

import numpy as np
from numpy.typing import NDArray

from outsample.evaluation.correlation import window_correlation
from outsample.evaluation.estimates import RHO_LIMIT, conventional_estimate
from outsample.evaluation.scheme import Scheme
from outsample.evaluation.standard_errors import newey_west_lags, position_means, sum_by_period
from outsample.evaluation.weights import affine_weights, conventional_weights
from outsample.inference.across_series import TERMS, across_series, scales, suits
from outsample.inference.small_sample import Estimate, mean_estimate, memory, slow_terms
from outsample.numerics.arrays import Array
from outsample.numerics.long_run_variance import bartlett_variance, cosine_terms

# The losses are not stationary if the two estimates are more than this many of the conventional
# one's standard errors apart.
_WIDEST_GAP = 5
# Losses that have grown inflate that standard error. So a smaller gap, though more than one outlier
# can make, also counts if it is this many times what the whole series would give by chance.
_BEYOND_OUTLIER, _BEYOND_CHANCE = 2, 4
# The two parts are correlated, since the first window's shocks move the parameters that forecast.
_CORRELATION = 0.25
# The later part's variance may be small by chance, so the sum has at most this many times its
# degrees of freedom, and no more times than it has horizons.
_MOST_DF = 3
# A panel is ragged if its series cover less than this share of its calendar, on average.
_ALIGNED = 0.9
# A pair is tested conventionally if its optimal standard error is this many times as large.
_MOST_NOISE = 3
# A loss may be in a quiet spell if its memory is this many times its rival's.
_LONGER_MEMORY = 2.5
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Evidence:
    """One series' estimates: optimal where it is ``stationary``, and else conventional.

    Attributes:
        early: What each period of the first window adds to the estimate's error.
        late: The same for the periods after each forecast origin, up to the next.
    """

    estimate: Estimate
    early: Array
    late: Array
    stationary: NDArray[np.bool_]


def _sum_estimate(parts: Array, horizon: float = 1, least_memory: Array | float = 1.0) -> Estimate:
    count = parts.shape[-1]
    return mean_estimate(count * slow_terms(parts), count, horizon, least_memory)


def _late_estimate(early: Array, late: Array, horizon: int, step: int) -> Estimate:
    """The few later periods are taken to have at least the memory that the first window shows.

    Those of the first horizon hold fewer forecasts than the rest, and count as half.
    """
    origins, overlap = late.shape[-1], max(horizon / step, 1)
    found = _sum_estimate(late, overlap, memory(slow_terms(early), early.shape[-1]) / step)
    return replace(found, std_error=found.std_error / math.sqrt(1 - (overlap - 1) / (2 * origins)))


def _joined(value: Array, early_part: Array, late_part: Array, horizon: int, step: int) -> Estimate:
    early, late = _sum_estimate(early_part), _late_estimate(early_part, late_part, horizon, step)
    first = np.nan_to_num(early.std_error)  # a window of one period adds nothing
    both = np.hypot(first, late.std_error)
    share = np.square(first / np.where(both > 0, both, np.inf))
    df = 1 / (share**2 / early.df + (1 - share) ** 2 / late.df)
    error = both * np.sqrt(1 + 2 * _CORRELATION * np.sqrt(share * (1 - share)))
    horizons = late_part.shape[-1] / max(horizon / step, 1)
    return Estimate(value, error, np.minimum(df, min(_MOST_DF, horizons) * late.df))


def _difference(first: Array, second: Array) -> Array:
    difference = first - second
    difference[np.abs(difference) <= _ROUNDING * np.abs(first)] = 0
    return difference


def _parts(values: Array, scheme: Scheme) -> tuple[Array, ...]:
    """Both estimates, the optimal one's early and late parts, and the conventional one's late."""
    weights = affine_weights(scheme, window_correlation(values, scheme, RHO_LIMIT))
    centred = values - position_means(values, scheme)[..., None, :]
    optimal, plain = (
        sum_by_period(each * centred, scheme)
        for each in (weights.full(), conventional_weights(scheme))
    )
    origins = np.arange(scheme.window, scheme.length, scheme.step)
    return (
        weights.apply(values),
        conventional_estimate(values, scheme),
        optimal[..., : scheme.window],
        np.add.reduceat(optimal, origins, axis=-1),
        np.add.reduceat(plain, origins, axis=-1),
    )


def _newey_west_error(late: Array, scheme: Scheme) -> Array:
    """The paper's standard error of the conventional estimate: too small, but seldom by chance."""
    origins = late.shape[-1]
    lags = newey_west_lags(origins) + 2 * ((scheme.horizon - 1) // scheme.step)
    unit = np.abs(late).max(axis=-1)
    variance = bartlett_variance(late / np.where(unit > 0, unit, 1.0)[..., None], lags + 1)
    return unit * np.sqrt(origins * variance)


def _is_stationary(
    optimal: Estimate, plain: Array, error: Array, losses: Sequence[Array], scheme: Scheme
) -> NDArray[np.bool_]:
    """Whether the optimal estimates lie near the conventional ones, which have this ``error``."""
    distance = np.abs(optimal.value - plain)
    error = np.maximum(error, _ROUNDING * np.abs(plain).max(axis=0))
    chance = optimal.std_error * np.sqrt(scheme.window / scheme.test_length)
    shifted = (distance > _BEYOND_OUTLIER * error) & (distance > _BEYOND_CHANCE * chance)
    models = slice(len(losses))
    impossible = (optimal.value[models] < 0) & np.array([x.min(axis=(-2, -1)) >= 0 for x in losses])
    apart = distance > _WIDEST_GAP * error
    return ~(apart.any(axis=0) | (impossible | shifted[models]).any(axis=0))


def _either(condition: NDArray[np.bool_], first: Estimate, second: Estimate) -> Estimate:
    return Estimate(
        np.where(condition, first.value, second.value),
        np.where(condition, first.std_error, second.std_error),
        np.where(condition, first.df, second.df),
    )


def _allow_for_quiet_spells(
    optimal: Estimate, early: Array, late: Array, models: int, design: tuple[int, int]
) -> Estimate:
    """Widen the error of each pair whose lower loss is much the more persistent.

    Such a loss is low and steady for long spells, and its rival's noise hides its memory in the
    difference. So the pair gets the error that it would have were both losses at the higher level,
    as the null hypothesis allows, and no more degrees of freedom than the lower loss has.
    """
    lasting = memory(slow_terms(early[:models]), early.shape[-1])
    error, df = optimal.std_error.copy(), optimal.df.copy()
    for row, (i, j) in enumerate(combinations(range(models), 2), start=models):
        first, second = optimal.value[i], optimal.value[j]
        longer = np.where(first < second, lasting[i] / lasting[j], lasting[j] / lasting[i])
        doubted = (longer > _LONGER_MEMORY) & (np.minimum(first, second) > 0) & (first != second)
        if not doubted.any():
            continue
        a, b = np.where(doubted, first, 1.0), np.where(doubted, second, 2.0)
        # Twice the logarithmic mean binds for losses far apart, which must stay distinguishable.
        level = np.minimum(np.maximum(a, b), 2 * (a - b) / np.log(a / b))
        early_part, late_part = (
            part[i] * (level / a)[..., None] - part[j] * (level / b)[..., None]
            for part in (early, late)
        )
        wider = _joined(optimal.value[row], early_part, late_part, *design).std_error
        own = np.where(first < second, optimal.df[i], optimal.df[j])
        error[row] = np.where(doubted, np.maximum(error[row], wider), error[row])
        df[row] = np.where(doubted, np.minimum(df[row], own), df[row])
    return Estimate(optimal.value, error, df)


def weigh(losses: Sequence[Array], scheme: Scheme, *, scored: float = 1.0) -> Evidence:
    """The evidence in the models' contrasts on one series, or on a batch of series.

    ``scored`` is the share of the forecasts that have a loss; the others hold the mean.
    """
    rows = chain(losses, starmap(_difference, combinations(losses, 2)))
    value, plain_value, *parts = map(
        np.array, zip(*(_parts(row, scheme) for row in rows), strict=True)
    )
    early, late, plain_late = (part / scored for part in parts)
    design = scheme.horizon, scheme.step
    optimal = _joined(value, early, late, *design)
    plain = replace(_late_estimate(early, plain_late, *design), value=plain_value)
    error = np.maximum(plain.std_error, _newey_west_error(plain_late, scheme))
    stationary = _is_stationary(optimal, plain_value, error, losses, scheme)

    # A model that cannot follow a trend has in-sample losses that swing with their place in the
    # window. They would only hide a difference that the forecasts show plainly.
    drowned = stationary & (optimal.std_error > _MOST_NOISE * error)
    drowned[: len(losses)] = False
    alone = _late_estimate(0 * early, plain_late, *design)
    alone = Estimate(plain_value, np.maximum(alone.std_error, error), alone.df)
    is_optimal = stationary & ~drowned
    optimal = _allow_for_quiet_spells(optimal, early, late, len(losses), design)
    return Evidence(
        _either(is_optimal, optimal, _either(drowned, alone, plain)),
        early * is_optimal[..., None],
        np.where(is_optimal[..., None], late, plain_late),
        stationary,
    )


def _by_date(parts: Sequence[Array], dates: Sequence[NDArray]) -> Array:
    calendar = np.unique(np.concatenate(dates))
    total = np.zeros((*parts[0].shape[:-1], calendar.size))
    for part, own in zip(parts, dates, strict=True):
        total[..., calendar.searchsorted(own)] += part / len(parts)
    return total


def _across_series(panel: Sequence[Evidence], models: int) -> Estimate:
    """The mean over the series, each in units of its own mean loss, and tested across them."""
    terms = np.stack([cosine_terms(one.late, TERMS) * one.late.shape[-1] for one in panel], -2)
    terms[..., 0] = np.stack([one.estimate.value for one in panel], axis=-1)
    return across_series(terms / scales(terms[:models, ..., 0])[..., None])


def pool(
    panel: Sequence[Evidence],
    windows: Sequence[NDArray],
    origins: Sequence[NDArray],
    *,
    horizon: int,
    step: int,
    models: int,
) -> tuple[Estimate, Estimate, bool]:
    """The mean losses; the estimates to test; and whether those are scaled, across the series.

    ``windows`` and ``origins`` date each series' early and late parts, which are added up by date
    so that shared shocks count. Slow terms show too little if the periods are few or the panel is
    ragged, so the standard error is then at least that of independent series.
    """
    if len(panel) == 1:
        return panel[0].estimate, panel[0].estimate, False
    early = _by_date([one.early for one in panel], windows)
    late = _by_date([one.late for one in panel], origins)
    value = np.mean([one.estimate.value for one in panel], axis=0)
    mean = _joined(value, early, late, horizon, step)

    periods = step * int(np.median([own.size for own in origins]))
    are_few = suits(len(panel), periods, max(horizon, step))
    is_ragged = any(
        np.mean([own.size for own in dates]) < _ALIGNED * total.shape[-1]
        for dates, total in ((windows, early), (origins, late))
    )
    if are_few or is_ragged:
        least = np.hypot.reduce([one.estimate.std_error for one in panel], axis=0) / len(panel)
        mean = Estimate(value, np.maximum(mean.std_error, least), mean.df)
    if are_few and models > 1:
        return mean, _across_series(panel, models), True
    return mean, mean, False
