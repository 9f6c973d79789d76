"""The published life tables, read without the product's reader."""

import pandas as pd

import reliadash as rd
from reliadash.locations import DATA_FOLDER
from reliadash.reading.life_sets import life_sets
from reliadash.reading.source import Source


def published(name):
    frame = pd.read_csv(DATA_FOLDER / f"{name.removesuffix('.csv')}.csv")
    return rd.LifeData.from_times(frame.iloc[:, 0], frame.status == "Failed" if "status" in frame else None)


def read(name, request):
    """A published table, or a field file as the product reads it; the latter skips where there are none."""
    if (DATA_FOLDER / name).exists():
        return published(name)
    return life_sets(Source(content=(request.getfixturevalue("field") / "life" / name).read_bytes()))[0].data
