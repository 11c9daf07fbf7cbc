"""The parts of ``outsample evaluate``: its models, backtests, verdict and report."""
