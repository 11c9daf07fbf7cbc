"""Tables 3 and 4, the core series' errors relative to the benchmark's, and their sensitivity."""

import math
from dataclasses import asdict, astuple

import numpy as np
import pandas as pd

from outsample.numerics.arrays import Array
from outsample.numerics.long_run_variance import rectangular_variance
from outsample.reporting.claims import judge
from outsample.reporting.exhibit import Cell, Claim, Table
from outsample.studies.kejriwal2023.labels import (
    CLASSES,
    KEY,
    LABELS,
    UNRECOVERED,
    shortened,
    size_of,
)
from outsample.studies.kejriwal2023.settings import Ratios, Reading, Rolling, Sensitivity

_RIVALS = {method: label for method, label in LABELS.items() if method != "ar"}


def stars(benchmark_errors: Array, errors: Array, lags: int) -> str:
    """The two-sided Diebold-Mariano test at 10%, 5% and 1%; none if its variance is negative."""
    differential = benchmark_errors**2 - errors**2
    variance = float(rectangular_variance(differential, min(lags + 1, len(differential))))
    if variance <= 0:
        return ""
    pvalue = math.erfc(abs(differential.mean()) / math.sqrt(2 * variance / len(differential)))
    return "*" * sum(pvalue < level for level in (0.1, 0.05, 0.01))


def _compared(core: pd.DataFrame, kind: str, ratios: Ratios) -> pd.DataFrame:
    """Each rival's ratio and stars, and whether it is the best for its series and horizon."""
    rows = []
    for (label, horizon), case in core[core["core"] == kind].groupby(
        ["label", "horizon"], sort=False
    ):
        msfe, errors = (case.set_index("method")[column] for column in ("msfe", "errors"))
        lags = horizon - 1 if ratios.test_lags is None else ratios.test_lags
        rows += [
            {
                "series": label,
                "horizon": horizon,
                "method": name,
                "ratio": (msfe[method] / msfe["ar"]) ** (0.5 if ratios.root else 1),
                "stars": stars(errors["ar"], errors[method], lags),
                "best": method == msfe[list(_RIVALS)].idxmin(),
            }
            for method, name in _RIVALS.items()
        ]
    return pd.DataFrame(rows).sort_values("horizon", kind="stable")


