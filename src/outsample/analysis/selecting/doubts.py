"""What qualifies the result of ``evaluate``."""

from collections.abc import Sequence

from outsample.analysis.display import format_range
from outsample.analysis.selecting.backtests import SeriesResult, Skipped
from outsample.analysis.selecting.design import FEWEST_ORIGINS, Design
from outsample.analysis.selecting.models import members
from outsample.reading.source import named
from outsample.words import counted

_MOST_WARNINGS = 25
_SEASONAL = ("seasonal-naive", "ets", "arima", "statsmodels-ets", "pmdarima-arima")
NOT_STATIONARY = (
    "The losses are not stationary enough for the optimal estimate, which lies too far from the "
    "backtest's own, as after an old spike, a break or a trend. The conventional estimate chooses."
)


def gather_warnings(results: Sequence[SeriesResult], skipped: Sequence[Skipped]) -> list[str]:
    alike: dict[str, list[str]] = {}
    for one in skipped:
        alike.setdefault(one.reason, []).append(one.name)
    found = [f"Skipped series {named(names)}. {reason}" for reason, names in alike.items()]
    affected: dict[str, list[str]] = {}
    for result in results:
        for message in result.warnings:
            affected.setdefault(message, []).append(result.name)
    found += [f"Series {named(names)}: {message}" for message, names in affected.items()]
    if len(found) > _MOST_WARNINGS:
        found[_MOST_WARNINGS:] = [
            f"{len(found) - _MOST_WARNINGS:,} more such warnings are in the JSON, under skipped "
            "and series."
        ]
    if (origins := sum(result.origins for result in results)) < FEWEST_ORIGINS:
        found.append(
            f"With only {counted(origins, 'forecast origin')}, the tests can show little. A "
            "shorter window or step gives more."
        )
    return found


def gather_notes(results: Sequence[SeriesResult], design: Design) -> list[str]:
    """What was left out or assumed."""
    notes = []
    if cut := [result for result in results if result.left_out]:
        notes.append(
            f"Series {named([result.name for result in cut])}: left out the oldest "
            f"{format_range([result.left_out for result in cut])} observation(s), because the span "
            f"after the first window is not a multiple of the step, {design.step}."
        )
    plain = all(result.season == 1 for result in results)
    names = [x for model in design.models.values() for x in members(model) if isinstance(x, str)]
    if design.season is None and plain and any(name in _SEASONAL for name in names):
        notes.append("The data imply no seasonal period. If there is one, pass --season.")
    return notes
