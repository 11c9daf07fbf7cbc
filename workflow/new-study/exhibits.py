"""The table and the figure, from the experiment's results."""

import numpy as np
import pandas as pd

from outsample.reporting.claims import judge
from outsample.reporting.exhibit import Cell, Effect, Plot, Table
from outsample.reporting.style import new_figure


def _ratios(sums: pd.DataFrame) -> pd.DataFrame:
    """The MSE of the last value by root. That of the mean is 1, so it is also their ratio."""
    total = sums.groupby("root").sum()
    ratio = total["sum"] / total["draws"]
    error = np.sqrt((total["sum of squares"] / total["draws"] - ratio**2) / total["draws"])
    return pd.DataFrame({"ratio": ratio, "error": error, "draws": total["draws"]}).reset_index()


def table1(sums: pd.DataFrame) -> Table:
    ratios = _ratios(sums)
    cells = [
        Cell(f"{row.root:g}", "MSE ratio", row.ratio, digits=2, kind="ratio", std_error=row.error)
        for row in ratios.itertuples()
    ]
    highest = ratios.iloc[-1]
    claim = judge(
        "For a persistent series, the last value forecasts better than the mean.",
        Effect("MSE ratio at the highest root", highest.ratio, "below", 1).with_error(
            highest.error
        ),
        where="Abstract; Table 1",
        headline=True,
    )
    return Table(cells, ("Root",), f"{highest.draws:,.0f} replications", claims=[claim])


def figure1(sums: pd.DataFrame) -> Plot:
    ratios = _ratios(sums)
    figure, axes = new_figure()
    axes.axhline(1, color="grey")
    axes.plot(ratios["root"], ratios["ratio"], marker="o")
    axes.set(xlabel="Autoregressive root", ylabel="MSE of the last value over that of the mean")
    return Plot(figure, ratios[["root", "ratio"]], f"{ratios['draws'][0]:,} replications")
