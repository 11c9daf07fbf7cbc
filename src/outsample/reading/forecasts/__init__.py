"""Tables of forecasts in any layout, as one tidy table.

A column's role comes from a flag, then from its name, then from proof in its content.
"""

from outsample.reading.forecasts.reading import read_forecasts
from outsample.reading.forecasts.tidy import Forecasts

__all__ = ["Forecasts", "read_forecasts"]
