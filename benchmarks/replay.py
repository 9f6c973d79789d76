"""A million synthetic tickets replayed, beside reading them; and the first answer of the money and decision screens.

python benchmarks/replay.py
"""

import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import reliadash as rd
from reliadash.plant.clear_sky import clear_sky_shape
from reliadash.study.document import Study
from reliadash.study.edits.plant import EXAMPLE_PLANTS, with_design, with_example_plant
from reliadash.study.examples import LEAD
from reliadash.study.plant import design_of
from reliadash.views.decisions.screen import DECISIONS
from reliadash.views.profit.screen import PROFIT

TICKETS, SITES, YEARS = 1_000_000, 2000, 10
UNITS = {"Inverter": 20, "Combiner": 80, "Tracker": 200, "Site": 1}


def timed(work):
    """Processor time, since the machine may be busy."""
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def synthetic_fleet(folder):
    rng = np.random.default_rng(1)
    kind = rng.choice(len(UNITS), TICKETS, p=[0.5, 0.2, 0.25, 0.05])
    start = np.datetime64("2014-01-01T00:00") + rng.integers(0, YEARS * 525_600, TICKETS)
    names = np.array([f"PV-{number}" for number in range(SITES)])
    tickets = {
        "Site": names[rng.integers(0, SITES, TICKETS)],
        "Component": np.array(list(UNITS))[kind],
        "Unit": np.array([f"U{number}" for number in range(201)])[
            rng.integers(0, np.array(list(UNITS.values()))[kind]) + 1
        ],
        "Start": np.datetime_as_string(start),
        "End": np.datetime_as_string(start + rng.lognormal(6.5, 1.5, TICKETS).astype(int) + 1),
        "Cause": np.array(["Equipment", "Grid"])[1 * (rng.random(TICKETS) < 0.1)],
    }
    pd.DataFrame(tickets).to_csv(folder / "tickets.csv", index=False)
    return pd.DataFrame({"Site": names, "Capacity (kWp)": 5000} | {f"{name}s": UNITS[name] for name in list(UNITS)[:3]})


def replay():
    with tempfile.TemporaryDirectory() as folder:
        sites = synthetic_fleet(Path(folder))
        reading, log = timed(lambda: rd.read_log(Path(folder) / "tickets.csv", sites))
    clear_sky_shape(35.0, "tracking")  # so that importing pvlib is not counted
    replaying, _ = timed(lambda: log.availability(excuse="Grid").assets)
    print(f"{TICKETS:,} tickets: read in {reading:.2f} s, replayed in {replaying:.2f} s; ", end="")
    print(f"ratio {replaying / reading:.2f} (target: 2 or less)")


def first_answers():
    studies = {"lead": LEAD.study()} | {key: with_example_plant(Study(), key) for key in EXAMPLE_PLANTS}
    for name, study in studies.items():
        seconds = [timed(partial(_open, screen, screen.open_view(study), study))[0] for screen in (PROFIT, DECISIONS)]
        print(f"{name}: profit {seconds[0]:.2f} s, decisions {seconds[1]:.2f} s (target: about 2 s)")
    paper = studies["paper"]
    rows = [
        row.updated(name=f"{row.name} {copy}", failures_seen=5) for copy in range(20) for row in design_of(paper).rows
    ]
    seconds, _ = timed(
        partial(_open, PROFIT, "uncertainty", with_design(paper, design_of(paper).changed("rows", rows)))
    )
    print(f"“How sure?” for 100 subsystems under renew: {seconds:.2f} s")


def _open(screen, view, study):
    return list(screen.views(study)[view].blocks(study, None))


if __name__ == "__main__":
    first_answers()
    replay()
