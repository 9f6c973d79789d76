"""What a maintenance log says: its answer, its tables, and the rates that it hands to the plant."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from reliadash.cache import remembered
from reliadash.fleet.history import Periods, has_one_component_each, periods, silent_share, thin_stretches
from reliadash.fleet.log import Log
from reliadash.fleet.rates import ComponentRate, asset_totals
from reliadash.fleet.times import as_times
from reliadash.formatting import MISSING, counted, duration, number, percent
from reliadash.reading.parse.dates import as_date
from reliadash.reading.roles.words import is_catch_all
from reliadash.reading.source import Source, components, log_of, reading
from reliadash.views.basis import file_basis
from reliadash.views.blocks import Answer, Headline, Table

_MTBF_HELP = "Mean time between failures: the time that one unit runs, on average, for each failure."
_MTTR_HELP = "Mean time to repair: from the start of an outage to its end, over the failures that have an end."
_MOSTLY_SILENT = 0.3  # chance alone leaves a tenth or less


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
    log, found, lead = the_log(source), components(source), chosen_component(source, None)
    total, is_whole = sum(each.failures for each in found), len(found) == 1
    per = "asset" if lead.units_per_asset == 1 else "unit"
    pace = f", one every {span_text(log, lead.mtbf)} per {per}" if lead.mtbf else ""
    if not total:
        sentence = "This log holds preventive work, but no failures."
    elif is_whole:
        sentence = f"This log holds {counted(total, 'failure')}{pace}."
    else:
        most = "fails most" if lead is found[0] else f"fails most, after “{found[0].name}”"
        sentence = f"{lead.name} {most}: {lead.failures:,} of {counted(total, 'failure')}{pace}."
    bounds = f"95 %: {span_text(log, lead.mtbf_lower)} to {span_text(log, lead.mtbf_upper)}" if lead.mtbf else ""
    repairs = f"from {counted(lead.repairs, 'repair')}" if lead.repairs else "the log has no repair times"
    headlines = (
        Headline(
            "Failures" if is_whole else f"{lead.name} failures", f"{lead.failures:,}", "overlapping tickets count once"
        ),
        Headline("MTBF", span_text(log, lead.mtbf), bounds, _MTBF_HELP),
        Headline("MTTR", span_text(log, lead.mttr), repairs, _MTTR_HELP),
        Headline("Assets watched", f"{len(log.assets):,}", _period(log), "An asset is a site, a machine or the like."),
    )
    return Answer(sentence, headlines, (*reading(source).doubts, *log_cautions(source)), file_basis(source))


def _period(log: Log) -> str:
    first, last = log.window.opens.min(), log.window.closes.max()
    if log.is_dated:
        return f"{as_date(first * 3600):%b %Y} to {as_date(max(last * 3600 - 1, first * 3600)):%b %Y}"
    return f"up to {span_text(log, last)}"


@remembered
def log_cautions(source: Source) -> tuple[str, ...]:
    log, cautions = the_log(source), []
    if not (log.window.closes > log.window.opens).any():
        cautions.append("The log covers no length of time, so it gives no rate. Set the period that was watched.")
    if thin := thin_coverage(source):
        cautions.append(f"{thin} If tickets are missing there, rates are too low: set the period watched.")
    if log.is_dated and (silent := silent_share(log)) > _MOSTLY_SILENT:
        cautions.append(
            f"For {percent(silent)} of the time watched, busy assets are before their first ticket or past their last. "
            "If they were not in service then, switch on “Each asset’s own period” (--own-window)."
        )
    if not log.own_components and len(log.components) > 1 and has_one_component_each(log):
        cautions.append(
            "Each asset has tickets for only one component, yet counts toward all. If each is one piece of "
            "equipment, switch on “Each asset is one component” (--own-components)."
        )
    return tuple(cautions)


@remembered
def log_periods(source: Source) -> Periods:
    return periods(the_log(source))


def thin_coverage(source: Source) -> str:
    """A sentence that names the longest stretches with few tickets, or "" if there are none."""
    found = log_periods(source)
    stretches = thin_stretches(found) if the_log(source).is_dated else []
    longest = sorted(sorted(stretches, key=lambda run: run[0] - run[1])[:2])
    named = [" to ".join(f"{as_date(found.edges[period] * 3600):%b %Y}" for period in run) for run in longest]
    return f"The log is thin from {' and from '.join(named)}." if named else ""


@remembered
def component_table(source: Source) -> Table:
    log, found = the_log(source), components(source)
    unit = "h" if log.time_unit == "hours" else log.time_unit
    columns: list[tuple[str, Callable[[ComponentRate], object], str]] = [
        ("Component", lambda each: each.name, ""),
        ("Failures", lambda each: each.failures, "Outages with at least one failure ticket."),
        (f"Exposure ({unit})", lambda each: each.exposure, "Time watched less downtime, over all units and assets."),
        (f"MTBF ({unit})", lambda each: each.mtbf, _MTBF_HELP),
        ("95 % lower", lambda each: each.mtbf_lower, "Chi-square bound on the MTBF, for a constant failure rate."),
        ("95 % upper", lambda each: each.mtbf_upper, "Chi-square bound on the MTBF, for a constant failure rate."),
        (f"MTTR ({unit})", lambda each: each.mttr, _MTTR_HELP),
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
    formats = {"Availability": percent, f"MTTR ({unit})": number}
    return Table("Components", frame, formats, {name: text for name, _, text in columns if text})


@remembered
def period_table(source: Source) -> Table:
    log, found = the_log(source), log_periods(source)
    first = "From" if log.is_dated else f"From ({log.time_unit})"
    frame = pd.DataFrame(
        {
            first: as_times(found.edges[:-1], log.is_dated),
            "Failures": found.failures.sum(axis=0),
            "Assets watched": found.watched / np.diff(found.edges),
        }
    )
    return Table(f"Failures per {found.name}", frame, {"Assets watched": number}, {"Assets watched": "On average."})


@remembered
def asset_table(source: Source) -> Table:
    """Every asset, those with the most failures beyond their share first. The index is the asset's place in the log."""
    log = the_log(source)
    totals, unit = asset_totals(log), "h" if log.time_unit == "hours" else log.time_unit
    frame = pd.DataFrame(
        {
            "Asset": log.assets.index,
            "Failures": totals.failures,
            "Expected": totals.expected,
            "Excess": totals.failures - totals.expected,
            f"Watched ({unit})": totals.watched,
        }
    )
    if log.outages.is_timed.any():
        frame[f"Downtime ({unit})"] = totals.downtime
    if not np.isnan(log.outages.cost).all():
        frame["Cost"] = totals.cost
    explained = {
        "Expected": "The failures of an average asset watched for as long.",
        "Excess": "Failures less expected. A large site may fail more only because it has more equipment.",
        f"Downtime ({unit})": "Summed over components.",
    }
    formats = dict.fromkeys(("Expected", "Excess"), lambda value: f"{value:,.1f}")
    return Table("Worst assets", frame.sort_values(["Excess", "Asset"], ascending=[False, True]), formats, explained)
