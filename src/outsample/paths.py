"""Where things are. Shipped files have absolute paths; results are relative to the run's folder."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
#: The folder of the Snakefile: inside the package in a wheel, else the clone.
PROJECT = PACKAGE / "_project" if (PACKAGE / "_project").is_dir() else PACKAGE.parents[1]

SNAKEFILE = PROJECT / "Snakefile"
CONFIG = PROJECT / "workflow" / "config"
PROFILES = PROJECT / "profiles"
NEW_STUDY = PROJECT / "workflow" / "new-study"
SOURCES = PROJECT / "data" / "sources.csv"
PUBLISHED = PROJECT / "data" / "published"

RAW = Path("data/raw")
DERIVED = Path("data/derived")
REPORTS = Path("reports")
SNAPSHOT = REPORTS / "snapshot"
LOGS = Path("logs")
MIRROR = Path("data/mirror")


def receipt(dataset: str) -> Path:
    """Where the account of what was fetched for ``dataset`` is kept."""
    return RAW / f"{dataset}.json"
