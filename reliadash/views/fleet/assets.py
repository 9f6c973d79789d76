"""Which assets are worst, allowing for their size and for the time that they were watched."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from reliadash.errors import MissingInput
from reliadash.fleet.activity import year_of
from reliadash.fleet.log import CAPACITY, Log
from reliadash.fleet.peers.ranking import AssetRanking, Basis, bases_of, rank_assets
from reliadash.fleet.peers.shrinkage import capacities_mw
from reliadash.formatting import number, percent
from reliadash.reading.source import Source, components, reading
from reliadash.units import HOURS_PER_YEAR
from reliadash.views.basis import file_basis
from reliadash.views.blocks import Answer, Block, Chart, Fold, Headline, Note, Table
from reliadash.views.fleet.charts import bar_chart, interval_chart, timeline_chart
from reliadash.views.fleet.components import the_log
from reliadash.views.fleet.coverage import absence, coverage_offers, log_cautions
from reliadash.views.fleet.tickets import tickets_of
from reliadash.views.wording import listed, short

_DRAWN = 12
_STANDINGS = {1: "Worse", 0: "Not clearly different", -1: "Better"}
_RATE_HELP = (
    "Its own failures over its exposure, drawn toward its peers’ rate as far as its record is short, so that a small "
    "or new asset is not blamed for bad luck."
)


def measures_of(log: Log) -> dict[str, str]:
    """What the assets can be ranked by, the fairest first."""
    measures = {str(basis): f"Failures {_per(log, basis)}" for basis in bases_of(log)}
    if log.outages.is_timed.any():
        measures["downtime"] = "Downtime"
    return measures if np.isnan(log.outages.cost).all() else measures | {"cost": "Cost"}


def _per(log: Log, basis: Basis) -> str:
    whose = {"asset": "asset", "mw": "MW", "unit": "unit"}[basis]
    if math.isclose(year_of(log) * (log.hours_per_unit or 0), HOURS_PER_YEAR):
        return "a year" if basis == "asset" else f"per {whose}-year"
    return f"per {'' if basis == 'asset' else f'{whose} and '}{number(year_of(log))} {log.time_unit}"


def worst_assets(source: Source, measure: str | None) -> Iterator[Block]:
    log = the_log(source)
    if len(log.assets) < 2 or not log.outages.failed.any():
        raise MissingInput("A ranking needs failures, and at least two assets.")
    bases = bases_of(log)
    ranking = rank_assets(log, next((basis for basis in bases if basis == measure), bases[0]))
    by_total = measure if measure in ("downtime", "cost") and measure in measures_of(log) else None
    if by_total:
        ranking = replace(ranking, table=ranking.table.sort_values(by_total, ascending=False, kind="stable"))
    worst, cautions = ranking.table.head(_DRAWN), (*reading(source).doubts, *log_cautions(source))
    if by_total:
        yield replace(_totals_answer(log, ranking, by_total), cautions=cautions, basis=file_basis(source))
        figure = bar_chart(list(worst["asset"]), worst[by_total], _total_title(log, by_total))
    else:
        yield replace(
            _rates_answer(log, ranking), cautions=(*_size_cautions(log, ranking), *cautions), basis=file_basis(source)
        )
        quantity, typical = f"Failures {_per(log, ranking.basis)}", (ranking.typical, "An average asset")
        figure = interval_chart(
            worst[["asset", "rate", "lower", "upper"]], quantity, "Asset", typical, worst["standing"]
        )
    yield Chart(
        "The worst assets", figure, lambda trace, point: None if trace else tickets_of(log, assets=worst.index[point])
    )
    yield from coverage_offers(source)
    yield ranking_table(log, ranking, "Every asset")
    yield Fold()
    figure, outages = timeline_chart(log, components(source), worst.index.to_numpy())
    yield Chart(
        "Failures of the worst assets over time",
        figure,
        lambda trace, point: tickets_of(log, rows=log.outages.ticket[outages[trace][point]]) if trace else None,
    )
    yield Note(
        "Each asset’s rate is shrunk toward its peers’ by a gamma-Poisson model. An asset is worse or better than its "
        "peers where its 95 % bounds exclude their mean.",
        "method",
    )


def _rates_answer(log: Log, ranking: AssetRanking) -> Answer:
    table, per = ranking.table, _per(log, ranking.basis)
    worst, worse = table.iloc[0], table[table["standing"] == 1]
    bounds = f"95 %: {number(worst['lower'])} to {number(worst['upper'])}"
    share = f"with {percent(worse['failures'].sum() / table['failures'].sum())} of the failures" if len(worse) else ""
    headlines = (
        Headline(f"Highest: {short(worst['asset'], 24)}", f"{number(worst['rate'])} {per}", bounds, _RATE_HELP),
        Headline("An average asset", f"{number(ranking.typical)} {per}"),
        Headline("Clearly worse", f"{len(worse):,} of {len(table):,}", share),
        Headline("Clearly better", f"{(table['standing'] == -1).sum():,} of {len(table):,}"),
    )
    return Answer(_rates_sentence(log, ranking), headlines)


def _totals_answer(log: Log, ranking: AssetRanking, measure: str) -> Answer:
    amounts, names = ranking.table[measure], ranking.table["asset"]
    unit = f" {_time_unit(log)}" if measure == "downtime" else ""
    share = amounts.head(5).sum() / amounts.sum() if amounts.sum() > 0 else None
    headlines = (
        Headline(f"Highest: {short(names.iloc[0], 24)}", f"{number(amounts.iloc[0])}{unit}"),
        Headline("The median asset", f"{number(amounts.median())}{unit}"),
        Headline("All assets", f"{number(amounts.sum())}{unit}", "over the whole period"),
    )
    worst = ", ".join(short(name, 16) for name in names.head(5))
    return Answer(f"{worst} had {percent(share)} of the {measure}, with no allowance for size.", headlines)


def _size_cautions(log: Log, ranking: AssetRanking) -> list[str]:
    if capacities_mw(log) is None:
        if ranking.basis == "asset":
            return ["The assets’ sizes are not known, and a larger one may fail more for that alone."]
    elif ranking.basis == "mw" and (unsized := list(log.assets.index[log.assets[CAPACITY].isna()])):
        return [f"No size is given for {listed(unsized)}, so the median was used."]
    return []


def ranking_table(log: Log, ranking: AssetRanking, title: str, most: int | None = None) -> Table:
    table, rate = ranking.table[:most], f"Failures {_per(log, ranking.basis)}"
    columns = {"Asset": table["asset"], rate: table["rate"], "95 % lower": table["lower"], "95 % upper": table["upper"]}
    columns |= {
        "Against its peers": table["standing"].map(_STANDINGS),
        "Failures": table["failures"],
        "As counted": table["raw"],
    }
    if ranking.basis != "asset":
        columns["MW" if ranking.basis == "mw" else "Units"] = table["size"]
    if log.is_dated:
        columns["Years watched"] = table["years"]
    columns |= {_total_title(log, name): table[name] for name in ("downtime", "cost") if table[name].notna().any()}
    explained = {rate: _RATE_HELP, "As counted": "Its own failures over its own exposure."}
    return Table(
        title, pd.DataFrame(columns), help=explained, tickets=lambda row: tickets_of(log, assets=table.index[row])
    )


def _total_title(log: Log, measure: str) -> str:
    return f"Downtime ({_time_unit(log)})" if measure == "downtime" else "Cost"


def _time_unit(log: Log) -> str:
    return "h" if log.time_unit == "hours" else log.time_unit


def _rates_sentence(log: Log, ranking: AssetRanking) -> str:
    worse, per = _clearly_worse(ranking), _per(log, ranking.basis)
    if absence(log):
        # An asset is blamed only if it is still worse once the others' time out of the log is allowed for.
        also_worse = _clearly_worse(rank_assets(log, ranking.basis, while_reporting=True))
        if worse and worse[0] not in also_worse:
            other = short(also_worse[0], 16) if also_worse else "none"
            opening = f"{short(worse[0], 16)} is worst over the whole log"
            return f"{opening}, but {other} is if each counts only while it was reporting."
        worse = [name for name in worse if name in also_worse]
    if not worse:
        return "No asset clearly fails more often than its peers: the differences could be chance."
    names = [short(name, 16) for name in worse[:5]]
    named = " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))
    noun, verb, whose = ("Asset", "fails", "its") if len(names) == 1 else ("Assets", "fail", "their")
    named = f"{noun} {named}" if names[0].isdigit() or len(names[0]) < 3 else named
    return f"{named} {verb} most often{'' if per == 'a year' else f' {per}'}, clearly more than {whose} peers."


def _clearly_worse(ranking: AssetRanking) -> list[str]:
    return list(ranking.table["asset"][ranking.table["standing"] == 1])
