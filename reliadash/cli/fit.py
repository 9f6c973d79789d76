"""`reliadash fit`: fit and rank distributions."""

import argparse
from typing import Any

from reliadash.cli import reading
from reliadash.cli.output import print_json, print_table, warn
from reliadash.distributions import FAMILIES
from reliadash.errors import InputError
from reliadash.formatting import counted
from reliadash.life import Fit, fit, rank
from reliadash.life.methods import METHODS, WEIBULL_ONLY
from reliadash.life.ranking import ranked, recommend
from reliadash.reading.source import Source
from reliadash.views.fit.curve import COMPARED, Curves, curve_table, curves_of
from reliadash.views.fit.tables import ranking_table


def register(subcommands: Any) -> None:
    parser = subcommands.add_parser("fit", help="fit life distributions to a file and rank them")
    flag = parser.add_argument
    flag("file", metavar="FILE")
    flag("--family", action="append", metavar="NAME", help=f"repeat for several; default: all of {', '.join(FAMILIES)}")
    flag("--method", default="mle", metavar="NAME", help=f"one of {', '.join(METHODS)}; default: mle")
    flag("--assumed-shape", type=float, default=1.0, metavar="B", help="for weibayes; default: 1")
    flag("--shape-range", type=float, nargs=2, default=(0.5, 5.0), metavar=("LOW", "HIGH"), help="the prior of bayes")
    flag("--units-on-test", type=int, metavar="N", help="all the units, where the file lists only those that failed")
    flag("--stopped-at", type=float, metavar="T", help="when that test stopped; default: at the last failure")
    flag("--json", action="store_true", help="print strict JSON")
    reading.add_life_flags(parser)
    reading.add_reading_flags(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    source = reading.source_from(arguments)
    if curves := curves_of(source, tuple(arguments.family or COMPARED)):
        _print_curves(curves, arguments)
        return
    chosen = reading.chosen_life_set(source, arguments)
    lives = chosen.data
    if arguments.units_on_test is not None:
        lives = lives.on_test(arguments.units_on_test, arguments.stopped_at)
    elif arguments.stopped_at is not None:
        raise InputError("--stopped-at needs --units-on-test.")
    for caution in filter(None, (chosen.trend, *chosen.cautions, *lives.notes)):
        warn(caution)

    families = dict.fromkeys(arguments.family or (["weibull"] if arguments.method in WEIBULL_ONLY else FAMILIES))
    options = {"assumed_shape": arguments.assumed_shape, "shape_range": tuple(arguments.shape_range)}
    if arguments.method == "mle":
        fits = rank(lives, families)
    else:
        fits = ranked(fit(lives, family, arguments.method, **options) for family in families)
    if not lives.failures and arguments.method != "weibayes":
        raise InputError(f"{fits[0].message} Add --method weibayes for that.")

    if arguments.json:
        _print_json(source, {"units": lives.units, "failures": lives.failures}, [_as_json(each) for each in fits])
        return
    print(f"{counted(lives.failures, 'failure')} among {counted(lives.units, 'unit')}. {METHODS[arguments.method]}.")
    print_table(ranking_table(fits))
    if arguments.method == "mle" and len(fits) > 1 and fits[0].distribution:
        print(recommend(fits, lives.failures).reason)


def _print_curves(curves: Curves, arguments: argparse.Namespace) -> None:
    if arguments.method not in ("mle", "curve"):
        raise InputError("This file is a reliability table, which is fitted by least squares: leave out --method.")
    if arguments.json:
        fits = [_as_json(each.fit) | {"rmse": each.rmse} for each in curves.fits]
        _print_json(curves.source, {"units": None, "failures": None}, fits)
    else:
        print_table(curve_table(curves))


def _print_json(source: Source, counts: dict[str, int | None], fits: list[dict[str, Any]]) -> None:
    account = reading.account_json(source)
    print_json({"data": {"rows": account["rows"], **counts, "excluded": account["excluded"]}, "fits": fits})


def _as_json(found: Fit) -> dict[str, Any]:
    return {
        "family": found.family,
        "status": found.status,
        "message": found.message or None,
        "parameters": found.parameters or None,
        "standard_errors": found.standard_errors or None,
        "log_likelihood": found.log_likelihood,
        "aic": found.aic,
        "aicc": found.aicc,
        "bic": found.bic,
    }
