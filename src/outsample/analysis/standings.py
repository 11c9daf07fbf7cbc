"""The tests of each model against one of them, as tables, sentences, JSON and a plot."""

import math
from typing import TYPE_CHECKING, Any

from outsample.analysis.display import Block, TextTable, format_interval, format_pvalue
from outsample.analysis.judging import Across, Judge
from outsample.analysis.more_data import more_data, multiple_needed
from outsample.analysis.style import colour, short
from outsample.inference.comparison import in_words
from outsample.inference.contest import Duel
from outsample.reading.source import named
from outsample.words import counted

if TYPE_CHECKING:
    from matplotlib.axes import Axes

ASSUMPTIONS: dict[Across, str] = {
    "series": "The test takes the series as independent draws, given the shocks of this period.",
    "time": "The test allows for shocks that the series share, but not for a trend or a break.",
}
_QUESTIONS: dict[Across, str] = {
    "series": "Does the gain over {} hold across series like these, in this period?",
    "time": "Will the gain over {} last over time, on these series?",
}
_NEARLY_ALL, _FEWEST_FORECASTS, _MOST_SENTENCES = 0.9, 5, 3


def duel_fields(duel: Duel, *, reverse: bool = False) -> dict[str, Any]:
    """A duel's JSON; with ``reverse``, the estimate is the model's loss less the benchmark's."""
    (low, high), gain = duel.interval, duel.gain
    return {
        "estimate": float(-gain.value if reverse else gain.value),
        "interval": (-high, -low) if reverse else (low, high),
        "df": gain.df or math.nan,
        "pvalue": duel.pvalue,
        "adjusted_pvalue": duel.adjusted_pvalue,
        "finding": duel.finding,
    }


def data_needed(duel: Duel) -> float:
    """How many times the data would settle a test that found no clear difference."""
    is_open = duel.finding == "no clear difference"
    return multiple_needed(duel.gain, duel.level) if is_open else math.nan


class Standings:
    """What the ``judge`` finds of each model against the ``benchmark``."""

    def __init__(self, judge: Judge, benchmark: str) -> None:
        self.judge, self.benchmark = judge, benchmark
        self.questions = judge.questions(benchmark)
        self.duels = self.questions[judge.across]
        self.ranking = sorted(judge.tested.means, key=judge.tested.means.__getitem__)

    @property
    def warnings(self) -> list[str]:
        concerned: dict[str, list[str]] = {}
        for model, duel in self.duels.items():
            for warning in duel.warnings:
                concerned.setdefault(warning, []).append(model)
        return [
            f"{named(models)} against {named([self.benchmark])}: {text}"
            for text, models in concerned.items()
        ]

    def _pair(self, model: str) -> tuple[str, str]:
        """The model and the benchmark, with the lower mean loss first."""
        is_ahead = self.duels[model].gain.value > 0
        return (model, self.benchmark) if is_ahead else (self.benchmark, model)

    def is_lopsided(self, model: str) -> bool:
        """Whether the one with the lower mean loss also wins nearly every forecast."""
        losses = self.judge.losses
        count = losses.values.shape[1]
        return count >= _FEWEST_FORECASTS and losses.wins(*self._pair(model)) >= _NEARLY_ALL * count

    def _other_answer(self) -> list[str]:
        """What a panel's other question finds."""
        if len(self.questions) == 1:
            return []
        other: Across = "time" if self.judge.across == "series" else "series"
        words = {"series": "across the series, in this period", "time": "over time"}
        duels = self.questions[other]
        shown = [
            f"{in_words(models)} {finding} than {self.benchmark}"
            for finding in ("better", "worse")
            if (models := [model for model, duel in duels.items() if duel.finding == finding])
        ]
        answer = f"finds {', and '.join(shown) or 'no clear difference'}"
        if all(math.isnan(duel.pvalue) for duel in duels.values()):
            answer = "cannot be made"
        return [f"That is {words[self.judge.across]}. The test {words[other]} {answer}."]

    def remarks(self, count: int, unit: str) -> list[str]:
        """Sentences to follow the findings, which rest on ``count`` of ``unit``."""
        losses, rivals = self.judge.losses, [x for x in self.ranking if x != self.benchmark]
        sentences = self._other_answer()
        lopsided = list(filter(self.is_lopsided, rivals))
        for winner, loser in map(self._pair, lopsided[:_MOST_SENTENCES]):
            sentences.append(
                f"In {losses.wins(winner, loser):,} of {losses.values.shape[1]:,} forecasts, "
                f"{winner} beats {loser}."
            )
        multiple = data_needed(self.duels[rivals[0]])
        if not math.isnan(multiple) and rivals[0] not in lopsided:
            lead = "The lead of {} over {}".format(*self._pair(rivals[0]))
            sentences.append(more_data(multiple, lead, count, unit))
        return sentences

    def _heading(self, across: Across) -> str:
        judge = self.judge
        df = (judge.across_series if across == "series" else judge.over_time).df
        kind = "A t test of the series' mean gains" if across == "series" else "A cosine t test"
        test = f"{kind}, with {counted(df, 'degree')} of freedom."
        if len(self.questions) == 1:
            return f"Is the gain over {self.benchmark} more than chance?\n{test}"
        if "series" in (across, judge.across):
            whose = "the panel's" if judge.losses.is_intermittent else "each series' own"
            test += f"\nLosses are divided by {whose} mean loss."
        return f"{_QUESTIONS[across].format(self.benchmark)}\n{test}\n{ASSUMPTIONS[across]}"

    def blocks(self) -> list[Block]:
        """A table for each question that could be tested."""
        blocks: list[Block] = []
        interval = f"{100 * (1 - self.judge.level):g}% interval"
        for across, duels in self.questions.items():
            if all(math.isnan(duel.pvalue) for duel in duels.values()):
                continue
            rows = [
                [
                    *(model, duel.finding, float(duel.gain.value), format_interval(duel.interval)),
                    *map(format_pvalue, (duel.pvalue, duel.adjusted_pvalue)),
                ]
                for model, duel in duels.items()
            ]
            header = ["model", "finding", "gain", interval, "p-value", "adjusted"]
            blocks += ["", self._heading(across), "", TextTable(header, rows, left=2)]
        if blocks:
            blocks.append(
                f"The gain is the loss of {self.benchmark} less the model's. Findings and "
                "intervals allow for the number of models."
            )
        return blocks

    def draw(self, axes: "Axes", models: list[str]) -> None:
        """The mean gain of each of these models, with its interval."""
        for row, model in enumerate(models):
            duel, own = self.duels[model], colour(self.judge.losses.names.index(model))
            axes.plot(duel.interval, (row, row), ":" if duel.warnings else "-", color=own)
            axes.plot(duel.gain.value, row, "o", color=own)
        axes.axvline(0, color="grey", linewidth=0.6)
        axes.set_yticks(range(len(models)), [short(model) for model in models])
        axes.set_ylim(len(models) - 0.5, -0.5)
        scaled = "scaled " if self.judge.across == "series" else ""
        axes.set_xlabel(
            f"Mean {scaled}gain over {short(self.benchmark)}\nwith its "
            f"{100 * (1 - self.judge.level):g}% interval (dotted if there is a warning)"
        )
