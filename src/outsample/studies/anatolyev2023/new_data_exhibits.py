"""Whether the full model forecasts worst, and regularisation adds little, on later returns."""

import math
from collections.abc import Sequence

import pandas as pd
from scipy.special import stdtrit

from outsample.numerics.long_run_variance import daniell_variance
from outsample.reporting.effect_plot import effect_plot
from outsample.reporting.effect_table import effect_cells
from outsample.reporting.exhibit import Effect, Label, Plot, Table, Trial
from outsample.studies.anatolyev2023.averages import by_model, spans_sizes
from outsample.studies.anatolyev2023.design import MODELS, RUN
from outsample.studies.anatolyev2023.rank_gaps import (
    FULL_BEHIND,
    Gap,
    regularisation_gain,
)

_FORMS = dict(zip(MODELS, ("scalar", "diagonal", "full", "regularised"), strict=True))
_FEWEST_PERIODS = 12
_FREQUENCIES = 3  # of the periodogram, behind the long-run variance
_METHOD = (
    "Models are ranked by QLIKE, which orders forecasts as the Stein loss does. The intervals "
    "count all runs of a half year as one observation, and allow for correlation between "
    "neighbouring half years."
)


def half_width(by_period: pd.Series) -> float:
    """Half the 95% interval for a mean over half years, by Coroneo and Iacone's fixed-m rule."""
    if len(by_period) <= 2 * _FREQUENCIES:
        return math.nan
    variance = float(daniell_variance(by_period, _FREQUENCIES)) / len(by_period)
    return float(stdtrit(2 * _FREQUENCIES, 0.975)) * math.sqrt(variance)


def _effect(gap: Gap, runs: pd.DataFrame) -> Effect:
    by_period = gap.of(runs).groupby(runs["test_period"]).mean()
    mean, half = float(by_period.mean()), half_width(by_period)
    return Effect(
        gap.name, mean, gap.side, gap.boundary, low=mean - half, high=mean + half, digits=2
    )


def _ranks(later: pd.DataFrame) -> pd.DataFrame:
    return by_model(later.assign(rank=later.groupby(RUN)["qlike"].rank()), "rank")


def _by_pair(gaps: Sequence[Gap], runs: pd.DataFrame) -> dict[str, Effect]:
    return {f"{_FORMS[gap.first]} less {_FORMS[gap.second]}": _effect(gap, runs) for gap in gaps}


def _loss_effects(later: pd.DataFrame) -> dict[str, Effect]:
    losses = by_model(later.assign(loss=100 * later["qlike"] / later["n"]), "loss")
    return _by_pair(FULL_BEHIND, losses)


def _size(later: pd.DataFrame) -> str:
    return (
        f"{later['n'].nunique()} random sets of {later['n'].min()} to {later['n'].max()} assets in "
        f"each of {later['test_period'].nunique()} half years, with windows of 2, 3 or 4 years"
    )


def _obstacle(later: pd.DataFrame) -> str:
    if later["test_period"].nunique() >= _FEWEST_PERIODS and spans_sizes(later):
        return ""
    return "Too few half years or numbers of assets were run; scale=paper has them all."


def table_new_data(later: pd.DataFrame) -> Table:
    """The gaps in mean rank that the paper's findings rest on, and those in the loss itself."""
    ranks = _ranks(later)
    effects = tuple(_effect(gap, ranks) for gap in (*FULL_BEHIND, regularisation_gain(ranks)))
    rows: dict[Label, Effect] = {effect.name: effect for effect in effects}
    for name, effect in _loss_effects(later).items():
        rows[f"QLIKE an asset, × 100: {name}"] = effect
    trial = Trial(
        "Does the full model forecast worst, and regularisation add little?",
        f"BEKK on daily returns of M6's stocks, forecast from {later['year'].min()} to "
        f"{later['year'].max()}",
        effects,
        caveat="Daily returns say less of a covariance than the paper's realised matrices do.",
        obstacle=_obstacle(later),
    )
    means = ", ".join(f"{form} {ranks[model].mean():.2f}" for model, form in _FORMS.items())
    failures = f"{(~later['converged']).sum():,} of the {len(later):,} fits did not converge."
    notes = [f"Mean ranks: {means}.", _METHOD, failures]
    return Table(effect_cells(rows), ("Measure",), _size(later), notes, trial=trial)


def figure_new_data(later: pd.DataFrame) -> Plot:
    """The effects of :func:`table_new_data`."""
    ranks = _ranks(later)
    panels = {
        "The full model's lag, in mean rank": _by_pair(FULL_BEHIND, ranks),
        "The full model's lag, in QLIKE an asset × 100": _loss_effects(later),
        "The gain from regularisation, in mean rank": _by_pair([regularisation_gain(ranks)], ranks),
    }
    return effect_plot(panels, _size(later), [_METHOD])
