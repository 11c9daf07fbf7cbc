"""The table that people publish: accuracy relative to a benchmark at each horizon, with stars."""

import math
from dataclasses import dataclass
from typing import Any

from outsample.analysis.display import Block, TextTable, evenly, format_number
from outsample.analysis.judging import Judge
from outsample.analysis.standings import duel_fields
from outsample.inference.contest import Duel

_STARS = (0.10, 0.05, 0.01)
DAGGER = "†"


@dataclass(frozen=True)
class Row:
    """The mean losses at one horizon, or at ``all``, and their tests against the benchmark."""

    horizon: float | str
    losses: dict[str, float]
    duels: dict[str, Duel]

    @property
    def is_tested(self) -> bool:
        return any(duel.gain.df for duel in self.duels.values())


class HorizonTable:
    """Relative RMSE under squared loss, and else relative mean loss. The last row is of all."""

    def __init__(self, judge: Judge, benchmark: str) -> None:
        self._judge, self._benchmark = judge, benchmark
        self._is_squared = judge.losses.name == "squared"
        self.measure = "RMSE" if self._is_squared else f"mean {judge.losses.name} loss"
        means = {lead: part.means for lead, part in judge.losses.by_horizon()}
        whole = judge.losses.means, judge.duels(benchmark)
        if len(means) > 1:
            tests = judge.at_each_horizon(benchmark)
            self._parts = [Row(lead, means[lead], tests[lead]) for lead in means]
            self.rows = [*self._parts, Row("all", *whole)]
        else:
            self._parts = [Row(lead, *whole) for lead in means]
            self.rows = self._parts or [Row(judge.horizon, *whole)]

    @property
    def has_tests(self) -> bool:
        return any(row.is_tested for row in self.rows)

    def _size(self, row: Row, model: str) -> float:
        return math.sqrt(row.losses[model]) if self._is_squared else row.losses[model]

    def _relative(self, row: Row, model: str) -> float:
        base = self._size(row, self._benchmark)
        return self._size(row, model) / base if base > 0 else math.nan

    def _marks(self, row: Row, model: str) -> str:
        duel = row.duels[model]
        if math.isnan(duel.pvalue):
            return ""
        # Across series the test is of scaled losses, which may point the other way.
        agrees = (duel.gain.value > 0) == (row.losses[model] < row.losses[self._benchmark])
        stars = "*" * sum(duel.pvalue < level for level in _STARS) if agrees else ""
        return stars + DAGGER if stars and duel.warnings else stars

    def cells(self, row: Row, models: list[str]) -> list[tuple[str, str]]:
        """The row's label, the benchmark's size and each model's ratio, each with its marks."""
        label = row.horizon if isinstance(row.horizon, str) else f"{row.horizon:g}"
        ratios = [(self._relative(row, model), self._marks(row, model)) for model in models]
        return [
            (label, ""),
            (format_number(self._size(row, self._benchmark)), ""),
            *(("-" if math.isnan(x) else f"{x:.3f}", marks) for x, marks in ratios),
        ]

    @property
    def models(self) -> list[str]:
        return list(self.rows[0].duels)

    def header(self, models: list[str]) -> list[str]:
        return ["horizon", f"{self._benchmark} ({self.measure})", *models]

    @property
    def title(self) -> str:
        return f"{self.measure[0].upper()}{self.measure[1:]} relative to {self._benchmark}"

    @property
    def note(self) -> str:
        """What the marks mean."""
        test = "a cosine t test over time"
        if self._judge.across == "series":
            test = "a t test of scaled losses across the series"
        note = f"*, ** and *** mark p < 0.10, 0.05 and 0.01 in {test}, two-sided and not adjusted."
        if any(DAGGER in self._marks(row, model) for row in self.rows for model in self.models):
            note += (
                f"\n{DAGGER} marks a test put in doubt by dependence, skewness or a short sample."
            )
        if untested := [row for row in self.rows if not row.is_tested]:
            note += f"\nThere are too few periods for a test in {len(untested)} of the rows."
        return note

    def fields(self) -> list[dict[str, Any]]:
        """The JSON's ``by_horizon``."""
        return [
            {
                "horizon": row.horizon,
                "mean_losses": row.losses,
                "benchmark": self._benchmark,
                "tests": [
                    {"model": model, "relative": self._relative(row, model)}
                    | duel_fields(duel)
                    | {"undefined": duel.undefined, "warnings": duel.warnings}
                    for model, duel in row.duels.items()
                ],
            }
            for row in self._parts
        ]

    def blocks(self, shown: list[str]) -> list[Block]:
        """A few of the rows, for the models ``shown``; nothing if there is one horizon."""
        if len(self.rows) == 1:
            return []
        models, rows = [x for x in self.models if x in shown], evenly(self._parts)
        cells = [self.cells(row, models) for row in (*rows, self.rows[-1])]
        widths = [max(len(marks) for _, marks in column) for column in zip(*cells, strict=True)]
        lines = [
            [x + marks.ljust(width) for (x, marks), width in zip(row, widths, strict=True)]
            for row in cells
        ]
        title = [self.title, ""] if models else []
        blocks: list[Block] = ["", *title, TextTable(self.header(models), lines)]
        if len(rows) < len(self._parts):
            blocks.append(f"These are {len(rows)} of {len(self._parts)} horizons.")
        return [*blocks, self.note] if models else blocks
