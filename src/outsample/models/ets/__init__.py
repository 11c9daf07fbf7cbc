"""Exponential smoothing in state space form, with the model chosen by AICc."""

from outsample.models.ets.model import AutoETS, ETSFit

__all__ = ["AutoETS", "ETSFit"]
