"""The ``outsample`` command."""
