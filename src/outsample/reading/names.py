"""What a column's name suggests of its role. Content has the last word."""

import re

from outsample.reading.cells import ACTUAL_NAMES, ID_NAMES, name_key

_WHEN = r"(date|time|datetime|timestamp|period|month|quarter|week|year|day|ds|dt|at|on)"
_UNITS = r"(minute|hour|day|week|month|quarter|year|period|step)s?"

# The first five match a whole name, as `name_key` gives it.
#: The last period that a model saw, so that no forecast can be of it.
CUTOFF = re.compile(rf"(cutoff|train(ing)?end|endtrain|last(train|obs|observed|known)){_WHEN}?")
ORIGIN = re.compile(
    rf"{CUTOFF.pattern}|{_WHEN}?(forecast|fcst|fc)?"
    rf"(origin|vintage|asof|issued?|made|created|creation|snapshot|init|round){_WHEN}?"
    rf"|(forecast|fcst|fc|prediction|run|survey|base){_WHEN}"
)
TARGET = re.compile(rf"(forecast)?(target|valid|delivery|for)(end)?{_WHEN}?")
HORIZON = re.compile(
    rf"(forecast|fcst|fc)?(h|fh|horizon|horizont|step|lead|leadtime|lag|n?({_UNITS})?ahead)"
    rf"(in)?({_UNITS}|h)?|steps"
)
FOLD = re.compile(
    r"(cv|test|backtest)?(k?fold|split|window|slice|resample)(id|no|nr|num|number|index|idx)?|cv"
)
MODEL = re.compile(
    r"(forecast)?(model|modell|modele|method|source|forecaster|algorithm|algo|provider|team)"
    r"(name|id|desc|type)?"
)

_FORECAST = "forecast forecasts fcst fc pred preds prediction predicted yhat hat point mean"
_METHODS = """naive snaive drift zero median ets ses holt theta ar arma arima sarima var rw prophet
    croston lasso ridge lstm xgb xgboost lgbm lightgbm model benchmark baseline ensemble average
    combination consensus survey budget plan prognose"""
_ERROR = "error errors err resid residual residuals fehler"
_LOSS = "loss losses se ae ape mse mae rmse mape smape mase sq squared abs crps qlike"
_SPREAD = "sd std stdev stddev stderr sigma variance width"
_BOUND = "lo hi lower upper lwr upr lb ub lcl ucl lci uci bound quantile percentile pctl"
_LABEL = "id code no nr number store shop branch outlet site item product dept region customer"
_LEVEL = re.compile(
    r"(?:(?P<stem>.*?)[-_ .\[(]+)??(?P<mark>[qp]|quantile|percentile|pctl)?[-_ ]?"
    r"(?P<level>\d*\.\d+|\d\d?)(?P<sign> ?%|th)?[\])]?",
    re.IGNORECASE,
)


def words(name: str) -> set[str]:
    """The words of ``etsError``, ``ETS-lo-80`` or ``Lo80``, in lower case."""
    return set(re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()))


def _has(name: str, vocabulary: str) -> bool:
    return not words(name).isdisjoint(vocabulary.split())


def says_actual(name: str) -> bool:
    """``y``, ``observed``, ``Actual sales``."""
    telling = "actual actuals observed realized realised outturn truth obs"
    return name_key(name) in ACTUAL_NAMES or (_has(name, telling) and not says_error(name))


def hints_at_actual(name: str) -> bool:
    """``target``, ``Sales``: likelier than another name, though it may be a plan or a date."""
    return name_key(name) in ("target", "ytest", "label", "real", "ist", "sales", "demand", "value")


def horizon_in(name: str) -> int:
    """The 12 of ``ets_h12``, ``t+12`` or ``12-step``; 0 if the name has no such thing."""
    found = re.search(
        r"(?i)(?:^|[\W_])(?:(?:h|t\+|horizon)[_= ]?(\d{1,3})\W?$|(\d{1,3})\W?_?step)", name
    )
    return int(found[1] or found[2]) if found else 0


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


def says_spread(name: str) -> bool:
    """``sd``, ``yhat_std``."""
    return _has(name, _SPREAD)


def says_bound(name: str) -> bool:
    """``yhat_lower``, ``Lo 80``, ``conf.high``."""
    qualified = _has(name, "conf ci pi interval yhat") and _has(name, "low high min max l u")
    return qualified or _has(name, _BOUND)


def says_label(name: str) -> bool:
    """``unique_id``, ``Store``, ``item_no``."""
    return name_key(name) in ID_NAMES or (_has(name, _LABEL) and words(name) <= set(_LABEL.split()))


def quantile_level(name: str) -> tuple[str, float, bool] | None:
    """The stem and level of ``q10``, ``ets_p90``, ``97.5%`` or ``0.1``, and whether that is sure.

    ``ses_0.1`` and ``p1`` may as well be models.
    """
    if not (match := _LEVEL.fullmatch(name)):
        return None
    level, stem, mark = float(match["level"]), match["stem"] or "", (match["mark"] or "").lower()
    is_share = 0 < level < 1 and not match["sign"]
    if not (is_share or mark or match["sign"]):
        return None
    is_round = is_share or (len(match["level"]) > 1 and level % 2.5 == 0)
    sure = is_round and bool(match["sign"] or mark not in ("", "p") or not (stem or mark))
    return stem, level if is_share else level / 100, sure
