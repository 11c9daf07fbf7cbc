"""Names: the conventional ones of columns, by role, and those that a user gives with a flag."""

import difflib
import re
from collections.abc import Sequence

from outsample.errors import InputError
from outsample.reading.cells import as_text, name_key
from outsample.reading.source import named, quoted

# Whole names, as `name_key` gives them. In the tuples the likeliest comes first.
DATE_NAMES = ("ds", "date", "observationdate", "datetime", "timestamp", "datum", "fecha", "dates")
TIME_NAMES = (
    *DATE_NAMES,
    *("period", "timeperiod", "time", "year", "quarter", "month", "week", "day", "t"),
)
ID_NAMES = ("uniqueid", "seriesid", "itemid", "series", "id", "ticker", "symbol", "sku")
ACTUAL_NAMES = (
    *("actual", "actuals", "y", "ytrue", "observed", "truth", "true"),
    *("realized", "realised", "outturn", "outcome"),
)
VALUE_NAMES = (*ACTUAL_NAMES, "value", "obsvalue")
#: Likelier than other names to hold the actual values, though they may be a plan or a date.
OUTCOME_NAMES = ("target", "ytest", "label", "real", "ist", "sales", "demand", "value")
LEVEL_NAMES = ("quantile", "quantilelevel", "percentile", "outputtypeid")

_WHEN = r"(date|time|datetime|timestamp|period|month|quarter|week|year|day|ds|dt|at|on)"
_UNITS = r"(minute|hour|day|week|month|quarter|year|period|step)s?"
#: The last period that a model saw, so that no forecast can be of it.
CUTOFF = re.compile(rf"(cutoff|train(ing)?end|endtrain|last(train|obs|observed|known)){_WHEN}?")
ORIGIN = re.compile(
    rf"{CUTOFF.pattern}|{_WHEN}?(forecast|fcst|fc)?"
    rf"(origin|vintage|asof|issued?|made|created|creation|snapshot|init|round){_WHEN}?"
    rf"|(forecast|fcst|fc|prediction|run|survey|base){_WHEN}"
)
ROUND = re.compile(r"(forecast|survey)?(round|season|edition|release|wave|cycle|issue|vintage)")
VINTAGE = re.compile(
    r"(data|actuals?|outturn|truth)?(vintage|asof|released?|revision|version|edition|published"
    rf"|publication|issued?|snapshot|realtimestart){_WHEN}?"
)
TARGET = re.compile(rf"(forecast)?(target|valid|delivery|for)(end)?{_WHEN}?")
HORIZON = re.compile(
    rf"(forecast|fcst|fc)?(h|fh|horizon|horizont|step|lead|leadtime|lag|n?({_UNITS})?ahead)"
    rf"(in)?({_UNITS}|h)?|steps"
)
FOLD = re.compile(
    r"(cv|test|backtest)?(k?fold|split|window|slice|resample)(id|no|nr|num|number|index|idx)?|cv"
    r"|backtest(id)?"
)
MODEL = re.compile(
    r"(forecast)?(model|modell|modele|method|source|forecaster|algorithm|algo|provider|team"
    r"|institute|institution|organi[sz]ation|agency|analyst|expert)(name|id|desc|type)?"
)

# Words within a name.
_ACTUAL = "actual actuals observed realized realised outturn truth obs"
_FORECAST = "forecast forecasts fcst fc pred preds prediction predicted yhat hat point mean"
_METHODS = """naive snaive drift zero median ets ses holt theta ar arma arima sarima var rw prophet
    croston lasso ridge lstm xgb xgboost lgbm lightgbm model benchmark baseline ensemble average
    combination consensus survey budget plan prognose"""
_ERROR = "error errors err resid residual residuals fehler"
_LOSS = "loss losses se ae ape mse mae rmse mape smape mase sq squared abs crps qlike"
_SPREAD = "sd std stdev stddev stderr sigma variance width percentile quantile"
_OF_A_SIZE = """absolute avg average ci cum cumulative cv dev diff fit interval log pct percent pi
    pinball rel roll rolling running scaled score test total train val weighted
    h d w m q y day days week weeks month months"""
_LABEL = """id code no nr number store shop branch outlet site item product dept region customer
    location country station"""
_STEP = re.compile(
    r"(?i)(?:^|[\W_])(?:(?:h|t ?\+|horizon|step|lead)[_= ]?(\d{1,3})\W?$"
    r"|(\d{1,3})\W?_?(?:steps?|ahead)(?:[\W_]*ahead)?\)?)"
)


