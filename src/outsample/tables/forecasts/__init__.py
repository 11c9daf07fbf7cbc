"""Tables of forecasts in any layout, as one tidy table: keys, then values, then origins."""

from outsample.tables.forecasts.reading import read_forecasts
from outsample.tables.forecasts.tidy import Forecasts

__all__ = ["Forecasts", "read_forecasts"]
