"""Staněk (2023): the optimal estimator of the out-of-sample loss."""
