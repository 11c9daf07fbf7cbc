"""What ``outsample evaluate`` prints and draws."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

import numpy as np

from outsample.cli import output
from outsample.cli.evaluating.backtests import Design, SeriesResult, Skipped
from outsample.cli.evaluating.summary import Summary
from outsample.cli.plotting import saved_figure
from outsample.tables.source import named, quoted

_MOST_WARNINGS = 25
_FEWEST_ORIGINS = 10


def _range(numbers: Sequence[int]) -> str:
    low, high = min(numbers), max(numbers)
    return f"{low:,}" if low == high else f"{low:,} to {high:,}"


def _subject(results: Sequence[SeriesResult]) -> str:
    return (
        f"Mean of {len(results):,} series" if results[1:] else f"Series {quoted(results[0].name)}"
    )


def gather_warnings(
    results: Sequence[SeriesResult], skipped: Sequence[Skipped], summary: Summary, design: Design
) -> list[str]:
    """Everything that qualifies the result."""
    found = [f"Skipped series {quoted(one.name)}. {one.reason}" for one in skipped]
    affected: dict[str, list[str]] = {}
    for result in results:
        for message in result.warnings:
            affected.setdefault(message, []).append(result.name)
    found += [f"Series {named(names)}: {message}" for message, names in affected.items()]
    if len(found) > _MOST_WARNINGS:
        found[_MOST_WARNINGS:] = [
            f"{len(found) - _MOST_WARNINGS:,} more such warnings are in the output of --json, "
            "under skipped and series."
        ]
    if negative := [model.model for model in summary.models if model.optimal < 0]:
        found.append(
            f"The optimal estimate for {', '.join(negative)} is below zero, which no loss is. Its "
            "weights assume stationary losses; with a trend or a break, go by the conventional one."
        )
    if (origins := sum(result.origins.size for result in results)) < _FEWEST_ORIGINS:
        found.append(
            f"With only {origins} forecast origin{'s' * (origins > 1)}, standard errors and tests "
            "are unreliable. A shorter --window or --step gives more."
        )
    sizes = np.array([min(model.conventional for model in result.models) for result in results])
    if design.loss != "smape" and sizes.max() > 100 * np.quantile(sizes, 0.5, method="lower") > 0:
        found.append(
            f"Series {quoted(results[int(sizes.argmax())].name)} has over 100 times the median "
            "loss, so large series decide the result. --loss smape gives all an equal say."
        )
    return found


def print_notes(results: Sequence[SeriesResult], design: Design) -> None:
    """Say what was left out or assumed."""
    if cut := [result for result in results if result.left_out]:
        output.note(
            f"Series {named([result.name for result in cut])}: left out the oldest "
            f"{_range([result.left_out for result in cut])} observation(s), because the span after "
            f"the first window is not a multiple of the step, {design.step}."
        )
    seasonal = ("seasonal-naive", "ets", "arima", "statsmodels-ets", "pmdarima-arima")
    plain = all(result.season == 1 for result in results)
    if design.season is None and plain and any(model in seasonal for model in design.models):
        output.note("The file implies no seasonal period. If there is one, pass --season.")


def print_text(results: Sequence[SeriesResult], summary: Summary, design: Design) -> None:
    """Print the estimates, the tests and the verdict."""
    is_panel = len(results) > 1
    has_wins = is_panel and len(summary.models) > 1
    ahead = "1 step" if design.horizon == 1 else f"1 to {design.horizon} steps"
    output.say(
        f"{_subject(results)}: {_range([r.nobs for r in results])} observations, season "
        f"{_range([r.season for r in results])}.\n{_range([r.fits for r in results])} windows of "
        f"{_range([r.window for r in results])}, step {design.step}; {design.loss} loss, {ahead} "
        "ahead.\n"
    )
    header = ["model", "conventional", "std. error", "optimal", "std. error", "rho"]
    rows = [
        [m.model, m.conventional, m.conventional_std_error, m.optimal, m.std_error, f"{m.rho:.3f}"]
        + [f"{summary.lowest_in[m.model]:,} series"] * has_wins
        for m in summary.models
    ]
    output.print_table(header + ["lowest in"] * has_wins, rows)
    if summary.tests:
        output.say()
        output.print_table(
            ["first", "second", "difference", "ADM", "p-value", "Holm", "AIM", "p-value"],
            [
                [
                    *(test.first, test.second, test.difference),
                    *(test.adm.statistic, *map(output.format_pvalue, (test.adm.pvalue, adjusted))),
                    *(test.aim.statistic, output.format_pvalue(test.aim.pvalue)),
                ]
                for test, adjusted in zip(summary.tests, summary.adjusted_pvalues, strict=True)
            ],
            left=2,
        )
        output.say("A positive difference means that the first model's loss is larger.")
        if is_panel:
            output.say("ADM allows for series that move together; AIM takes them as independent.")
    output.say(f"\n{summary.verdict}")


def print_json(
    results: Sequence[SeriesResult],
    skipped: Sequence[Skipped],
    summary: Summary,
    design: Design,
    warnings: Sequence[str],
) -> None:
    """Print the whole result; ``window`` and ``season`` are null if the series differ in them."""
    windows, seasons = {r.window for r in results}, {r.season for r in results}
    output.print_json(
        {
            "loss": design.loss,
            "horizon": design.horizon,
            "step": design.step,
            "window": windows.pop() if len(windows) == 1 else None,
            "season": seasons.pop() if len(seasons) == 1 else None,
            "level": summary.level,
            "models": summary.models,
            "tests": [
                asdict(test) | {"holm_pvalue": adjusted}
                for test, adjusted in zip(summary.tests, summary.adjusted_pvalues, strict=True)
            ],
            "choice": summary.choice,
            "verdict": summary.verdict,
            "warnings": warnings,
            "skipped": skipped,
            "series": [
                {key: value for key, value in vars(one).items() if key not in ("origins", "losses")}
                for one in results
            ],
        }
    )


def save_plot(path: Path, results: Sequence[SeriesResult], summary: Summary, loss: str) -> None:
    """Draw both estimates of each model's loss, with 95% intervals."""
    models = summary.models
    estimates = {
        "Conventional": [(m.conventional, m.conventional_std_error) for m in models],
        "Optimal": [(m.optimal, m.std_error) for m in models],
    }
    with saved_figure(path, size=(8, 2 + 0.5 * len(models))) as figure:
        axes = figure.subplots()
        for (label, pairs), shift, marker in zip(
            estimates.items(), (-0.13, 0.13), "so", strict=True
        ):
            centres, errors = np.transpose(pairs)
            heights = np.arange(len(models)) + shift
            axes.errorbar(centres, heights, xerr=1.96 * errors, fmt=marker, capsize=3, label=label)
        axes.set_yticks(range(len(models)), [model.model for model in models])
        axes.set_ylim(len(models) - 0.5, -0.5)
        axes.set_xlabel(f"Out-of-sample {loss} loss, with 95% interval")
        axes.set_title(_subject(results), loc="left")
        figure.legend(loc="outside upper right", ncols=2)
