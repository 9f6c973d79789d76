"""`reliadash fit`: fit and rank distributions."""

import argparse
import shlex
from dataclasses import asdict
from typing import Any

import pandas as pd

from reliadash import life
from reliadash.cli import reading
from reliadash.cli.output import print_json, print_table, warn
from reliadash.distributions import FAMILIES
from reliadash.errors import InputError
from reliadash.formatting import counted, number, percent
from reliadash.life import Fit, LifeData, rank
from reliadash.life.averaging.condition import summary_at
from reliadash.life.averaging.evidence import summarize
from reliadash.life.averaging.summary import Summary
from reliadash.life.location_scale.standard import STANDARDS
from reliadash.life.methods import METHODS, WEIBULL_ONLY
from reliadash.life.planning.survivors import SurvivorForecast
from reliadash.life.ranking import ranked
from reliadash.life.regression.fitting import RegressionFit
from reliadash.life.regression.model import Regression, regress_families
from reliadash.life.regression.screening import unfit_columns
from reliadash.life.regression.terms import KINDS
from reliadash.names import label_key, quoted
from reliadash.reading.source import Source, growth_test
from reliadash.views.blocks import Table
from reliadash.views.fit.cautions import doubts_of, regression_doubts
from reliadash.views.fit.curves.curve import COMPARED, Curves, curve_table, curves_of
from reliadash.views.fit.growth import growth_answer, growth_of
from reliadash.views.fit.regression.covariates import coefficient_table, families_table
from reliadash.views.fit.tables import ranking_table
from reliadash.views.fit.words import between, condition_in_words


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
    kinds = "|".join(KINDS)
    flag("--covariate", action="append", metavar=f"COLUMN={kinds}", help="fit a regression; repeat for several columns")
    flag("--at", action="append", metavar="COLUMN=VALUE", help="the condition of use; default: the mildest in the data")
    flag("--confidence", type=float, default=0.95, metavar="C", help="of the summary's bounds; default: 0.95")
    flag("--horizon", type=float, metavar="T", help="forecast the survivors' failures over this much more running")
    flag("--periods", type=int, default=1, metavar="N", help="cut the horizon into so many periods")
    flag("--cost-per-failure", type=float, metavar="C", help="price the forecast")
    flag("--age-limit", type=float, metavar="T", help="forecast only failures before this age, as under a warranty")
    flag("--shipments", type=float, nargs="+", metavar="N", help="new units at the start of each period, or of all")
    flag("--target-mtbf", type=float, metavar="T", help="for a growth test: give the further testing that reaches it")
    flag("--json", action="store_true", help="print strict JSON")
    reading.add_life_flags(parser)
    reading.add_reading_flags(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    source = reading.source_from(arguments)
    if test := growth_test(source):
        _print_growth(source, test.unit, arguments)
        return
    if arguments.target_mtbf is not None:
        raise InputError("--target-mtbf is for a growth test. If this is one, add --table-shape growth.")
    if curves := curves_of(source, tuple(arguments.family or COMPARED)):
        _print_curves(curves, arguments)
        return
    chosen = reading.chosen_life_set(source, arguments)
    lives = chosen.data
    if arguments.units_on_test is not None:
        lives = lives.on_test(arguments.units_on_test, arguments.stopped_at)
    elif arguments.stopped_at is not None:
        raise InputError("--stopped-at needs --units-on-test.")
    told = reading.doubts_told(source)
    for caution in (chosen.trend, *chosen.cautions, *lives.notes):
        if caution and caution not in told:
            warn(caution)
    if arguments.covariate:
        _run_regression(source, lives, arguments)
        return
    if arguments.at:
        raise InputError("--at needs --covariate.")

    families = dict.fromkeys(arguments.family or (["weibull"] if arguments.method in WEIBULL_ONLY else FAMILIES))
    options = {"assumed_shape": arguments.assumed_shape, "shape_range": tuple(arguments.shape_range)}
    if arguments.method == "mle":
        fits = rank(lives, families)
    else:
        fits = ranked(life.fit(lives, family, arguments.method, **options) for family in families)
    if not lives.failures and arguments.method != "weibayes":
        raise InputError(f"{fits[0].message} Add --method weibayes for that.")

    summary = summarize(lives, arguments.confidence)
    for column, kind in summary.covariates.items():
        flag = f"--covariate {shlex.quote(f'{column}={kind}')}"
        warn(f"{quoted(column)} plainly changes the life, and these fits pool it. Add {flag}.")
    for column in (column for column, why in unfit_columns(lives).items() if why == "blanks"):
        warn(f"The blanks in {quoted(column)} depend on whether a unit failed, so its effect cannot be tested.")
    for doubt in doubts_of(summary, chosen.unit):
        warn(doubt)
    forecast = _forecast(summary, arguments)
    if arguments.json:
        _print_json(source, _counts(lives), [_as_json(each) for each in fits], summary.to_dict(), forecast)
        return
    print(f"{counted(lives.failures, 'failure')} among {counted(lives.units, 'unit')}. {METHODS[arguments.method]}.")
    print_table(ranking_table(fits))
    _print_summary("With the family taken as unknown", summary, forecast, chosen.is_strength or chosen.kind != "lives")


def _run_regression(source: Source, lives: LifeData, arguments: argparse.Namespace) -> None:
    if arguments.method != "mle":
        raise InputError("A regression is fitted by maximum likelihood: leave out --method.")
    families = tuple(dict.fromkeys(arguments.family or STANDARDS))
    columns = [] if lives.covariates is None else list(lives.covariates.columns)
    rule = f"--covariate needs COLUMN=KIND, where KIND is one of {', '.join(KINDS)}"
    terms = {column: kind.casefold() for column, kind in _pairs(arguments.covariate, columns, rule).items()}
    regression = regress_families(lives, terms, families, arguments.confidence)
    stated = regression.mildest() | _pairs(arguments.at or [], columns, "--at needs COLUMN=VALUE")
    regression.design.at(stated)  # which refuses a column or a value that the model lacks
    condition = regression.condition_near(stated)
    summary = summary_at(regression, condition)
    for note in (*regression.design.notes, *regression_doubts(regression, summary)):
        warn(note)
    forecast = _forecast(summary, arguments)
    if arguments.json:
        fits = [_regression_json(regression, each, condition) for each in regression.fits]
        _print_json(source, _counts(regression.design.data), fits, summary.to_dict() | {"at": condition}, forecast)
        return
    print_table(families_table(regression))
    print_table(coefficient_table(regression))
    _print_summary(f"At {condition_in_words(condition)}", summary, forecast, without_verdict=False)


def _pairs(texts: list[str], columns: list[str], rule: str) -> dict[str, str]:
    """A column's name and its value may both hold "=", so the cut is the one that leaves a column of the file."""
    names = {_bare(column): column for column in columns}
    pairs: dict[str, str] = {}
    for text in texts:
        cuts = [(text[:at], text[at + 1 :].strip()) for at, letter in enumerate(text) if letter == "="][::-1]
        if not cuts or _bare(text) in names or not cuts[0][1]:
            raise InputError(f"{rule}, not {quoted(text)}.")
        name, value = next((cut for cut in cuts if _bare(cut[0]) in names), cuts[0])
        column = name if name in columns else names.get(_bare(name), name)
        if pairs.setdefault(column, value) != value:
            raise InputError(f"{quoted(column)} is given twice, as {quoted(pairs[column])} and {quoted(value)}.")
    return pairs


def _bare(name: str) -> str:
    """Without the quotes that a shell may have left or taken."""
    return label_key(name.translate(dict.fromkeys(map(ord, "\"'“”"))))


def _forecast(summary: Summary, arguments: argparse.Namespace) -> SurvivorForecast | None:
    if arguments.horizon is not None:
        return summary.forecast(
            arguments.horizon,
            arguments.periods,
            arguments.cost_per_failure,
            arguments.age_limit,
            arguments.shipments or 0,
        )
    if arguments.shipments:
        raise InputError("--shipments needs --horizon.")
    if (arguments.periods, arguments.cost_per_failure, arguments.age_limit) != (1, None, None):
        raise InputError("--periods, --cost-per-failure and --age-limit need --horizon.")
    return None


def _print_summary(title: str, summary: Summary, forecast: SurvivorForecast | None, without_verdict: bool) -> None:
    if summary.message:
        print(summary.message)
        return
    figures = {"B10": summary.b10, "Median": summary.median, "Mean": summary.mean, "Weibull shape": summary.shape}
    rows = [
        (name, number(each.estimate, 4), between(each)) if each else (name, "withheld", "")
        for name, each in figures.items()
    ]
    print_table(
        Table(title, pd.DataFrame(rows, columns=["Figure", "Estimate", f"{percent(summary.confidence, 3)} bounds"]))
    )
    for reason in summary.withheld.values():
        print(reason)
    if not without_verdict:
        print(f"Verdict: {summary.verdict.replace('_', ' ')}.")
    if forecast:
        print_table(Table(f"Failures among the {forecast.units:,} in service", forecast.table))


def _counts(lives: LifeData) -> dict[str, int | None]:
    return {"units": lives.units, "failures": lives.failures}


def _print_growth(source: Source, unit: str, arguments: argparse.Namespace) -> None:
    fit, target = growth_of(source, arguments.stopped_at, arguments.confidence), arguments.target_mtbf
    more = None if target is None else fit.testing_to(target)
    answer = growth_answer(source, fit, unit, target)
    if arguments.family or arguments.covariate or arguments.horizon or arguments.units_on_test:
        warn("This file was read as a growth test, so no lives were fitted. If it has lives, add --table-shape lives.")
    if not arguments.json:
        print(answer.sentence)
        print(*(f"{each.label}: {each.value} ({each.detail})" for each in answer.headlines), sep="\n")
        return
    if not answer.is_finding:
        warn(answer.sentence)
    account, found = reading.account_json(source), fit.to_dict() | {"more_testing": more and asdict(more)}
    print_json(
        {"data": {**account, "units": None, "failures": fit.failures}, "growth": found, "summary": None, "fits": []}
    )


def _print_curves(curves: Curves, arguments: argparse.Namespace) -> None:
    if arguments.method not in ("mle", "curve"):
        raise InputError("This file is a reliability table, which is fitted by least squares: leave out --method.")
    if arguments.json:
        fits = [_as_json(each.fit) | {"rmse": each.rmse} for each in curves.fits]
        _print_json(curves.source, {"units": None, "failures": None}, fits)
    else:
        print_table(curve_table(curves))


def _print_json(
    source: Source,
    counts: dict[str, int | None],
    fits: list[dict[str, Any]],
    summary: dict[str, Any] | None = None,
    forecast: SurvivorForecast | None = None,
) -> None:
    account = reading.account_json(source)
    result = {"data": {"rows": account["rows"], **counts, **account}, "summary": summary, "fits": fits}
    if forecast:
        total = {"survivors": forecast.survivors, **asdict(forecast.cumulative[-1])}
        periods = forecast.table.to_dict("records")
        result["forecast"] = total | {"cost": forecast.cost and asdict(forecast.cost), "periods": periods}
    print_json(result)


def _regression_json(regression: Regression, fit: RegressionFit, condition: dict[str, float | str]) -> dict[str, Any]:
    alone = Regression(regression.design, (fit,), regression.confidence)
    return {
        "family": fit.family,
        "status": regression.status,
        "message": regression.message or None,
        "parameters": alone.distribution(condition).parameters,
        "coefficients": fit.coefficients,
        "sigma": fit.sigma,
        "standard_errors": fit.standard_errors,
        "b10": asdict(alone.life(0.1, condition, wald=True)),
        "log_likelihood": fit.log_likelihood,
        "aic": fit.aic,
        "aicc": fit.aicc,
        "bic": fit.bic,
    }


def _as_json(fit: Fit) -> dict[str, Any]:
    return {
        "family": fit.family,
        "status": fit.status,
        "message": fit.message or None,
        "parameters": fit.parameters or None,
        "standard_errors": fit.standard_errors or None,
        "log_likelihood": fit.log_likelihood,
        "aic": fit.aic,
        "aicc": fit.aicc,
        "bic": fit.bic,
    }
