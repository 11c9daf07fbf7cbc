"""The one reader of users' tables: cells -> columns with roles -> series or forecasts."""
