"""What the time ahead will bring, and how well the same method did on this log's earlier years."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from reliadash.errors import MissingInput
from reliadash.fleet.activity import silent_assets, timeline, year_of
from reliadash.fleet.log import Log
from reliadash.fleet.outlook.forecast import SHOWS_SEASON
from reliadash.fleet.outlook.tables import Forecast, forecast_of, track_record
from reliadash.fleet.times import as_numbers
from reliadash.formatting import MISSING, counted, number, percent
from reliadash.progress import Progress
from reliadash.reading.roles.words import is_catch_all
from reliadash.units import HOURS_PER_YEAR
from reliadash.views.blocks import Answer, Block, Chart, Headline, Note, Table
from reliadash.views.fleet.coverage import absence
from reliadash.views.fleet.tickets import tickets_of
from reliadash.views.trend.charts import forecast_chart, record_chart
from reliadash.views.trend.verdict import each_year
from reliadash.views.wording import listed, short

_DRAWN = 10
_RANGE_HELP = (
    "On the assets known now. The range allows for chance, for doubt about the rates, and for the fleet’s drift."
)
_BUDGET_HELP = (
    "The expected failures at what a repair has lately cost, in the file’s currency. Preventive work is not in it."
)


def horizon_text(log: Log, months: float) -> str:
    if each_year(log) != "a year":
        return f"in the next {number(year_of(log) * months / 12)} {log.time_unit}"
    return "next year" if months == 12 else f"in the next {counted(months, 'month')}"


def failures_headline(log: Log, forecast: Forecast, level: str) -> Headline:
    total = forecast.total
    bounds = f"{level}: {_count(total['lower'])} to {_count(total['upper'])}"
    return Headline(f"Failures {horizon_text(log, forecast.months)}", _count(total["expected"]), bounds, _RANGE_HELP)


def forecast_blocks(log: Log, months: int, confidence: float) -> Iterator[Block]:
    forecast, level, ahead = forecast_of(log, months, confidence), percent(confidence), horizon_text(log, months)
    total, components, assets = forecast.total, forecast.components, forecast.assets
    expected = _count(total["expected"])
    sentence = f"Expect about {expected} {'failure' if expected == '1' else 'failures'} {ahead}"
    headlines = [failures_headline(log, forecast, level)]
    if np.isfinite(total["budget"]):
        sentence += f", costing about {number(total['budget'], 2)} to repair"
        bounds = f"{level}: {number(total['budget_lower'], 2)} to {number(total['budget_upper'], 2)}"
        headlines.append(Headline("Repair budget", number(total["budget"], 2), bounds, _BUDGET_HELP))
    else:
        uncosted = listed(list(components["name"][components["budget"].isna()]))
        needed = "the log has no costs" if components["budget"].isna().all() else f"no costs for {uncosted}"
        headlines.append(Headline("Repair budget", MISSING, needed, _BUDGET_HELP))
    named = components[[not is_catch_all(name) for name in components["name"]]]
    for label, rows in (
        ("component", named if len(components) > 1 else named[:0]),
        ("asset", assets if len(assets) > 1 else assets[:0]),
    ):
        if len(rows):
            lead = rows.iloc[0]
            bounds = f"{level}: {_count(lead['lower'])} to {_count(lead['upper'])}"
            headlines.append(Headline(f"Most by {label}: {short(lead['name'], 18)}", _count(lead["expected"]), bounds))
    yield Answer(f"{sentence}.", tuple(headlines), tuple(forecast_cautions(log, months)))

    def of_component(row: int) -> Table:
        return tickets_of(log, components=log.components.index(components["name"].iloc[row]))

    def of_asset(row: int) -> Table:
        return tickets_of(log, assets=assets.index[row])

    for title, rows, behind in (("Component", components, of_component), ("Asset", assets, of_asset)):
        if len(rows) > 1 or (title == "Asset" and len(components) == 1):
            figure = forecast_chart(rows.head(_DRAWN), title, f"Failures {ahead}", level)
            yield Chart(
                f"Failures {ahead} by {title.lower()}",
                figure,
                partial(lambda tickets, _, point: tickets(point), behind),
            )
            yield replace(forecast_table(rows, title, level), tickets=behind)


def forecast_cautions(log: Log, months: float) -> list[str]:
    history, cautions = -timeline(log).opens.min(), []
    if history < 1.5:
        cautions.append(
            "The log is too short to show this fleet’s drift or season, so the range rests on a typical drift."
        )
    elif history < SHOWS_SEASON and months % 12 and log.is_dated:
        cautions.append("It takes two years to show a season, so the range allows for one that cannot be seen yet.")
    elif months > 18:
        cautions.append(
            "The method is scored on one year ahead. Further on, the range is widened by rule, and is untested."
        )
    if absence(log) and len(silent := silent_assets(log)):
        cautions.append(
            f"With their tickets long stopped, {counted(len(silent), 'asset')} counted as having left the fleet."
        )
    return cautions


def forecast_table(rows: pd.DataFrame, heading: str, level: str) -> Table:
    headings = [
        heading,
        "Failures expected",
        f"{level} lower",
        f"{level} upper",
        "Budget",
        "Budget, lower",
        "Budget, upper",
    ]
    frame = rows.set_axis(headings, axis=1).dropna(axis=1, how="all")
    formats = dict.fromkeys(headings[4:], number) | {"Failures expected": number}
    return Table(
        f"Forecast by {heading.lower()}", frame, formats, {"Failures expected": _RANGE_HELP, "Budget": _BUDGET_HELP}
    )


def record_blocks(log: Log, confidence: float, progress: Progress | None) -> Iterator[Block]:
    record, level = track_record(log, confidence, progress=progress), percent(confidence)
    if record.empty:
        raise MissingInput("There is too little history for a track record: it takes two years of dated tickets.")
    held = record["happened"].between(record["lower"], record["upper"])
    miss = (record["expected"] - record["happened"]).abs().sum() / max(record["happened"].sum(), 1)
    width = ((record["upper"] - record["lower"]) / record["expected"].clip(lower=1e-9)).median()
    headlines = (
        Headline("Years inside the range", f"{held.sum()} of {len(record)}", f"it aims at {level}"),
        Headline(
            "Typical miss",
            f"{number(100 * miss, 2)} %",
            "of what happened",
            "The misses, in either direction, over the failures that happened.",
        ),
        Headline("Typical width", f"{number(100 * width, 2)} %", "of the forecast"),
    )
    yield Answer(
        f"On this log’s own past, the range held what happened in {held.sum()} of {counted(len(record), 'year')}.",
        headlines,
    )
    labels = [f"{made:%b %Y}" for made in record["made"]]
    starts = as_numbers(record["made"])
    yield Chart(
        "Earlier forecasts beside what happened",
        record_chart(record, labels, level),
        lambda _, point: tickets_of(log, between=starts[point] + np.array([0, HOURS_PER_YEAR])),
    )
    yield Note(
        "Each forecast saw only the tickets before its date, and is judged on the assets that were known by then."
    )
    headings = ["The 12 months from", "Expected", f"{level} lower", f"{level} upper", "Happened"]
    yield Table("Track record", record.assign(made=labels).set_axis(headings, axis=1), {"Expected": number})


def _count(failures: float) -> str:
    """A forecast supports no more than three figures."""
    return number(round(failures, 2), 2 if failures < 100 else 3)
