"""The six daily dollar rates after the sample of escanciano2024, in the tidy table of ``fx``."""

from functools import partial

from outsample.datasets import ecb, fx
from outsample.datasets.source import DataSet, Source, pinned

# From the paper's last price to the last that all six files have.
_PERIOD = slice("2007-11-15", "2015-01-16")

DATASETS = (
    DataSet(
        "fx_daily_later",
        title="Daily dollar exchange rates of 2007-2015, for the trial on new data",
        citation=f"{fx.DATASETS[0].citation}; the substitute: {ecb.CITATION}",
        terms=fx.DATASETS[0].terms,
        sources=(
            Source(
                "original",
                "FRED's six daily rates",
                partial(fx.read_fred_rates, period=_PERIOD),
                True,
                pinned("fx_daily"),
            ),
            Source(
                "substitute",
                "the ECB's cross rates for the same pairs and years, fixed at another hour",
                partial(fx.read_ecb_rates, period=_PERIOD),
                False,
            ),
        ),
    ),
)
