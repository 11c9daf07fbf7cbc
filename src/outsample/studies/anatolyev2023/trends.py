"""The paper's measure of ageing: the trend in the losses through a test period of half a year."""

import numpy as np

from outsample.numerics.arrays import Array


def daily_ratios(losses: Array, left_out: Array) -> Array:
    """Each day's loss over the mean of all days, which are the last axis; NaN where left out."""
    losses = np.where(left_out, np.nan, losses)
    return losses / np.nanmean(losses, axis=-1, keepdims=True)


def yearly_trends(ratios: Array) -> Array:
    """The slope of ``ratios`` on the day, in percent a year."""
    days = np.where(np.isnan(ratios), np.nan, np.arange(ratios.shape[-1]))
    days -= np.nanmean(days, axis=-1, keepdims=True)
    return 200 * ratios.shape[-1] * np.nansum(days * ratios, -1) / np.nansum(days**2, -1)
