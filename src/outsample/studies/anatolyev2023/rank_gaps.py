"""The gaps between mean ranks on which the paper's two main findings are judged, on any data."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

#: Windows of 2, 3 and 4 years: the rows of Table 2.1 that are legible for all four models.
RANKED_LENGTHS = (4, 6, 8)
#: The paper calls sCAW and dCAW comparable at mean ranks 0.16 apart; a tangible gain is larger.
TANGIBLE = 0.25


@dataclass(frozen=True)
class Gap:
    """The mean rank of the model ``first`` less that of ``second``, and where the paper puts it."""

    name: str
    first: str
    second: str
    side: Literal["below", "above"]
    boundary: float

    def of(self, by_model: pd.DataFrame) -> pd.Series:
        return by_model[self.first] - by_model[self.second]


FULL_BEHIND = (
    Gap("Mean rank: full less scalar", "fCAW", "sCAW", "above", 0),
    Gap("Mean rank: full less diagonal", "fCAW", "dCAW", "above", 0),
)


def regularisation_gain(ranks: pd.DataFrame) -> Gap:
    """What the regularised model gains on the better of the scalar and the diagonal one."""
    better = str(ranks[["sCAW", "dCAW"]].mean().idxmin())
    return Gap("Mean rank: best restricted less regularised", better, "rCAW", "below", TANGIBLE)
