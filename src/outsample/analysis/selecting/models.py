"""The forecasters that a user names or gives."""

import difflib
import functools
import importlib
import importlib.util
import inspect
import re
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from types import ModuleType
from typing import Any

from outsample.errors import InputError, OutsampleError
from outsample.reading.source import quoted

# name: (module under outsample.models, class)
BUILT_IN = {
    "mean": ("simple", "Mean"),
    "naive": ("simple", "Naive"),
    "seasonal-naive": ("simple", "SeasonalNaive"),
    "ar": ("simple", "AR"),
    "ets": ("ets.model", "AutoETS"),
    "arima": ("arima.model", "AutoARIMA"),
    "aga": ("averaging.model", "AveragedAR"),
    "statsmodels-ets": ("statsmodels_ets", "StatsmodelsETS"),
    "pmdarima-arima": ("pmdarima_arima", "PmdarimaARIMA"),
}
_AR_OF_ORDER = re.compile(r"ar(\d{1,3})")
_FEWEST_LAGS = 4


def _standard_name(name: str) -> str:
    if ":" in name:
        return name
    standard = re.sub(r"[_ ]", "-", name.strip().lower())
    if standard in BUILT_IN or _AR_OF_ORDER.fullmatch(standard):
        return standard
    close = difflib.get_close_matches(standard, BUILT_IN, n=1)
    hint = f" Did you mean {close[0]}?" if close else ""
    raise InputError(
        f"There is no model {quoted(name)}.{hint} There are {', '.join(BUILT_IN)}; ar2, "
        "ar3 and so on; a mean such as ets+arima; and your own, as module:object."
    )


def members(model: Any) -> tuple[Any, ...]:
    """The models whose forecasts are averaged; most have only themselves."""
    return model if isinstance(model, tuple) else (model,)


def _standard(model: Any) -> Any:
    """A name in its standard form; a tuple for a mean, given as a list or as names joined by +."""
    if isinstance(model, str) and not Path(model.rpartition(":")[0]).is_file():
        model = [_standard_name(name) for name in model.split("+")]
    elif isinstance(model, list | tuple):
        model = [member for one in model for member in members(_standard(one))]
    else:
        return model
    if not model:
        raise InputError("A mean of models needs at least one. Name them, as in ets+arima.")
    return tuple(model) if len(model) > 1 else model[0]


def _label(model: Any) -> str:
    return "+".join(
        one if isinstance(one, str) else getattr(one, "__name__", type(one).__name__)
        for one in members(model)
    )


def default_models(is_seasonal: bool) -> list[str]:
    return ["naive", *["seasonal-naive"] * is_seasonal, "ar", "ets"]


def named_models(given: Any) -> dict[str, Any]:
    """Each model under the name that reports give it. Built-in names may be joined by commas."""
    if isinstance(given, Mapping):
        pairs = [(str(name), _standard(model)) for name, model in given.items()]
    else:
        pairs = []
        for one in given if isinstance(given, Iterable) and not isinstance(given, str) else [given]:
            several = one.split(",") if isinstance(one, str) and ":" not in one else [one]
            pairs += [(_label(model), model) for model in map(_standard, several)]
    models = dict(pairs)
    if not models:
        raise InputError("There is no model to evaluate. Name one, or leave the models out.")
    if twice := [name for name, model in pairs if model != models[name]]:
        raise InputError(f"Two models are called {quoted(twice[0])}. Name them, in a dict.")
    return models


def shortest_window(name: Any, season: int) -> int:
    """The fewest observations with which a simple model has an in-sample error."""
    if isinstance(name, tuple):
        return max(shortest_window(member, season) for member in name)
    if not isinstance(name, str):
        return 1
    if match := _AR_OF_ORDER.fullmatch(name):
        return 2 * int(match[1]) + 2
    return {"seasonal-naive": season + 1, "ar": 4}.get(name, 1)


@functools.cache
def _import_file(path: Path) -> ModuleType:
    specification = importlib.util.spec_from_file_location(f"_user_{path.stem}", path)
    assert specification and specification.loader  # as for any name that ends in .py
    module = sys.modules[specification.name] = importlib.util.module_from_spec(specification)
    specification.loader.exec_module(module)
    return module


def _load(name: str) -> Any:
    module_name, _, attribute = name.rpartition(":")
    is_file = module_name.endswith(".py")
    # Last, so that a file in the user's folder cannot take the place of an installed library.
    folder = str(Path(module_name).resolve().parent if is_file else Path.cwd())
    if folder not in sys.path:
        sys.path.append(folder)
    if is_file:
        module = _import_file(Path(module_name).resolve())
    else:
        module = importlib.import_module(module_name)
    return functools.reduce(getattr, attribute.split("."), module)


def _instance(cls: type, season: int) -> Any:
    parameters = inspect.signature(cls).parameters
    return cls(**{name: season for name in ("season", "season_length") if name in parameters})


def _adapted(model: Any, season: int) -> Any:
    from outsample.models.adapters import SklearnForecaster, StatsforecastForecaster

    if isinstance(model, type):
        model = _instance(model, season)
    if hasattr(model, "predict") and hasattr(model, "get_params"):
        return SklearnForecaster(model, lags=max(season, _FEWEST_LAGS))
    if hasattr(model, "predict") and hasattr(model, "predict_in_sample"):
        return StatsforecastForecaster(model)
    return model


def build_forecaster(name: Any, season: int) -> Any:
    """The forecaster of a standard name or a user's object, for a series with this season."""
    if not isinstance(name, str):
        return _adapted(name, season)
    if ":" not in name:
        order = _AR_OF_ORDER.fullmatch(name)
        module, class_name = BUILT_IN["ar" if order else name]
        cls = getattr(importlib.import_module(f"outsample.models.{module}"), class_name)
        return cls(int(order[1])) if order else _instance(cls, season)
    try:
        return _adapted(_load(name), season)
    except OutsampleError:
        raise
    except Exception as error:  # importing the user's code runs it
        raise InputError(
            f"The model {quoted(name)} cannot be loaded ({type(error).__name__}: {error}). Write "
            "module:object or file.py:object, where the module is installed or in this folder, "
            "and the object is a forecaster, a function, or a class that needs no arguments."
        ) from None
