"""What the data screen and the report say about any file: its answer, its first rows, and its row account."""

import numpy as np
import pandas as pd

from reliadash.cache import remembered
from reliadash.formatting import counted, number, percent
from reliadash.reading.account import LINES_PER_EXPORT
from reliadash.reading.life_sets import life_sets, table_cautions
from reliadash.reading.life_table import LifeTable
from reliadash.reading.reliability_table import ReliabilityTable
from reliadash.reading.roles.layout import KIND_NAMES, ROLE_NAMES
from reliadash.reading.source import Source, layout, reading
from reliadash.views.basis import file_basis
from reliadash.views.blocks import Answer, Headline, Table
from reliadash.views.data.log import log_answer

_PREVIEW_ROWS = 6
_PREVIEW_CHARACTERS = 48


@remembered
def source_answer(source: Source) -> Answer:
    content = reading(source).content
    if isinstance(content, LifeTable):
        return _life_answer(source, content)
    if isinstance(content, ReliabilityTable):
        return _reliability_answer(source, content)
    return log_answer(source)


def _life_answer(source: Source, table: LifeTable) -> Answer:
    data = life_sets(source)[0].data
    running = data.units - data.failures
    if not running:
        fate = "all of which failed" if data.units > 1 else "which failed"
    elif data.failures:
        fate = f"of which {data.failures:,} failed and {running:,} {'was' if running == 1 else 'were'} still working"
    else:
        fate = "with no failure so far"
    headlines = (
        Headline("Units", f"{data.units:,}", "some entered late" * data.has_entry),
        Headline("Failures", f"{data.failures:,}", "some known only between bounds" * data.has_intervals),
        Headline("Suspensions", f"{running:,}", percent(running / data.units), "Units still working when last seen."),
        Headline("Longest time", f"{number(data.last, 4)} {table.unit}".strip(), "" if table.unit else "no unit given"),
    )
    cautions = (*table_cautions(source), *data.notes)
    return Answer(
        f"This is a life table of {counted(data.units, 'unit')}, {fate}.", headlines, cautions, file_basis(source)
    )


def _reliability_answer(source: Source, table: ReliabilityTable) -> Answer:
    first, last = (f"{number(table.times[row], 4)} {table.unit}".strip() for row in (0, -1))
    headlines = (
        Headline("Points", f"{len(table.times):,}"),
        Headline(f"Reliability at {first}", percent(table.reliability[0]), help="The share still working."),
        Headline(f"Reliability at {last}", percent(table.reliability[-1]), help="The share still working."),
    )
    cautions = table_cautions(source)
    if (table.reliability[1:] > table.reliability[:-1]).any():
        cautions += ("Reliability rises somewhere in this table, which it cannot do. Check the columns and the rows.",)
    sentence = f"This is a table of reliability against time, which reaches {percent(table.reliability[-1])} at {last}."
    return Answer(sentence, headlines, cautions, file_basis(source))


def assumptions(source: Source) -> tuple[str, ...]:
    """How the file was read, for a reader who cannot see the data screen."""
    read = reading(source)
    names = ROLE_NAMES[read.layout.kind]
    roles = "; ".join(f"{name}: “{column}”" for role, name in names.items() for column in read.layout.columns(role))
    stated = [f"Each asset has {count:,} of “{name}”." for name, count in source.units_per_asset if count > 1]
    if source.merge_hours:
        stated.append(f"Tickets up to {number(source.merge_hours)} hours apart are one outage.")
    if source.unlisted_assets:
        stated.append(f"Assets that were watched but never appear in the log: {source.unlisted_assets:,}.")
    if source.own_components:
        stated.append("An asset counts only toward the components in its own tickets.")
    if source.date_order:
        stated.append(f"Dates are {source.date_order}.")
    if source.decimal_mark:
        stated.append(f"The decimal mark is a {source.decimal_mark}.")
    return (f"The file was read as a {KIND_NAMES[read.layout.kind].lower()}. {roles}.", *read.notes, *stated)


@remembered
def preview_table(source: Source) -> Table:
    """The first rows as they are in the file. A column that is used has its role in its name, and comes first."""
    found = layout(source)
    names = {str(role): name for role, name in ROLE_NAMES[found.kind].items()}
    columns: dict[str, list] = {"Line in file": [str(line) for line in found.table.lines[:_PREVIEW_ROWS]]}
    for name in sorted(found.table.columns, key=lambda name: name not in found.roles):
        cells = found.table.columns[name][:_PREVIEW_ROWS].to_pylist()
        heading = f"{name} → {names[found.roles[name]] if name in found.roles else 'not used'}"
        columns[heading] = [
            cell if len(cell) <= _PREVIEW_CHARACTERS else f"{cell[:_PREVIEW_CHARACTERS]}…" for cell in cells
        ]
    return Table("The first rows, and each column’s role", pd.DataFrame(columns), dict.fromkeys(columns, _unbroken))


def _unbroken(cell: object) -> str:
    """With hyphens and spaces that keep a date or a code on one line."""
    text = str(cell)
    return text if text.count(" ") > 2 else text.replace("-", "\u2011").replace(" ", "\u00a0")


@remembered
def account_table(source: Source) -> Table:
    account = reading(source).account
    reasons = pd.Series(account.reasons, dtype=object).value_counts()
    rows = [("Read", "Every row below the header, but for blank rows and totals.", account.rows)]
    rows.append(("Used", "The answer rests on these.", account.used))
    if account.merged:
        rows.append(("Merged", "Part of the same outage as another ticket, or in a newer export too.", account.merged))
    rows += [("Excluded", reason, count) for reason, count in reasons.head(8).items()]
    if len(reasons) > 8:
        rows.append(("Excluded", "For other reasons.", int(reasons.iloc[8:].sum())))
    return Table("Row account", pd.DataFrame(rows, columns=["Fate", "Why", "Rows"]), is_row_account=True)


@remembered
def excluded_table(source: Source) -> Table:
    account = reading(source).account
    export, line = np.divmod(account.lines, LINES_PER_EXPORT)
    frame = pd.DataFrame({"Line": line, "Reason": account.reasons})
    if source.later_exports:
        frame.insert(0, "File", np.array([file.name for file in source.files], object)[export])
    return Table("Excluded rows", frame, {"Line": str}, is_row_account=True)


@remembered
def subset_table(source: Source) -> Table | None:
    """The failure modes and groups of a life table, if it has any."""
    found = life_sets(source)
    if len(found) < 2:
        return None
    rows = [(each.label, each.data.units, each.data.failures) for each in found]
    explained = {"Failures": "For one failure mode, failures by the other modes count as suspensions."}
    return Table("What can be fitted", pd.DataFrame(rows, columns=["Lives", "Units", "Failures"]), help=explained)
