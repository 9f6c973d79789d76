"""Where a log seems to be missing tickets, in words, with the one click that allows for it."""

from collections.abc import Callable, Iterator
from datetime import date

from reliadash.cache import remembered
from reliadash.fleet.activity import activity, late_assets, silent_assets, silent_share
from reliadash.fleet.history import has_one_component_each, periods, thin_stretches, trails_off_at
from reliadash.fleet.log import Log
from reliadash.formatting import counted, percent
from reliadash.reading.parse.dates import as_date
from reliadash.reading.source import Source, log_of, whole_log_of
from reliadash.study.document import Study
from reliadash.views.blocks import Offer
from reliadash.views.wording import listed

_NOTABLE_SHARE, _MOSTLY_SILENT = 0.05, 0.3  # of the time watched


def log_cautions(source: Source) -> tuple[str, ...]:
    log, cautions = log_of(source), []
    if log is None:
        return ()
    if not log.window.lengths.any():
        cautions.append("The log covers no length of time, so it gives no rate. Set the period that was watched.")
    if absent := absence(log):
        cautions.append(
            f"{absent} If they were out of the log then, switch on “Each asset’s own period” (--own-window)."
        )
    if thin := thin_coverage(log):
        cautions.append(f"{thin} If tickets are missing there, rates are too low: set the period watched.")
    if (
        not log.own_components
        and len(log.components) > 1
        and not source.filter.is_active
        and has_one_component_each(log)
    ):
        cautions.append(
            "Each asset has tickets for only one component, yet counts toward all. If each is one piece of "
            "equipment, switch on “Each asset is one component” (--own-components)."
        )
    return tuple(cautions)


@remembered
def absence(log: Log) -> str:
    """A sentence that names the assets whose tickets stop long before the log does, or start long after it."""
    if not log.is_dated:
        return ""
    active = activity(log)
    clauses: list[str] = []
    silent, late = silent_assets(log), late_assets(log)
    unreported = (active.joined_at - active.opens)[late].sum()
    if unreported < _NOTABLE_SHARE * (active.closes - active.opens).sum():
        late = late[:0]
    for assets, words in ((silent, "stop long before the log does"), (late, "start long after the watch does")):
        if len(assets):
            names = listed(list(log.assets.index[assets])) if len(assets) <= 3 else counted(len(assets), "asset")
            clauses.append(f"{'those' if clauses else 'The tickets'} of {names} {words}")
    if not clauses and (share := silent_share(log)) > _MOSTLY_SILENT:  # too small a log to say which
        return f"For {percent(share)} of the time, busy assets are before their first ticket or past their last."
    return f"{', and '.join(clauses)}." if clauses else ""


def thin_coverage(log: Log) -> str:
    """A sentence that names the longest stretches with few tickets, or "" if there are none."""
    by_period = periods(log)
    stretches = thin_stretches(by_period) if log.is_dated else []
    longest = sorted(sorted(stretches, key=lambda run: run[0] - run[1])[:2])
    named = [" to ".join(month_of(by_period.edges[period]) for period in run) for run in longest]
    return f"The log is thin from {' and from '.join(named)}." if named else ""


def trails_off_after(log: Log) -> date | None:
    """The last day before a thin stretch with which the log ends."""
    hours = trails_off_at(log)
    return None if hours is None else as_date(hours * 3600 - 1)


def coverage_offers(source: Source) -> Iterator[Offer]:
    """Only for a log that is read over its default period."""
    log = whole_log_of(source)
    if log is None or source.filter.is_active:
        return

    def choose(setting: str, value: object) -> Callable[[Study], Study]:
        return lambda study: study.changed("source", source.changed(setting, value))

    if (last_day := trails_off_after(log)) and not source.window_end:
        yield Offer(
            f"The log all but stops after {last_day:%b %Y}.", "End the period there", choose("window_end", last_day)
        )
    elif (absent := absence(log)) and not source.own_window:
        explained = "Watches each asset from its own first ticket to its own last. Undo it on the data screen."
        yield Offer(absent, "Use each asset’s own period", choose("own_window", True), explained)


def month_of(hours: float) -> str:
    return f"{as_date(hours * 3600):%b %Y}"
