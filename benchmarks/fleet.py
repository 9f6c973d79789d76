"""The time to filter and to forecast a large fleet, beside the time to read it. Run `python -m benchmarks.fleet LOG`.

LOG is `pv_fleet_tickets.csv`. Ten times its size is ten copies of it, each under other names for the sites.
"""

import statistics
import sys
import time
from collections.abc import Callable
from functools import partial

import pandas as pd

from reliadash.fleet.filter import Filter
from reliadash.fleet.outlook.tables import forecast_of
from reliadash.reading.source import Source, log_of
from reliadash.study.document import Study
from reliadash.views.fleet.screen import FLEET

RUNS = 3


def seconds(job: Callable[[], object]) -> float:
    started = time.process_time()
    job()
    return time.process_time() - started


def overview(source: Source, kept: Filter) -> None:
    study = Study(source=source.changed("filter", kept))
    list(FLEET.views(study)["overview"].blocks(study, None))


def main(path: str) -> None:
    tickets = pd.read_csv(path, dtype=str)
    print("| Tickets | Read | Forecast | Forecast / read | The overview under a new filter |\n|--:|--:|--:|--:|--:|")
    for copies in (1, 10):
        laps = []
        for run in range(RUNS):  # other names in each run, so that nothing is remembered
            renamed = (tickets.assign(randid=tickets.randid + f"-{copy}-{run}") for copy in range(copies))
            source = Source(content=pd.concat(renamed).to_csv(index=False).encode())
            read = seconds(partial(log_of, source))
            forecast = seconds(partial(forecast_of, log_of(source)))
            overview(source, Filter())
            laps.append((read, forecast, seconds(partial(overview, source, Filter(period="last 3 years")))))
        read, forecast, filtering = map(statistics.median, zip(*laps, strict=True))
        rows = copies * len(tickets)
        print(f"| {rows:,} | {read:.2f} s | {forecast:.2f} s | {forecast / read:.2f} | {filtering:.2f} s |")


if __name__ == "__main__":
    main(sys.argv[1])
