"""Whether the failure rate differs by maker, region, cause or any other column."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from reliadash.cache import remembered
from reliadash.errors import MissingInput
from reliadash.fleet.log import CAPACITY, Log
from reliadash.fleet.peers.comparison import RateComparison, comparable_columns, compare_rates
from reliadash.fleet.peers.shrinkage import capacities_mw
from reliadash.formatting import counted, number, percent
from reliadash.reading.roles.words import is_catch_all
from reliadash.reading.source import Source, reading
from reliadash.views.basis import file_basis
from reliadash.views.blocks import Answer, Block, Chart, Fold, Headline, Note, Table
from reliadash.views.fleet.charts import interval_chart
from reliadash.views.fleet.components import the_log
from reliadash.views.fleet.tickets import tickets_of
from reliadash.views.wording import short

_DRAWN = 14
_HEADINGS = {CAPACITY: "Capacity (kWp)", "commissioned": "Year commissioned", "component": "Component", "unit": "Unit"}


@remembered
def column_labels(log: Log) -> dict[str, str]:
    return {name: _HEADINGS.get(name, name) for name in comparable_columns(log)}


def comparison(source: Source, column: str | None) -> Iterator[Block]:
    log = the_log(source)
    labels = column_labels(log)
    if not labels:
        raise MissingInput(
            "A comparison needs a column such as a maker or a region. A register of the assets can give it."
        )
    column = column if column is not None and column in labels else next(iter(labels))
    compared, label = compare_rates(log, column), labels[column]
    table = compared.table.assign(level=compared.table["level"].astype(str))
    cautions = [*reading(source).doubts]
    if compared.is_of_assets and "size" not in compared.adjusted_for and capacities_mw(log) is None:
        cautions.append("The assets’ sizes are not known, so a difference may only be one of size.")
    if blanks := int((compared.level_of < 0).sum()):
        cautions.append(
            f"Left out, with no {label}: {counted(blanks, 'asset' if compared.is_of_assets else 'failure')}."
        )
    sentence, headlines = (_finding if compared.is_of_assets else _shares)(compared, table, label)
    yield Answer(sentence, headlines, tuple(cautions), file_basis(source))

    def behind(row: int) -> Table:
        members = np.flatnonzero(compared.level_of == row)
        if compared.is_of_assets:
            return tickets_of(log, assets=members)
        return tickets_of(log, rows=log.outages.ticket[log.outages.failed][members])

    base = short(table["level"].iloc[0])
    drawn = table[np.isfinite(table["ratio"]) & (table["ratio"] > 0)].nlargest(_DRAWN, "failures").sort_index()
    drawn = drawn.assign(lower=drawn["lower"].fillna(drawn["ratio"]), upper=drawn["upper"].fillna(drawn["ratio"]))
    standing = ((drawn["lower"] > 1).astype(int) - (drawn["upper"] < 1)) * (compared.p_value < 0.05)
    quantity = f"Failure rate, as a multiple of {base}’s"
    figure = interval_chart(
        drawn[["level", "ratio", "lower", "upper"]], quantity, label, (1, base), standing, log_scale=True
    )
    yield Chart(f"Failure rates by {label}", figure, lambda trace, point: None if trace else behind(drawn.index[point]))
    yield Fold()
    headings = ["Level", "Rate ratio", "95 % lower", "95 % upper", "Assets", "Failures"]
    yield Table(
        f"Rate ratios by {label}",
        table.set_axis(headings, axis=1),
        help={"Rate ratio": f"Its rate over {base}’s."},
        tickets=behind,
    )
    yield Note(
        "Groups of assets are compared by negative binomial regression, which allows for the spread between assets, "
        "and for their size and age where those are known. A difference need not show a cause.",
        "method",
    )


def _finding(compared: RateComparison, table: pd.DataFrame, label: str) -> tuple[str, tuple[Headline, ...]]:
    base, others = table.iloc[0], table.iloc[1:]
    named = others[[not is_catch_all(level) for level in others["level"]]]
    others = named if len(named) else others
    with np.errstate(divide="ignore"):
        clearness = np.fmax(np.log(others["lower"]), -np.log(others["upper"])).fillna(-np.inf)
    lead = others.iloc[int(clearness.argmax())]
    name, base_name = (short(each["level"], 24) for each in (lead, base))
    bounds = f"{number(lead['lower'], 2)} to {number(lead['upper'], 2)}"
    allowing = f", allowing for {' and '.join(compared.adjusted_for)}" if compared.adjusted_for else ""
    if math.isnan(compared.p_value):
        sentence = f"Each {label} is a single asset, so its effect cannot be told from that asset’s own."
    elif compared.p_value >= 0.05:
        sentence = f"There is no clear difference by {label}{allowing}."
    elif not 0 < lead["ratio"] < math.inf:
        sentence = f"The rate differs by {label}: {name if lead['ratio'] == 0 else base_name} has had no failure."
    elif clearness.max() <= 0:
        sentence = f"The rate differs by {label}{allowing}, though no level clearly differs from {base_name}."
    else:
        sentence = (
            f"{label}: {name} fails {number(lead['ratio'], 2)} times as often as {base_name} ({bounds}){allowing}."
        )
    explained = (
        "The ratio of the two failure rates, with its 95 % bounds. Bounds that hold 1 leave room for no difference."
    )
    counts = (
        Headline(
            short(each["level"], 24), counted(each["failures"], "failure"), f"on {counted(each['assets'], 'asset')}"
        )
        for each in (lead, base)
    )
    ratio = Headline(f"{name} over {base_name}", f"{number(lead['ratio'], 2)} times", f"95 %: {bounds}", explained)
    return sentence, (*counts,) if math.isnan(lead["ratio"]) else (ratio, *counts)


def _shares(compared: RateComparison, table: pd.DataFrame, label: str) -> tuple[str, tuple[Headline, ...]]:
    """The levels of a column of tickets have the same exposure, so their shares say all that their ratios do."""
    is_named = [any(map(str.isalnum, level)) and not is_catch_all(level) for level in table["level"]]
    common = (table[is_named] if any(is_named) else table).nlargest(3, "failures")
    total = len(compared.level_of)
    headlines = tuple(
        Headline(
            short(row.level, 24),
            percent(row.failures / total),
            f"{counted(row.failures, 'failure')}, on {counted(row.assets, 'asset')}",
        )
        for row in common.itertuples()
    )
    if not compared.p_value < 0.05:
        return f"There is no clear difference by {label}.", headlines
    return f"{label}: {headlines[0].label} is named most, in {headlines[0].value} of the failures.", headlines
