"""``compare``: which of the forecasts in a table is the most accurate."""
