"""Forecast evaluation: the methods of six studies, and the workflow that reproduces them.

The names here are the public library. Each is imported when it is first used, so that commands
start quickly; ``__init__.pyi`` lists them for editors and for the loader alike.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
__version__ = "0.2.0"
