"""Table 3.2: the mean MASE of each model on M4."""

from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from outsample.datasets.m4 import FREQUENCIES
from outsample.reporting.claims import judge, worst_case
from outsample.reporting.exhibit import Cell, Claim, Effect, Table
from outsample.reporting.sampling import subset_error
from outsample.studies.stanek2024.settings import M4_FREQUENCIES

POOLED, MTMS = "OLS (pooled)", "OLS (localized via MtMs)"
LOCAL = {"ETS": "ETS", "ARIMA": "auto.arima"}
#: The thesis has no weekly results for more clusters, and claims nothing of them.
_MOST_WEEKLY_CLUSTERS = 16


@dataclass(frozen=True)
class Column:
    """One frequency's losses: for each model that ran, a frame of series by random starts.

    ``average`` is how the claims sum up a model's losses over the series.
    """

    frequency: str
    losses: dict[str, pd.DataFrame]
    average: Literal["mean", "median"] = "mean"

    @property
    def data(self) -> tuple[str]:
        return (f"m4_{self.frequency}",)

    @property
    def population(self) -> int:
        return FREQUENCIES[self.frequency].count

    def count(self, row: str) -> int:
        return len(self.losses.get(row, ()))

    def sampling_error(self, values: pd.Series) -> float:
        """The standard error of the mean as an estimate of that over all series of M4."""
        return subset_error(float(values.sem()), len(values), self.population)

    def spread(self, row: str) -> float:
        """The standard deviation of the average loss over the random starts."""
        return float(np.nan_to_num(self.losses[row].agg(self.average).std()))

    def cell(self, row: str) -> Cell:
        blank = Cell(row, self.frequency.capitalize(), None, kind="loss", data=self.data)
        if row not in self.losses:
            reason = "too few rows for some cluster" if self.losses else "no such series"
            return replace(blank, note=reason)
        losses, spread = self.losses[row], self.spread(row)
        error = np.hypot(self.sampling_error(losses.mean(axis=1)), spread / losses.shape[1] ** 0.5)
        sampled = len(losses) < self.population
        smaller_clusters = sampled and "clusters" in row
        notes = []
        if sampled:
            notes.append(f"{len(losses):,} series")
        if smaller_clusters:
            notes.append("a sample's clusters are smaller")
        if losses.shape[1] > 1:
            notes.append(f"mean of {losses.shape[1]} random starts")
        return replace(
            blank,
            value=float(losses.to_numpy().mean()),
            std_error=float(error),
            paper_std_error=spread,
            comparable=not smaller_clusters,
            note="; ".join(notes),
        )

    @property
    def size(self) -> str:
        shared, local = self.count(MTMS), self.count("ETS")
        text = f"{shared:,} {self.frequency} series (M4 has {self.population:,})"
        if shared == self.population:
            text = f"all {shared:,} {self.frequency} series"
        return text if local == shared else f"{text}, ETS and ARIMA on {local:,}"

    @property
    def obstacle(self) -> str:
        """A model for many series is another model on a sample of them, so only all will do."""
        if (count := self.count(MTMS)) < self.population:
            return f"{count:,} of the {self.population:,} {self.frequency} series"
        return ""

    def lead(
        self, rivals: list[str], whose: str, side: Literal["below", "above"] = "below"
    ) -> Effect:
        """The loss of MtMs over that of the best of ``rivals``, each on their common series."""
        ratios = []
        for rival in (rival for rival in rivals if self.count(rival) and self.count(MTMS)):
            ours, theirs = (self.losses[row].mean(axis=1) for row in (MTMS, rival))
            ours, theirs = ours.align(theirs, join="inner")
            level = theirs.agg(self.average)
            ratio = ours.agg(self.average) / level
            errors = self.sampling_error(ours - ratio * theirs), *map(self.spread, (MTMS, rival))
            ratios.append((ratio, np.linalg.norm(errors) / level))
        values, std_errors = np.transpose(ratios or [(np.nan, np.nan)])
        name = f"M4 {self.frequency}: MASE of MtMs ÷ {whose}"
        return worst_case(name, values, std_errors, side, 1)


def _rows(counts: tuple[int, ...]) -> dict[str, str]:
    """The table's row for each model."""
    clustered = {f"clusters {count}": f"OLS ({count} clusters)" for count in counts}
    return {**LOCAL, "pooled": POOLED, **clustered, "mtms": MTMS}


