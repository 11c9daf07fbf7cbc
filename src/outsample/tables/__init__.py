"""The one reader of users' files: bytes -> grid -> table -> series, forecasts or a matrix."""
