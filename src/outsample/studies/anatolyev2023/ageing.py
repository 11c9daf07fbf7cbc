"""How the losses move through a test period, and how much of that the estimates' age explains."""

import numpy as np
import pandas as pd

from outsample.numerics.arrays import Array
from outsample.reporting.exhibit import Claim
from outsample.studies.anatolyev2023.averages import claim, effect, headline, mean_of, slope_terms
from outsample.studies.anatolyev2023.design import MODELS, RUN

#: The paper leaves this day of extreme losses out of the lower panel of Figure 2.4.
OUTLIER = np.datetime64("2007-02-27")


def _daily_ratios(shard: dict[str, Array], name: str, left_out: Array) -> Array:
    losses = np.where(left_out[:, None], np.nan, shard[name])
    return losses / np.nanmean(losses, axis=2, keepdims=True)


def _yearly_trends(ratios: Array) -> Array:
    """The slope on the day, which is the last axis, in percent a year."""
    days = np.where(np.isnan(ratios), np.nan, np.arange(ratios.shape[-1]))
    days -= np.nanmean(days, axis=-1, keepdims=True)
    return 200 * ratios.shape[-1] * np.nansum(days * ratios, -1) / np.nansum(days**2, -1)


def ageing(shards: list[dict[str, Array]]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The relative loss by n, model and day, and each run's trend in it.

    ``trend`` is the mean of the models' trends. ``trend_in_sample`` is that on the same days under
    the next window's estimates, which were fitted to those days and so cannot have aged.
    """
    curves: dict[int, list[Array]] = {}
    trends = []
    for shard in shards:
        left_out = shard["dates"] == OUTLIER
        ratios = _daily_ratios(shard, "stein", left_out)
        curves.setdefault(int(shard["n"][0]), []).append(ratios)
        runs = pd.DataFrame({name: shard[name] for name in RUN})
        # A window's last half year is the test period of the window before it.
        periods = shard["test_period"]
        before = np.array([left_out[periods == period - 1].any(axis=0) for period in periods])
        in_sample = _yearly_trends(_daily_ratios(shard, "recent_stein", before)).mean(axis=1)
        earlier = runs.assign(test_period=periods - 1, trend_in_sample=in_sample)
        own = _yearly_trends(ratios)
        runs = runs.assign(trend=own.mean(axis=1), **dict(zip(MODELS, own.T, strict=True)))
        trends.append(runs.merge(earlier, "left"))
    by_day = [
        pd.DataFrame({"n": n, "model": model, "x": np.arange(len(curve)) + 1, "ratio": curve})
        for n, parts in sorted(curves.items())
        for model, curve in zip(MODELS, np.nanmean(np.concatenate(parts), axis=0), strict=True)
    ]
    return pd.concat(by_day), pd.concat(trends, ignore_index=True)


def _refitting(trends: pd.DataFrame) -> Claim:
    paired = trends.dropna()
    aged, fresh = paired["trend"], paired["trend_in_sample"]
    rise, left = mean_of(paired, aged), mean_of(paired, fresh).value
    whole = rise.value
    # The terms of the delta method. A rise that may be none has no shares.
    base = whole if whole > 2 * rise.std_error else np.nan
    share = 1 - left / base - (fresh - left / base * aged) / base
    caveat = (
        "The test of the cause is ours. Where a next window exists, losses change by "
        f"{whole:+z.0f}% a year, and by {left:+z.0f}% under its estimates, which cannot have aged."
    )
    return headline(
        "Frequent re-estimation is crucial: losses rise steeply because estimates age.",
        trends,
        effect("Rise in loss after the window, % a year", trends, trends["trend"], "above", 0, 1),
        effect(
            "Part of that rise due to the estimates' age, %", paired, 100 * share, "above", 50, 0
        ),
        caveat=caveat if len(paired) else "No two neighbouring windows were run to test the cause.",
    )


def ageing_claims(trends: pd.DataFrame) -> list[Claim]:
    """What the paper says of the lower panel of Figure 2.4."""
    caveat = "As in the paper, this is the whole rise, whether or not age causes it."
    return [
        claim(
            "Losses rise with the distance from the end of the estimation window.",
            trends,
            trends["trend"],
            "They rise by {:.1f}% a year",
        ),
        _refitting(trends),
        claim(
            "Estimates age faster with more assets.",
            trends,
            slope_terms(trends, trends["trend"], trends["n"]),
            "Each further asset changes the yearly rise in loss by {:+.2f} points",
            caveat=caveat,
        ),
        claim(
            "The estimates of fCAW age faster than those of sCAW.",
            trends,
            trends["fCAW"] - trends["sCAW"],
            "Its yearly rise in loss less sCAW's is {:.2f} points",
        ),
    ]
