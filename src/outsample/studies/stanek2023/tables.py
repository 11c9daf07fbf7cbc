"""Table 1."""

import pandas as pd

from outsample.reporting.exhibit import Table
from outsample.reporting.sampling import rate_cell
from outsample.studies.stanek2023.claims import size_claims
from outsample.studies.stanek2023.settings import Rejections

PAPER_REPLICATIONS = 10_000


def table1(size: pd.DataFrame, size_settings: Rejections) -> Table:
    replications = size_settings.replications
    cells = [
        rate_cell(
            (f"{row.horizon}", f"{row.test_length}"),
            (f"p = {row.level:.2f}", row.test),
            row.rate,
            replications,
            PAPER_REPLICATIONS,
            fitted=row.test in ("ADM", "AIM") or row.horizon > 1,
        )
        for row in size.sort_values(["horizon", "test_length", "level"], kind="stable").itertuples()
    ]
    run = f"{replications:,} replications (the paper: {PAPER_REPLICATIONS:,})"
    return Table(cells, ("τ", "n"), run, claims=size_claims(size, replications))
