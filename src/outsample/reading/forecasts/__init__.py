"""Tables of forecasts in any layout, as one tidy table: keys, then values, then origins."""

from outsample.reading.forecasts.reading import read_forecasts
from outsample.reading.forecasts.tidy import Forecasts

__all__ = ["Forecasts", "read_forecasts"]
