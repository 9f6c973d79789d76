"""A synthetic fleet whose tickets come like clockwork, so that its figures can be worked out by hand.

Six sites are watched from 2021 to 2024. S1 and S2, by Maker B, have 1 MW and an inverter failure on four days of each
month; S3 to S6, by Maker A, have 2 MW and one on two days. Each takes 10 hours and costs 100.
"""

import pandas as pd

from reliadash.reading.source import DataFile, Source
from reliadash.study.document import Study

REGISTER = "Site,Capacity (MWp),Maker\n" + "".join(
    f"s{site} ,{1 if site < 3 else 2},Maker {'B' if site < 3 else 'A'}\n" for site in range(1, 7)
)


def tickets(copies_in=lambda year: 1):
    """`copies_in` multiplies a year's failures, with each further one 11 hours after the last."""
    rows = [
        (f"S{site}", "Inverter", pd.Timestamp(year, month, day, site) + pd.Timedelta(hours=11 * copy))
        for year in range(2021, 2025)
        for month in range(1, 13)
        for site in range(1, 7)
        for day in ((3, 10, 17, 24) if site < 3 else (6, 20))
        for copy in range(copies_in(year))
    ]
    frame = pd.DataFrame(rows, columns=["Site", "Component", "Start"])
    return frame.assign(End=frame.Start + pd.Timedelta(hours=10), Cost=100, Ticket=[f"T{n}" for n in frame.index])


def study_of(frame, *later):
    files = [DataFile(name="later.csv", content=each.to_csv(index=False).encode()) for each in later]
    source = Source(
        name="log.csv",
        content=frame.to_csv(index=False).encode(),
        register_file=DataFile(name="sites.csv", content=REGISTER.encode()),
        later_exports=files,
    )
    return Study(source=source.updated(window_start="2021-01-01", window_end="2024-12-31"))