def gather(
    frequency: str, counts: tuple[int, ...], frames: list[pd.DataFrame], fit: dict[str, Any]
) -> Column:
    """One frequency's losses, from the ``frames`` of the rivals and the ``fit`` of MtMs."""
    rows = _rows(counts)
    losses = {
        rows[model]: part.pivot(index="id", columns="start", values="mase")
        for frame in frames
        if len(frame)
        for model, part in frame[frame["frequency"] == frequency].groupby("model")
    }
    if fit:
        losses[MTMS] = pd.DataFrame(fit["mase"].T, index=fit["ids"])
    return Column(frequency, losses)


def _clustered(column: Column, counts: tuple[int, ...]) -> list[str]:
    most = _MOST_WEEKLY_CLUSTERS if column.frequency == "weekly" else np.inf
    return [f"OLS ({count} clusters)" for count in counts if count <= most]


def _lacks_data(column: Column, series: int | None) -> bool:
    """Whether fewer series are at hand than were asked for, so that no larger run would help."""
    return column.count(MTMS) < min(series or column.population, column.population)


def _headline(columns: list[Column], counts: tuple[int, ...], series: int | None) -> Claim:
    """That MtMs beats every rival at each of these frequencies."""
    frequencies = " and ".join(column.frequency for column in columns)
    return judge(
        f"On M4's {frequencies} series, MtMs beats ETS, ARIMA, and pooled and clustered "
        "autoregressions.",
        *(
            column.lead([*LOCAL.values(), POOLED, *_clustered(column, counts)], "the best rival's")
            for column in columns
        ),
        where="Abstract; section 3.5, Table 3.2",
        key=f"M4 {frequencies}",
        headline=True,
        obstacle=" and ".join(column.obstacle for column in columns if column.obstacle),
        other_data=any(_lacks_data(column, series) for column in columns),
        data=tuple(name for column in columns for name in column.data),
    )


def headlines(claimed: list[Column], counts: tuple[int, ...], series: int | None) -> list[Claim]:
    """The monthly series have a claim of their own, since a run may lack most of them."""
    quarterly, monthly, weekly = claimed
    return [_headline(some, counts, series) for some in ([quarterly, weekly], [monthly])]


def _claims(column: Column, counts: tuple[int, ...], series: int | None) -> list[Claim]:
    leads = {
        "beats pooled OLS": column.lead([POOLED], "pooled OLS's"),
        "beats OLS at every number of clusters": column.lead(
            _clustered(column, counts), "the best clustering's"
        ),
        "beats ETS and ARIMA": column.lead(list(LOCAL.values()), "the better local model's"),
    }
    if column.frequency == "yearly":
        leads = {"does worse than pooled OLS": column.lead([POOLED], "pooled OLS's", "above")}
    return [
        judge(
            f"On the {column.frequency} series, MtMs {what}.",
            lead,
            where="Section 3.5, Table 3.2",
            obstacle=column.obstacle,
            other_data=_lacks_data(column, series),
            data=column.data,
        )
        for what, lead in leads.items()
    ]


def table2(
    regressions: pd.DataFrame,
    localised: list[dict[str, Any]],
    local: pd.DataFrame,
    cluster_counts: tuple[int, ...],
    series: int | None = None,
) -> Table:
    """The lowest loss is in bold, among the models that ran on the same series as MtMs."""
    rows = _rows(cluster_counts)
    columns = [
        gather(frequency, cluster_counts, [local, regressions], fit)
        for frequency, fit in zip(M4_FREQUENCIES, localised, strict=True)
    ]
    cells = []
    for column in columns:
        alike = [row for row in column.losses if column.count(row) == column.count(MTMS)]
        best = min(alike, key=lambda row: column.losses[row].to_numpy().mean(), default=None)
        cells += [replace(column.cell(row), bold=row == best) for row in rows.values()]
    notes = [
        "Bold: the lowest loss among the models that ran on the same series as MtMs. Clusters and "
        "MtMs are means over random starts. A dash: no start left every cluster enough rows, or "
        "there are no such series."
    ]
    if failed := int(local["failed"].sum()):
        notes.append(f"{failed:,} fits of ETS or ARIMA failed, and forecast the last value.")
    claims = [
        *headlines(columns[1:], cluster_counts, series),
        *(claim for column in columns for claim in _claims(column, cluster_counts, series)),
    ]
    return Table(cells, ("Model",), "; ".join(column.size for column in columns), notes, claims)
