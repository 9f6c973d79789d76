"""A log's components: their rates, in words and as tables."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from reliadash.cache import remembered
from reliadash.fleet.history import periods
from reliadash.fleet.log import Log
from reliadash.fleet.rates import ComponentRate
from reliadash.fleet.times import as_times
from reliadash.formatting import MISSING, counted, duration, duration_unit, number, percent
from reliadash.reading.parse.dates import as_date
from reliadash.reading.roles.words import is_catch_all
from reliadash.reading.source import Source, components, log_of, reading
from reliadash.views.basis import file_basis
from reliadash.views.blocks import Answer, Headline, Table
from reliadash.views.fleet.coverage import log_cautions
from reliadash.views.fleet.tickets import tickets_of
from reliadash.views.wording import short

_MTBF_HELP = "Mean time between failures: the running time for each failure, over the whole period watched."
_BOUND_HELP = "A bound on the MTBF that allows for chance, and for the spread between assets."
_MTTR_HELP = "Mean time to repair: from the start of an outage to its end, over the failures that have an end."


def the_log(source: Source) -> Log:
    """The log of a source that is known to hold one."""
    log = log_of(source)
    assert log is not None
    return log


def chosen_component(source: Source, name: str | None) -> ComponentRate:
    """The one named or, failing that, the one that fails most, passing over a catch-all such as "Other"."""
    found = components(source)
    named = (each for each in found if each.name == name)
    real = (each for each in found if each.failures and not is_catch_all(each.name))
    return next(named, None) or next(real, found[0])


def span_text(log: Log, length: float | None) -> str:
    if length is None:
        return MISSING
    if log.is_dated:
        return duration(length, 3)
    return f"{number(length)} {log.time_unit}"


@remembered
def log_answer(source: Source) -> Answer:
    log, rates, lead = the_log(source), components(source), chosen_component(source, None)
    total = sum(each.failures for each in rates)
    pace = f", one every {span_text(log, lead.mtbf)} per {_rate_basis(lead)}" if lead.mtbf else ""
    if not total:
        sentence = (
            "This log holds preventive work, but no failures."
            if len(log.tickets)
            else "No ticket is left by this filter."
        )
    elif len(rates) == 1:
        sentence = f"This log holds {counted(total, 'failure')}{pace}."
    else:
        most = "fails most" if lead is rates[0] else f"fails most, after “{rates[0].name}”"
        sentence = f"{lead.name} {most}: {lead.failures:,} of {counted(total, 'failure')}{pace}."
    repairs = f"from {counted(lead.repairs, 'repair')}" if lead.repairs else "the log has no repair times"
    headlines = (
        Headline(
            "Failures" if len(rates) == 1 else f"{lead.name} failures",
            f"{lead.failures:,}",
            "overlapping tickets count once",
        ),
        mtbf_headline(log, lead),
        Headline("MTTR", span_text(log, lead.mttr), repairs, _MTTR_HELP),
        assets_headline(log),
    )
    return Answer(sentence, headlines, (*reading(source).doubts, *log_cautions(source)), file_basis(source))


def _unit_for(log: Log, span: float | None) -> tuple[float, str]:
    """The unit in which `span_text` gives a span, after how many of it make one of the log's."""
    if log.is_dated and span:
        return duration_unit(span)
    return 1.0, "h" if log.time_unit == "hours" else log.time_unit


def _times(span: float | None, scale: float) -> float | None:
    return None if span is None else span * scale


def _period(log: Log) -> str:
    first, last = log.window.opens.min(), log.window.closes.max()
    if log.is_dated:
        return f"{as_date(first * 3600):%b %Y} to {as_date(max(last * 3600 - 1, first * 3600)):%b %Y}"
    return f"up to {span_text(log, last)}"


@remembered
def component_table(source: Source, like_headlines: bool = True) -> Table:
    """With its times in the units of the headlines, or else in the log's own."""
    log, found, lead = the_log(source), components(source), chosen_component(source, None)
    unit = _unit_for(log, None)[1]
    (mtbf_scale, mtbf_unit), (mttr_scale, mttr_unit) = (
        _unit_for(log, span if like_headlines else None) for span in (lead.mtbf, lead.mttr)
    )
    columns: list[tuple[str, Callable[[ComponentRate], object], str]] = [
        ("Component", lambda each: each.name, ""),
        ("Failures", lambda each: each.failures, "Outages with at least one failure ticket."),
        (f"Exposure ({unit})", lambda each: each.exposure, "Time watched less downtime, over all units and assets."),
        (f"MTBF ({mtbf_unit})", lambda each: _times(each.mtbf, mtbf_scale), _MTBF_HELP),
        ("95 % lower", lambda each: _times(each.mtbf_lower, mtbf_scale), _BOUND_HELP),
        ("95 % upper", lambda each: _times(each.mtbf_upper, mtbf_scale), _BOUND_HELP),
        (f"MTTR ({mttr_unit})", lambda each: _times(each.mttr, mttr_scale), _MTTR_HELP),
        (
            "Availability",
            lambda each: None if each.unavailability is None else 1 - each.unavailability,
            "The share of the time watched that lies outside recorded outages, preventive work included.",
        ),
        ("Cost", lambda each: each.cost, "The cost of its failures and preventive work, in the file’s currency."),
    ]
    frame = pd.DataFrame({name: [value(each) for each in found] for name, value, _ in columns}).dropna(
        axis=1, how="all"
    )
    formats = {"Availability": percent, f"MTTR ({mttr_unit})": number}
    explained = {name: text for name, _, text in columns if text}
    return Table(
        "Components", frame, formats, explained, tickets=lambda row: tickets_of(log, components=[found[row].index])
    )


@remembered
def period_table(source: Source) -> Table:
    log, found = the_log(source), periods(the_log(source))
    first = "From" if log.is_dated else f"From ({log.time_unit})"
    frame = pd.DataFrame(
        {
            first: as_times(found.edges[:-1], log.is_dated),
            "Failures": found.failures.sum(axis=0),
            "Assets watched": found.watched / np.diff(found.edges),
        }
    )
    return Table(
        f"Failures per {found.name}",
        frame,
        {"Assets watched": number},
        {"Assets watched": "On average."},
        tickets=lambda row: tickets_of(log, between=found.edges[row : row + 2]),
    )


def mtbf_headline(log: Log, rate: ComponentRate) -> Headline:
    scale, unit = _unit_for(log, rate.mtbf)
    lower, upper = (number(_times(each, scale)) for each in (rate.mtbf_lower, rate.mtbf_upper))
    bounds = f"95 %: {lower} to {upper} {unit}" if rate.mtbf else ""
    whose = "" if len(log.components) == 1 else f"{short(rate.name)} "
    return Headline(f"{whose}MTBF per {_rate_basis(rate)}", span_text(log, rate.mtbf), bounds, _MTBF_HELP)


def assets_headline(log: Log) -> Headline:
    return Headline(
        "Assets watched", f"{len(log.assets):,}", _period(log), "An asset is a site, a machine or the like."
    )


def _rate_basis(rate: ComponentRate) -> str:
    return "asset" if rate.units_per_asset == 1 else "unit"
