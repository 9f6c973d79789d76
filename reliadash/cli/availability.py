"""`reliadash availability`: availability and damages, from meter data or estimated from a log's tickets."""

import argparse
from dataclasses import replace
from typing import Any

import pandas as pd

from reliadash import formatting
from reliadash.api.availability import Availability, impact_choices, measure
from reliadash.api.production import meter_account, metered, register_of
from reliadash.cli.output import print_json, print_table, warn
from reliadash.cli.production import report_account, shown_progress
from reliadash.cli.reading import account_json, add_reading_flags, naming_flags, report_reading, unread_source
from reliadash.cli.statement import OWED, drawn_up, rests_on_tickets, statement_json, withheld
from reliadash.economics.statement.statement import Statement
from reliadash.errors import InputError
from reliadash.fleet.log import Log
from reliadash.fleet.replay.availability import check_ends, has_usable_ends
from reliadash.meter.tickets import match_log
from reliadash.reading.options import as_log
from reliadash.reading.source import Source, log_of, production_in
from reliadash.views.availability.account import period_text
from reliadash.views.availability.estimate.details import asset_table, window_text
from reliadash.views.availability.guarantee import site_table

_FLEET = ("time_availability", "energy_availability", "contract_availability", "lost_kwh", "lost_revenue")


def register(subcommands: Any) -> None:
    parser = subcommands.add_parser(
        "availability", help="availability, lost energy and damages, from tickets or meter data"
    )
    flag = parser.add_argument
    flag("file", nargs="?", metavar="LOG", help="CSV, TSV or a workbook, with each ticket's end or duration")
    flag("--meter", action="append", default=[], metavar="FILE", help="meter data, or a folder of it; repeat for more")
    flag(
        "--guarantee",
        type=float,
        metavar="SHARE",
        help="of contract availability, such as 0.99; default: the register's",
    )
    flag("--cap", type=float, metavar="AMOUNT", help="the most damages that one site is owed; default: the register's")
    flag("--profile", metavar="FILE", help="a year of hourly production; default: a clear sky")
    flag("--latitude", type=float, metavar="DEGREES", help="for the clear sky; default: the register's, or 35")
    flag("--mount", choices=("fixed", "tracking"), help="for the clear sky; default: tracking if the log has trackers")
    flag(
        "--yield",
        type=float,
        dest="specific_yield",
        metavar="KWH_PER_KWP",
        help="a year; default: the register's, or 1600",
    )
    flag("--hours-to-local", type=float, metavar="HOURS", help="to add to the log's times, if they are not local")
    flag("--capacity", type=float, metavar="KWP", help="of each site that the register gives none for")
    flag("--tariff", type=float, metavar="PER_KWH", help="default: the register's")
    flag("--hour-down", type=float, metavar="COST", help="of an hour down, for equipment that is not solar")
    flag(
        "--impact",
        type=_impact,
        action="append",
        default=[],
        metavar="COMPONENT=SHARE",
        help="of its output that a failed unit loses, 0 to 1",
    )
    flag(
        "--excuse", action="append", default=[], metavar="CAUSE", help="a cause or component that the contract excuses"
    )
    flag(
        "--no-end",
        choices=("nothing", "median", "open", "status"),
        default="nothing",
        help="a ticket with no end loses nothing, lasts the median time, is still open, or follows its status",
    )
    flag("--json", action="store_true", help="print JSON instead of a table")
    add_reading_flags(parser)
    parser.set_defaults(run=run)


def _impact(text: str) -> tuple[str, float]:
    name, _, share = text.rpartition("=")
    try:
        return name.strip(), float(share)
    except ValueError:
        raise argparse.ArgumentTypeError("write it as COMPONENT=SHARE, such as Tracker=0.15") from None


