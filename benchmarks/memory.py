"""The server's memory over many uploads of different synthetic logs. Run `python -m benchmarks.memory`, on Linux."""

from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.browsing import chromium
from tests.browser.driving import Visitor, serving

UPLOADS, ROWS = 120, 50_000


def synthetic_log(seed: int) -> bytes:
    rng = np.random.default_rng(seed)
    log = {
        "site": rng.integers(500, size=ROWS),
        "component": rng.choice(["Inverter", "Tracker", "Combiner"], ROWS),
        "start": pd.Timestamp("2018-01-01") + pd.to_timedelta(rng.integers(2_000_000, size=ROWS), "min"),
    }
    return pd.DataFrame(log).to_csv(index=False).encode()


def resident_megabytes(process_id: int) -> float:
    status = dict(line.split(":", 1) for line in Path(f"/proc/{process_id}/status").read_text().splitlines())
    return int(status["VmRSS"].split()[0]) / 1024


if __name__ == "__main__":
    with chromium() as browser, serving() as (address, server):
        user = Visitor(browser, address)
        for upload in range(1, UPLOADS + 1):
            user.upload((f"log{upload}.csv", synthetic_log(upload))).sees(f"log{upload}.csv")
            user.go("fit").go("home")
            if upload % 20 == 0:
                print(f"After {upload} uploads: {resident_megabytes(server.pid):.0f} MB", flush=True)