def words(name: str) -> set[str]:
    """The words of ``etsError``, ``ETS-lo-80`` or ``Lo80``, in lower case."""
    return set(re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()))


def _has(name: str, vocabulary: str) -> bool:
    return not words(name).isdisjoint(vocabulary.split())


def subject(name: str) -> set[str]:
    """What ``actual_wind`` or ``wind_forecast`` is of: its other words and numbers."""
    return words(name).union(re.findall(r"\d+", name)) - {*f"{_ACTUAL} {_FORECAST} true y".split()}


def step_in(name: str) -> tuple[str, int] | None:
    """The rest and the step of ``ets_h12``, ``t+12`` or ``12-step``."""
    found = _STEP.search(name)
    return found and (name.replace(found[0], "").strip(" _-"), int(found[1] or found[2]))


def says_actual(name: str) -> bool:
    """``y``, ``observed``, ``Actual sales``, ``load_true``."""
    telling = _has(name, _ACTUAL) or name.lower().endswith("_true")
    return name_key(name) in ACTUAL_NAMES or (telling and not says_error(name))


def says_point_forecast(name: str) -> bool:
    """``forecast``, ``yhat``, ``.mean``: a forecast, with no word on its method."""
    return _has(name, _FORECAST) or name_key(name) == "value"


def says_forecast(name: str) -> bool:
    """Such a name, or that of a well-known method."""
    return _has(name, f"{_FORECAST} {_METHODS}") and not says_error(name)


def says_error(name: str) -> bool:
    """``ets_error``, ``resid``, ``e1``; but an error correction model is a model."""
    is_e = bool(re.fullmatch(r"e(\d+|_.+)?", name))
    return is_e or (_has(name, _ERROR) and "correction" not in words(name))


def says_loss(name: str) -> bool:
    """``ets_mse``, ``abs_error``. It may also be a model that was trained on that loss."""
    return _has(name, _LOSS)


def says_size(name: str) -> bool:
    """Such a name, or that of a spread: ``sd``, ``yhat_std``."""
    return _has(name, f"{_LOSS} {_SPREAD}")


def says_only_size(name: str, forecasts: Sequence[str]) -> bool:
    """``rolling_mae``, or ``ets_mse`` if ets is among the forecasts; but not a model's own name."""
    usual = f"{_LOSS} {_SPREAD} {_ERROR} {_FORECAST} {_OF_A_SIZE}".split()
    return not words(name).difference(usual, *map(words, forecasts))


def says_label(name: str) -> bool:
    """``unique_id``, ``Store``, ``item_no``."""
    return name_key(name) in ID_NAMES or (_has(name, _LABEL) and words(name) <= set(_LABEL.split()))


def split_names(names: str | Sequence[str], known: Sequence[str]) -> list[str]:
    """The names in ``A,B``. A comma that belongs to a ``known`` name parts nothing."""
    if not isinstance(names, str):
        return [str(name) for name in names]
    if name_key(names) in {name_key(name) for name in known if "," in name}:
        return [names]
    whole = [re.escape(name) for name in sorted(known, key=len, reverse=True) if "," in name]
    parts = re.findall(rf" *({'|'.join([*whole, '[^,]+'])}) *(?:,|$)", names)
    return [part.strip() for part in parts] or [names]


def match_name(name: str, names: Sequence[str], flag: str) -> int | None:
    """The position of ``name`` among ``names``: as typed, or else in any case and spacing."""
    for form in (as_text, lambda text: as_text(text).casefold(), name_key):
        matches = [i for i, other in enumerate(names) if form(other) == form(name) != ""]
        if len(matches) > 1:
            raise InputError(
                f"{flag} {quoted(name)} could mean any of {named([names[i] for i in matches])}. "
                "Give the exact name, or rename one."
            )
        if matches:
            return matches[0]
    return None


def unknown_name(name: str, names: Sequence[str], flag: str, what: str) -> InputError:
    """The error for a name that is not among ``names``."""
    close = [other for other in names if name.casefold() in other.casefold().split()]
    close = close or difflib.get_close_matches(name, names[:5000], n=1)
    hint = f" Did you mean {' or '.join(map(quoted, close[:3]))}?" if close else ""
    return InputError(
        f"{flag}: there is no {what} {quoted(name)}.{hint} There are: {named(names)}."
    )


def find_name(name: str, names: Sequence[str], flag: str, what: str) -> int:
    """The position among ``names`` of the ``what`` that the user means by ``flag name``."""
    if (i := match_name(name, names, flag)) is None:
        raise unknown_name(name, names, flag, what)
    return i