def run(arguments: argparse.Namespace) -> None:
    if arguments.file is None and not arguments.meter:
        raise InputError("Give a maintenance log, meter data with --meter, or both.")
    if arguments.guarantee is not None and not 0.01 <= arguments.guarantee <= 1:
        raise InputError(f"--guarantee is a share, such as 0.99, and not {arguments.guarantee:g}.")
    if arguments.meter:
        _run_metered(arguments)
        return
    source, log = _log(arguments)
    check_ends(log)
    measured, owed = _estimate(arguments, source, log), None
    registers = [register_of(arguments.register)] if arguments.register else []
    if arguments.guarantee is not None or any("guarantee" in each.headings for each in registers):
        owed, _ = drawn_up(arguments, None, log, measured._replayed, registers)
    doubts = [*measured.doubts, *(withheld(owed) if owed else ())]
    for line in (*measured.notes, *(f"Doubt: {doubt}" for doubt in doubts)):
        warn(line)
    if arguments.json:
        data = account_json(source)
        print_json({"data": data | {"doubts": [*data["doubts"], *doubts]}} | _json(measured, owed))
        return
    if measured.losses.is_withheld:
        print("Availability is withheld, since every ticket that may have lost output was left out.")
        return
    bound = "at most " if measured.losses.is_lower_bound else ""
    figure = f"{bound}{formatting.percent(measured.energy_availability)}"
    title = f"Availability was {figure} ({window_text(measured.losses)})"
    print_table(replace(asset_table(measured.losses, ""), title=title))
    if owed:
        print_table(site_table(owed, "", "Statement by site"))


def _run_metered(arguments: argparse.Namespace) -> None:
    production, files, registers = metered(arguments.meter, arguments.register, progress=shown_progress())
    if any(each.lists_units_of(production) for each in registers):
        arguments.register = None  # it is no register of the log's sites
    source, log = _log(arguments) if arguments.file else (None, None)
    measured = _estimate(arguments, source, log) if source and log and has_usable_ends(log) else None
    statement, tariffs = drawn_up(arguments, production, log, measured._replayed if measured else None, registers)
    data = meter_account(production, files, registers, match_log(production, log))
    data["doubts"] += [*withheld(statement), *(measured.doubts if measured and rests_on_tickets(statement) else ())]
    report_account(data)
    if source:
        own = account_json(source)
        data = data | own | {"roles": own["roles"] | data["roles"], "doubts": [*own["doubts"], *data["doubts"]]}
    if arguments.json:
        print_json({"data": data, **statement_json(statement, tariffs), "left_out": _left_out(measured)})
        return
    figure = formatting.percent(statement.total["contract_availability"], 3)
    print_table(site_table(statement, "", f"Contract availability was {figure} {period_text(statement)}"))


def _log(arguments: argparse.Namespace) -> tuple[Source, Log]:
    with naming_flags():
        source = as_log(unread_source(arguments))
    report_reading(source)
    if (log := log_of(source)) is None:
        raise InputError("Availability is estimated from a maintenance log.")
    return source, log


def _estimate(arguments: argparse.Namespace, source: Source, log: Log) -> Availability:
    says_solar = any(
        getattr(arguments, name) is not None for name in ("profile", "latitude", "mount", "specific_yield", "capacity")
    )
    is_solar = False if arguments.hour_down is not None else says_solar or bool(arguments.meter) or None
    return measure(
        log,
        impact_choices(log, dict(arguments.impact), is_solar),
        production_in(source.production_file) if source.production_file else None,
        arguments.excuse,
        arguments.no_end,
        {name: getattr(arguments, name) for name in ("latitude", "mount", "hours_to_local")},
        {name: getattr(arguments, name) for name in ("capacity", "specific_yield", "tariff", "hour_down")},
    )


def _json(measured: Availability, owed: Statement | None) -> dict[str, Any]:
    def named(table: pd.DataFrame) -> list[dict[str, Any]]:
        return list(table.set_axis(table.index.astype(str).rename("name")).reset_index().to_dict("records"))

    tables = {name: getattr(measured, name) for name in ("assets", "components", "causes", "months")}
    fleet = {name: getattr(measured, name) for name in _FLEET}
    if owed:  # a site's own contract may excuse more
        sites = owed.sites[["contract_availability", *OWED]]
        sites = sites if owed.has_energy else sites.assign(attainable_kwh=None, shortfall_kwh=None)
        tables["assets"] = tables["assets"].assign(**sites)
        fleet |= {"contract_availability": owed.total["contract_availability"], "damages": owed.damages}
    return {"fleet": fleet, **{name: named(each) for name, each in tables.items()}, "left_out": _left_out(measured)}


def _left_out(measured: Availability | None) -> list[dict[str, Any]]:
    rows = measured.losses.impacts.unanswered if measured else []
    return [{"component": row.component, "class": row.ticket_class, "tickets": row.left_out} for row in rows]
