"""Forecast evaluation: the methods of six studies, and the workflow that reproduces them."""
