"""The gaps between models on which the paper's two main findings are judged, on any data."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

#: The paper calls sCAW and dCAW comparable at mean ranks 0.16 apart; a tangible gain is larger.
TANGIBLE = 0.25
#: Losses within so many per cent of each other are similar, by the paper's own account.
SIMILAR = 1


@dataclass(frozen=True)
class Gap:
    """How far the model ``first`` is behind ``second``, and where the paper puts that."""

    name: str
    first: str
    second: str
    side: Literal["below", "above"]
    boundary: float
    in_per_cent: bool = False

    def of(self, by_model: pd.DataFrame) -> pd.Series:
        gap = by_model[self.first] - by_model[self.second]
        return 100 * gap / by_model[self.second] if self.in_per_cent else gap


FULL_BEHIND = (
    Gap("Mean rank: full less scalar", "fCAW", "sCAW", "above", 0),
    Gap("Mean rank: full less diagonal", "fCAW", "dCAW", "above", 0),
)
FULL_ABOVE_SCALAR = Gap("Loss: full above scalar, %", "fCAW", "sCAW", "above", 0, True)
FULL_ABOVE_DIAGONAL = Gap("Loss: full above diagonal, %", "fCAW", "dCAW", "above", 0, True)
GAIN_ON_DIAGONAL = Gap(
    "Gain on the diagonal model's loss, %", "dCAW", "rCAW", "below", SIMILAR, True
)


def regularisation_gain(ranks: pd.DataFrame) -> Gap:
    """What the regularised model gains on the better of the scalar and the diagonal one."""
    better = str(ranks[["sCAW", "dCAW"]].mean().idxmin())
    return Gap("Mean rank: best restricted less regularised", better, "rCAW", "below", TANGIBLE)
