"""One colour and one marker for each model, in every figure."""

from typing import Any

from outsample.reporting.style import BLUE, GREEN, PURPLE, VERMILION

STYLES: dict[str, dict[str, Any]] = {
    "sCAW": {"color": BLUE, "marker": "o"},
    "dCAW": {"color": GREEN, "marker": "s"},
    "fCAW": {"color": VERMILION, "marker": "^"},
    "rCAW": {"color": PURPLE, "marker": "D"},
}
