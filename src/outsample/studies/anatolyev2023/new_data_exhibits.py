"""Whether the full model forecasts worst, and regularisation adds little, on later data."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from outsample.reporting.effect_plot import effect_plot
from outsample.reporting.effect_table import effect_cells
from outsample.reporting.exhibit import Effect, Label, Plot, Table, Trial
from outsample.studies.anatolyev2023.averages import by_model, spans_sizes
from outsample.studies.anatolyev2023.design import LATER_ASSETS, MODELS, RUN
from outsample.studies.anatolyev2023.gaps import (
    FULL_ABOVE_DIAGONAL,
    FULL_ABOVE_SCALAR,
    FULL_BEHIND,
    GAIN_ON_DIAGONAL,
    Gap,
    regularisation_gain,
)
from outsample.studies.anatolyev2023.half_years import FEWEST_PERIODS, METHOD, over_half_years
from outsample.studies.manifest import search_note

_FORMS = dict(zip(MODELS, ("scalar", "diagonal", "full", "regularised"), strict=True))
_QUESTION = "Does the full model forecast worst, and regularisation add little?"
_QLIKE = f"Models are ranked by QLIKE, which orders forecasts as the Stein loss does. {METHOD}"


def _by_period(gap: Gap, runs: pd.DataFrame) -> pd.Series:
    """The mean gap in each half year, in which each number of assets counts alike."""
    by_size = gap.of(runs).groupby([runs["test_period"], runs["n"]]).mean()
    return by_size.groupby("test_period").mean()


def _effect(gap: Gap, runs: pd.DataFrame) -> Effect:
    return over_half_years(gap.name, _by_period(gap, runs), gap.side, gap.boundary)


def _ranks(later: pd.DataFrame, loss: str) -> pd.DataFrame:
    return by_model(later.assign(rank=later.groupby(RUN)[loss].rank()), "rank")


def _rank_effects(ranks: pd.DataFrame) -> list[Effect]:
    return [_effect(gap, ranks) for gap in (*FULL_BEHIND, regularisation_gain(ranks))]


def _by_pair(gaps: Sequence[Gap], runs: pd.DataFrame) -> dict[str, Effect]:
    return {f"{_FORMS[gap.first]} less {_FORMS[gap.second]}": _effect(gap, runs) for gap in gaps}


def _loss_effects(later: pd.DataFrame) -> dict[str, Effect]:
    losses = by_model(later.assign(loss=100 * later["qlike"] / later["n"]), "loss")
    return _by_pair(FULL_BEHIND, losses)


def _size(later: pd.DataFrame) -> str:
    return (
        f"{len(later[['n', 'draw']].drop_duplicates())} random sets of {later['n'].min()} to "
        f"{later['n'].max()} assets in each of {later['test_period'].nunique()} half years, with "
        "windows of 2, 3 or 4 years"
    )


def _obstacle(later: pd.DataFrame, all_sizes: bool) -> str:
    if later["test_period"].nunique() >= FEWEST_PERIODS and all_sizes:
        return ""
    return "Too few half years or numbers of assets were run; scale=paper has them all."


def _notes(later: pd.DataFrame, ranks: pd.DataFrame, method: str) -> list[str]:
    means = ", ".join(f"{form} {ranks[model].mean():.2f}" for model, form in _FORMS.items())
    failures = f"{(~later['converged']).sum():,} of the {len(later):,} fits did not converge."
    return [f"Mean ranks: {means}.", method, failures]


def table_later_covariances(later_covariances: pd.DataFrame) -> Table:
    """The gaps in Stein loss, on which the trial is judged, and those in mean rank."""
    later = later_covariances
    losses, ranks = by_model(later, "stein"), _ranks(later, "stein")
    gaps = FULL_ABOVE_SCALAR, FULL_ABOVE_DIAGONAL, GAIN_ON_DIAGONAL
    effects = tuple(_effect(gap, losses) for gap in gaps)
    lags = _by_period(FULL_ABOVE_DIAGONAL, losses)
    trial = Trial(
        _QUESTION,
        "CAW on the realised covariances of SPY and five banks, 2012 to 2021",
        effects,
        caveat=f"The full model trails the diagonal one in {(lags > 0).sum()} of {len(lags)} half "
        f"years, with gaps from {lags.min():z.0f}% to {lags.max():z.0f}%. There are at most six "
        "assets, where the paper has up to ten.",
        obstacle=_obstacle(later, set(later["n"]) == set(range(2, LATER_ASSETS + 1))),
        power=search_note(
            "Were the three effects as large and as variable as on six of the paper's stocks, 15 "
            "half years would confirm them with probabilities of 96%, 99% and over 99%."
        ),
    )
    rows: dict[Label, Effect] = {e.name: e for e in (*effects, *_rank_effects(ranks))}
    method = f"The loss is Stein's. The trial is judged on the first three rows. {METHOD}"
    notes = _notes(later, ranks, method)
    return Table(effect_cells(rows), ("Measure",), _size(later), notes, trial=trial)


def table_new_data(later: pd.DataFrame) -> Table:
    """BEKK's gaps in mean rank, and those in the loss itself.

    The effects have names of their own, so that the gaps published for CAW are no yardstick.
    """
    ranks = _ranks(later, "qlike")
    rows: dict[Label, Effect] = {effect.name: effect for effect in _rank_effects(ranks)}
    trial = Trial(
        _QUESTION,
        f"BEKK on daily returns of M6's stocks, forecast from {later['year'].min()} to "
        f"{later['year'].max()}",
        tuple(replace(effect, name=f"BEKK, {effect.name.lower()}") for effect in rows.values()),
        caveat="The paper gives no figures for BEKK, and says only that its results are similar.",
        obstacle=_obstacle(later, spans_sizes(later)),
    )
    for name, effect in _loss_effects(later).items():
        rows[f"QLIKE an asset, × 100: {name}"] = effect
    notes = _notes(later, ranks, _QLIKE)
    return Table(effect_cells(rows), ("Measure",), _size(later), notes, trial=trial)


def figure_new_data(later: pd.DataFrame) -> Plot:
    """The effects of :func:`table_new_data`."""
    ranks = _ranks(later, "qlike")
    panels = {
        "The full model's lag, in mean rank": _by_pair(FULL_BEHIND, ranks),
        "The full model's lag, in QLIKE an asset × 100": _loss_effects(later),
        "The gain from regularisation, in mean rank": _by_pair([regularisation_gain(ranks)], ranks),
    }
    return effect_plot(panels, _size(later), [_QLIKE])
