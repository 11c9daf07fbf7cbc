"""US quarterly macroeconomic series, 1959Q1-2009Q3, as shipped with statsmodels.

They are in the public domain, and were compiled by Skipper Seabold from FRED (Federal Reserve
Bank of St. Louis) and the US Bureau of Labor Statistics. They stand in for HICP and FRED-MD.
"""

import pandas as pd

SERIES = {
    "realgdp": "Real gross domestic product",
    "realcons": "Real personal consumption",
    "realinv": "Real private investment",
    "realgovt": "Real federal spending",
    "realdpi": "Real disposable income",
    "cpi": "Consumer price index",
    "m1": "M1 money stock",
    "tbilrate": "Three-month Treasury bill rate",
    "unemp": "Unemployment rate",
    "pop": "Population",
}


def read_macrodata() -> pd.DataFrame:
    """A row a quarter: ``date`` (its first day), and the level of each of :data:`SERIES`."""
    from statsmodels.datasets import macrodata

    raw = macrodata.load_pandas().data
    dates = pd.to_datetime({"year": raw["year"], "month": 3 * raw["quarter"] - 2, "day": 1})
    return pd.concat([dates.rename("date"), raw[list(SERIES)]], axis=1)
