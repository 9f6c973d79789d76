"""A study in which every name that a user can give is full of markup."""

import pandas as pd

from reliadash.locations import DATA_FOLDER
from reliadash.reading.source import Source
from reliadash.study.document import Study

AWKWARD = "=1+1 <b>B</b> **m** $x$ {{7*7}} %{y} :red[r] [l](a) <img src=x></script> :smile: `c`"


def awkward_study():
    log = pd.read_csv(DATA_FOLDER / "synthetic_pv_log.csv", dtype=str)
    component, asset = (next(name for name in log if word in name.lower()) for word in ("component", "site"))
    log[component] = log[component].replace(log[component].mode()[0], AWKWARD)
    log[asset] = log[asset].replace(log[asset].mode()[0], f"{AWKWARD} site")
    log[f"{AWKWARD} note"] = AWKWARD
    study = Study(source=Source(name=f"{AWKWARD}.csv", content=log.to_csv(index=False).encode()))
    return study.changed("report.title", AWKWARD).changed("money.prices.accepted", True)
