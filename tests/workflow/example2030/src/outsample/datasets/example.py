import pandas as pd

from outsample.datasets.source import Data, DataSet, File, Source

FILE = File("example", "values.csv", checksum="370ef1c5c871647f5062174c103bde319686619a")


def read(paths):
    frame = pd.read_csv(paths["values.csv"]) if paths else pd.DataFrame({"value": [7.0]})
    return Data(frame, period="undated", frequency="daily")


SOURCES = (
    Source("original", "three values", read, True, (FILE,)),
    Source("stand-in", "one value", read, False),
)
DATASETS = (DataSet("example", "Values", "Nobody", "Free", SOURCES),)
