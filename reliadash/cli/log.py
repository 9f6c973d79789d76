"""`reliadash log`: each component's failures, exposure and repair time, from a maintenance log."""

import argparse
from dataclasses import replace
from typing import Any

from reliadash.cli.output import print_json, print_table, warn
from reliadash.cli.reading import account_json, add_reading_flags, naming_flags, report_reading, unread_source
from reliadash.fleet.log import Log
from reliadash.fleet.rates import ComponentRate
from reliadash.reading.options import as_log
from reliadash.reading.source import components, reading
from reliadash.views.fleet.components import component_table, log_answer, the_log
from reliadash.views.fleet.coverage import log_cautions


def register(subcommands: Any) -> None:
    parser = subcommands.add_parser("log", help="rates and repair times from a maintenance log")
    parser.add_argument("file", metavar="FILE", help="CSV, TSV or a workbook")
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")
    add_reading_flags(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    with naming_flags():
        source = as_log(unread_source(arguments))
    report_reading(source)
    for caution in log_cautions(source):
        warn(caution)
    if arguments.json:
        data = account_json(source) | {"merged": reading(source).account.merged}
        print_json({"data": data, "components": [_json(the_log(source), each) for each in components(source)]})
    else:
        answer = log_answer(source)
        print_table(replace(component_table(source, like_headlines=False), title=f"{answer.sentence} ({answer.basis})"))


def _json(log: Log, component: ComponentRate) -> dict[str, Any]:
    """A log in cycles or kilometres has no hours, so it also gives its figures in its own unit."""
    hours = log.hours_per_unit
    times = {"exposure": component.exposure, "mtbf": component.mtbf, "mttr": component.mttr}
    return {
        "name": component.name,
        "failures": component.failures,
        **{
            f"{name}_hours": None if hours is None or time is None else round(time * hours, 6)
            for name, time in times.items()
        },
        **({"unit": log.time_unit, **times} if hours is None else {}),
        "units_per_asset": component.units_per_asset,
        "named_units": int(log.named_units(component.index).sum()),
        "cost": None if component.cost is None else round(component.cost, 6),
    }
