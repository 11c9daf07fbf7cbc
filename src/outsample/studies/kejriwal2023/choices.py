"""What another researcher could have chosen. The defaults are the paper's, as we read it."""

from dataclasses import fields
from typing import Annotated, Literal

from pydantic import Field

from outsample.studies.kejriwal2023.settings import Length, NonNegative
from outsample.studies.settings import Count, settings

LeastC = Annotated[float, Field(le=0)]


@settings
class LongSeries:
    """Figure 2. ``first_sample`` is the paper's mₕ, in rows; ``least_c`` ends the range of c."""

    first_sample: Count = 20
    length: Length = 1000
    least_c: LeastC = -20


@settings
class KnownLags:
    """Figure 4. The heavy-tailed errors are Student's t with five degrees of freedom."""

    first_sample: Count = 20
    first_sample_counts: Literal["rows", "values"] = "rows"
    theta: Annotated[float, Field(gt=-0.5, lt=1)] = 0.6
    trend: bool = True
    errors: Literal["normal", "heavy-tailed"] = "normal"
    least_c: LeastC = -20


@settings
class Application:
    """Table 1."""

    window: Count = 120
    window_counts: Literal["values", "rows"] = "values"
    sample: Literal["common", "own"] = "common"
    first_sample: Count = 20
    first_sample_counts: Literal["rows", "values"] = "rows"
    most_lags: NonNegative = 12
    vintage: Literal[2019, 2025] = 2019
    loss: Literal["squared", "absolute"] = "squared"
    period: Literal["whole", "first half", "second half"] = "whole"


NEED_NEW_FORECASTS = tuple(f.name for f in fields(Application) if f.name not in ("loss", "period"))
EXPERIMENTS = {"long_series": LongSeries, "known_lags": KnownLags, "fred_md": Application}
