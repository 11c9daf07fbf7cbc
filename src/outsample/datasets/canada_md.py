"""The large Canadian database for macroeconomic analysis, in the tidy table of ``fred_md_later``.

Its series are those that are complete from January 1981 to November 2022, with the database's own
transformation codes, which mean what FRED-MD's do.
"""

import re
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from outsample.datasets.fred_md import FredMD
from outsample.datasets.fred_md_later import STAND_IN, tidy
from outsample.datasets.source import Data, DataSet, Source, pinned

_PERIOD = slice("1981-01", "2022-11")  # from December on, many series are blank
_REGION = re.compile(r"_(CAN|NF|PEI|NS|NB|QC|ONT|MAN|SAS|ALB|BC)(?=(_new)?$)")


def variable(name: str) -> str:
    """What a series measures, without its region: Canada and each province have the same.

    >>> variable("EMP_MANU_MAN"), variable("hstart_CAN_new"), variable("TBILL_3M")
    ('EMP_MANU', 'hstart_new', 'TBILL_3M')
    """
    return _REGION.sub("", name)


def _read_original(paths: Mapping[str, Path]) -> Data:
    levels = pd.read_csv(paths["CAN_MD.csv"], index_col="Date", parse_dates=True).iloc[:, 1:]
    complete = levels.loc[_PERIOD].dropna(axis=1)
    codes = pd.read_excel(paths["Table_can_md.xlsx"], index_col="Variable")["Codes"].dropna()
    return tidy(FredMD(complete, codes[complete.columns].astype(int)), "monthly")


DATASETS = (
    DataSet(
        "canada_md",
        title="Monthly Canadian macroeconomic series, for the trial on new data",
        citation="Fortin-Gagnon, Leroux, Stevanovic and Surprenant, A large Canadian database for "
        "macroeconomic analysis",
        terms="Published openly by its authors, who ask to be cited; not redistributed here",
        sources=(
            Source(
                "original",
                "the vintage of February 2023",
                _read_original,
                True,
                pinned("canada_md"),
            ),
            STAND_IN,
        ),
    ),
)
