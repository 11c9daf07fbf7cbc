"""Automatic ARIMA, compiled."""