def core_claims(compared: pd.DataFrame, kind: str, obstacle: str = "") -> list[Claim]:
    """What section 8 says of Table 3 or 4. Where it gives a count, no other count reproduces it."""

    def counted(statement: str, cases: pd.Series, count: int | None = None) -> Claim:
        return judge(
            statement,
            cases.mean() > 0.5 if count is None else cases.sum() == count,
            where=f"Section 8, Table {3 if kind == 'real' else 4}",
            key="counts",
            evidence=f"{cases.sum()} of {len(cases)} cases.",
            obstacle=obstacle,
            unrecovered=UNRECOVERED,
            fitted=True,
        )

    best = compared[compared["best"]]
    wide = compared.pivot(index=["series", "horizon"], columns="method", values="ratio")
    general = pd.concat([wide[f"{initial}GA"] < wide[f"{initial}PA"] for initial in "MCA"])
    significant, winner = best["stars"] != "", best["method"]
    mallows, cv = (winner.isin(CLASSES[name]) for name in ("M", "CVh"))
    shared = [
        counted("General averaging mostly beats partial.", general),
        counted("AGA is best in half the cases.", winner == "AGA", len(best) // 2),
    ]
    if kind == "real":
        return [
            *shared,
            counted("APES is best in six cases.", winner == "APES", 6),
            counted("The best method is significant at 10% in 12 cases.", significant, 12),
            counted("Cross-validation is never best.", cv, 0),
            counted("Mallows's criterion is best in two cases.", mallows, 2),
            counted(
                "Where Mallows's criterion is best, it is not significant.", significant[mallows], 0
            ),
        ]
    apa = winner[best["horizon"] == best["horizon"].max()] == "APA"
    return [
        *shared,
        counted("APE weights are best for most cases of inflation.", winner.isin(CLASSES["APE"])),
        counted("The best method is significant at 10% in ten cases.", significant, 10),
        counted("Cross-validation is best in four cases.", cv, 4),
        counted("Mallows's criterion is best in one case.", mallows, 1),
        counted("At the longest horizon, APA is best for three of the series.", apa, 3),
    ]


def _measure(root: bool) -> str:
    return "root MSFE" if root else "MSFE"


def _core_table(core: pd.DataFrame, kind: str, rolling: Rolling, ratios: Ratios) -> Table:
    compared, note = _compared(core, kind, ratios), shortened(rolling)
    cells = [
        Cell(
            (f"h={row.horizon}", row.method),
            row.series,
            row.ratio,
            kind="ratio",
            fitted=True,
            stars=row.stars,
            bold=row.best,
            comparable=not note,
            note=note,
        )
        for row in compared.itertuples()
    ]
    lags = "h − 1" if ratios.test_lags is None else ratios.test_lags
    notes = [
        f"Ratios of {_measure(ratios.root)}; the least is in bold. *, ** and *** mark 10%, 5% and "
        f"1% in a two-sided Diebold-Mariano test with {lags} unweighted autocovariances.",
        KEY,
    ]
    size = size_of(core[core["core"] == kind], rolling)
    return Table(cells, ("Horizon", "Method"), size, notes, core_claims(compared, kind, note))


def table3(core: pd.DataFrame, rolling: Rolling, ratios: Ratios) -> Table:
    return _core_table(core, "real", rolling, ratios)


def table4(core: pd.DataFrame, rolling: Rolling, ratios: Ratios) -> Table:
    return _core_table(core, "nominal", rolling, ratios)


def table_sensitivity(
    readings: pd.DataFrame, sensitivity: Sensitivity, reading: Reading, ratios: Ratios
) -> Table:
    choices = list(asdict(reading))
    msfe = readings.pivot(index=[*choices, "name", "horizon"], columns="method", values="msfe")
    relative = msfe[list(_RIVALS)].div(msfe["ar"], axis=0).rename(columns=_RIVALS).sort_index()
    adopted = relative.loc[astuple(reading)] ** (0.5 if ratios.root else 1)
    cells = []
    for root in (True, False):
        for choice in readings[choices].drop_duplicates().itertuples(index=False, name=None):
            values = relative.loc[choice] ** (0.5 if root else 1)
            row = (_measure(root), *choice)
            cells += [Cell(row, method, mean) for method, mean in values.mean().items()]
            change = float(np.median((values - adopted).abs()))
            cells.append(Cell(row, "Median change", change, digits=4))
    horizons = ", ".join(map(str, readings["horizon"].unique()))
    notes = [
        "Entries are means over the series and horizons. The last column is the median absolute "
        "change in single ratios from the reading of Tables 3 and 4. mₕ is the size of the first "
        "sample whose prediction error APE counts.",
        KEY,
    ]
    headers = ("Ratio of", "Window counts", "Sample", "mₕ counts")
    return Table(cells, headers, f"{size_of(readings, sensitivity)}, h = {horizons}", notes)


def table_apa(core: pd.DataFrame, rolling: Rolling, ratios: Ratios) -> Table:
    msfe, note = core.set_index(["horizon", "label", "method"])["msfe"], shortened(rolling)
    rows = {"apa": "APA", "no lags": "No lags", "restricted apes": "Restricted APES"}
    cells = [
        Cell(
            (f"h={horizon}", name),
            series,
            (msfe[horizon, series, method] / msfe[horizon, series, "ar"])
            ** (0.5 if ratios.root else 1),
            kind="ratio",
            comparable=not note,
            fitted=True,
            note=note,
        )
        for horizon in rolling.horizons
        for method, name in rows.items()
        for series in core["label"].unique()
    ]
    notes = [
        f"Ratios of {_measure(ratios.root)} to the benchmark's.",
        "Restricted APES selects among the models with a unit root alone, and its first fit has "
        "one row more than that of APES. We tuned that to Table 3's printed APES. It does not give "
        "Table 4's APES, and is compared with Table 3's alone.",
    ]
    return Table(cells, ("Horizon", "Forecast"), size_of(core, rolling), notes)
