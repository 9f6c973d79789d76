"""How well the fleet's forecast, trend and comparison hold. Run `python -m benchmarks.forecast [FOLDER]`.

The first table is of synthetic fleets. FOLDER may hold `pv_fleet_tickets.csv` and `excavators.csv`, which are then
backtested at every quarter: each forecast is made from a copy of the file that ends at that date.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

import reliadash as rd
from reliadash.fleet.outlook.forecast import forecast_failures
from reliadash.fleet.outlook.tables import forecast_of
from reliadash.fleet.outlook.trend import season_of, trend_of
from tests.fleet.fleets import drawn_fleet

FLEETS = 300
SETTINGS = {
    "Steady": {},
    "Steady, 1 failure a site-year": {"rate": 1},
    "Steady, 20 failures a site-year": {"rate": 20},
    "Yearly shocks of 20 %": {"shock": 0.2},
    "Shocks, 20 failures a site-year": {"shock": 0.2, "rate": 20},
    "Rising 20 % a year": {"growth": 0.2},
    "Falling 20 % a year": {"growth": -0.2},
    "A season of 1.5 times": {"season": 0.4},
    "Two years of history, shocks": {"shock": 0.2, "years": 2},
}
REAL = {  # the columns of asset, component and start, the rows that are failures, and the first and last dates
    "pv_fleet_tickets.csv": (["randid", "Asset", "EventStart"], None, "2015-03-01", "2019-03-01"),
    "excavators.csv": (["Asset", "PMType", "BscStartDate"], "PMType == 'PM01'", "2004-01-01", "2011-01-01"),
}


def synthetic(fleets: int) -> None:
    print("| 40 sites, 6 years, 3 failures a site-year | Held | Width / expected | Sites held | Trend | Season |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, setting in SETTINGS.items():
        rows = []
        for seed in range(fleets):
            log, next_year = drawn_fleet(seed, **setting)
            total, assets = forecast_failures(log, 1.0, 0.95).total, forecast_of(log).assets
            own = next_year[assets.index]
            rows.append(
                (
                    total.lower <= next_year.sum() <= total.upper,
                    (total.upper - total.lower) / total.expected,
                    np.mean((assets["lower"] <= own) & (own <= assets["upper"])),
                    trend_of(log).verdict in ("worsening", "improving"),
                    season_of(log) is not None,
                )
            )
        held, width, sites, trend, season = np.mean(rows, axis=0)
        print(f"| {name} | {held:.0%} | {width:.2f} | {sites:.0%} | {trend:.0%} | {season:.0%} |", flush=True)


def backtest(path: Path) -> pd.DataFrame:
    """The truth is the distinct tickets of the next 365 days, on the assets that had one before."""
    columns, failures, first, last = REAL[path.name]
    tickets = pd.read_csv(path, usecols=range(4), parse_dates=columns[2:])
    events = (tickets.query(failures) if failures else tickets)[columns].drop_duplicates()
    events = events.set_axis(["asset", "component", "start"], axis=1)
    cases = []
    for cut in pd.date_range(first, last, freq="3MS"):
        past = events[events.start < cut]
        ahead = events[events.start.between(cut, cut + pd.Timedelta(days=365), "left") & events.asset.isin(past.asset)]
        log = rd.read_log(tickets[tickets[columns[2]] < cut])
        for index, prediction in forecast_failures(log, 1.0, 0.95).components.items():
            name = "PM01" if failures else log.components[index]
            if (past.component == name).sum() >= 4:
                cases.append((cut, name, (ahead.component == name).sum(), *prediction[:3]))
    return pd.DataFrame(cases, columns=["cut", "component", "truth", "expected", "lower", "upper"])


def real(folder: Path) -> None:
    print("\n| Log | Forecasts | Held | Interval score | Mean absolute error |")
    print("|---|--:|--:|--:|--:|")
    for name in REAL:
        cases = backtest(folder / name)
        miss = (cases.lower - cases.truth).clip(lower=0) + (cases.truth - cases.upper).clip(lower=0)
        score, error = (cases.upper - cases.lower + 40 * miss).mean(), (cases.expected - cases.truth).abs().mean()
        print(f"| {name} | {len(cases)} | {(miss == 0).mean():.0%} | {score:,.0f} | {error:,.0f} |")


if __name__ == "__main__":
    synthetic(FLEETS)
    if sys.argv[1:]:
        real(Path(sys.argv[1]))
