"""Numerical tools that know nothing of forecasts."""
