"""Tests and confidence sets for predictive ability."""
