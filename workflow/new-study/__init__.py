"""An example to be replaced: when is the last value a better forecast than the mean?"""
