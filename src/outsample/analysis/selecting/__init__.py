"""``evaluate``: backtest models on a series or a panel, and choose one."""
