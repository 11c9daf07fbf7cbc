"""From a tidy table to a verdict that prints, plots and gives JSON."""
