"""Tables 3 to 7: the inflation forecasts' errors, losses and tests."""

from decimal import ROUND_HALF_UP, Decimal

import pandas as pd

from outsample.reporting.exhibit import Cell, Claim, Kind, Table
from outsample.studies.coroneo2024 import claims
from outsample.studies.coroneo2024.bandwidths import printed
from outsample.studies.coroneo2024.effects import SHORT_HORIZONS
from outsample.studies.coroneo2024.forecasts import evaluated, loss_ratio

_STATISTICS = ("Mean", "Median", "Std", "AC1", "AC2", "AC3", "AC4", "ADF")
_STARS = "* is significant at 10%, ** at 5%."


def table3(summaries: pd.DataFrame, forecasts: pd.DataFrame) -> Table:
    return _summary_table(summaries, forecasts, "error", claims.on_errors(summaries))


def table4(summaries: pd.DataFrame, forecasts: pd.DataFrame) -> Table:
    return _summary_table(summaries, forecasts, "loss", claims.on_losses(summaries))


def table5(summaries: pd.DataFrame, forecasts: pd.DataFrame) -> Table:
    return _summary_table(summaries, forecasts, "differential", claims.on_differentials(summaries))


def table6(tests: pd.DataFrame, forecasts: pd.DataFrame) -> Table:
    shown = printed(tests).query("variance == 'bartlett'")
    return _test_table(shown, forecasts, "M", claims.on_bartlett_tests(shown))


def table7(tests: pd.DataFrame, forecasts: pd.DataFrame) -> Table:
    shown = tests.query("variance == 'daniell'")
    short = forecasts[forecasts["horizon"].isin(SHORT_HORIZONS)]
    headline = claims.superiority_is_masked(printed(tests), loss_ratio(short))
    return _test_table(shown, forecasts, "m", [headline, *claims.on_daniell_tests(shown)])


def _cell(
    row: tuple[str, str], column: str, value: float, stars: str, kind: Kind = "statistic"
) -> Cell:
    """A cell, with a note where rounding twice, as the paper appears to, changes the last digit."""
    twice = Decimal(f"{value:.5f}").quantize(Decimal("0.001"), ROUND_HALF_UP)
    changed = str(twice) != f"{value:.3f}"
    note = f"{value:.6f} becomes {twice} if first rounded to five decimals" if changed else ""
    return Cell(row, column, value, kind=kind, stars=stars, fitted=True, note=note)


def _summary_table(
    summaries: pd.DataFrame, forecasts: pd.DataFrame, quantity: str, checked: list[Claim]
) -> Table:
    magnitudes = ("Mean", "Median", "Std") if quantity == "loss" else ("Std",)
    cells = []
    for name, panel in summaries[summaries["quantity"] == quantity].groupby("forecast", sort=False):
        rows = panel.to_dict("records")
        if len(rows) > 1 and panel["Mean"].nunique() == 1:  # a constant, whatever the horizon
            rows = [rows[0] | {"horizon": f"{rows[0]['horizon']}-{rows[-1]['horizon']}"}]
        cells += [
            _cell(
                (name, str(row["horizon"])),
                statistic,
                row[statistic],
                stars=row["stars"] if statistic == "ADF" else "",
                kind="loss" if statistic in magnitudes else "statistic",
            )
            for row in rows
            for statistic in _STATISTICS
        ]
    return Table(
        cells,
        row_headers=("Benchmark" if quantity == "differential" else "Forecast", "Horizon"),
        size=evaluated(forecasts),
        notes=(
            "RA is the rolling average. AC1 to AC4 are correlations with the series' own lags. "
            f"ADF is the augmented Dickey-Fuller statistic: {_STARS}",
        ),
        claims=checked,
    )


def _test_table(
    tests: pd.DataFrame, forecasts: pd.DataFrame, symbol: str, checked: list[Claim]
) -> Table:
    cells = [
        _cell((row.benchmark, row.rule), f"h={row.horizon}", row.statistic, stars=row.stars)
        for row in tests.itertuples()
    ]
    values = ", ".join(map(str, tests.drop_duplicates("rule")["bandwidth"]))
    notes = [
        "A positive statistic means that the benchmark's loss is larger. RA is the rolling "
        f"average, h the horizon, and {symbol} is {values} in turn. {_STARS}",
        f"dm_test warns of strong dependence in {tests['too_dependent'].sum()} of these "
        f"{len(tests)} tests.",
        *(
            f"Against {row.benchmark} at h={row.horizon}, {symbol}={row.rule}, the exact p-value "
            f"of {row.pvalue:.4f} would give {row.exact_stars or 'no star'}."
            for row in tests[tests["stars"] != tests["exact_stars"]].itertuples()
        ),
    ]
    return Table(cells, ("Benchmark", symbol), evaluated(forecasts), notes, checked)
