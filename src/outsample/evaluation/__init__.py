"""Losses, backtests, affine weights and loss estimates."""
