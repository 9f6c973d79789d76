"""Whether a table runs across the page: a warranty triangle on its side, or samples of lives side by side."""

import re

import numpy as np

from reliadash.reading.parse.periods import period_in
from reliadash.reading.recipe.recipe import Layout
from reliadash.reading.suggest.profiles import ColumnProfile, profiles
from reliadash.reading.suggest.vocabulary import strength
from reliadash.reading.table.layouts import BLOCK_WIDTHS, LEVEL, blocks_of, labels_rows
from reliadash.reading.table.table import Table

_MOST_PERIODS = 400
_SHIPMENT_OVER_RETURNS = 3


def find_layout(table: Table) -> Layout:
    columns = {column.name: column for column in profiles(table)}
    if len(columns) < 2 or not table.header_line or any(rows.any() for rows, _ in table.misshapen):
        return "rows"
    if _has_shipments_across(table, list(columns.values())):
        return "turned"
    if len(columns) == len(table.columns) and not any(column.is_date for column in columns.values()):
        for layout, width in BLOCK_WIDTHS.items():
            blocks = [[columns[name] for name in block] for block in blocks_of(table, width)]
            if blocks and _are_samples(blocks):
                return layout
    return "rows"


def _has_shipments_across(table: Table, columns: list[ColumnProfile]) -> bool:
    """The counts of the first row, or of the last, are far above the others, which empty step by step."""
    counts = columns[labels_rows(table.columns[columns[0].name]) :]
    if not 3 <= len(table.lines) <= _MOST_PERIODS or len(counts) < 3 or not all(each.is_whole for each in counts):
        return False
    rows = np.column_stack([each.as_counts for each in counts])
    is_last = len(counts) < len(columns) and strength(columns[0].sample[-1].as_py(), "shipped")
    shipped, *returns = rows[::-1] if is_last else rows
    are_fewer = (shipped > _SHIPMENT_OVER_RETURNS * np.nan_to_num(returns).max(axis=0)).mean() >= 0.75
    is_staggered = len(np.unique(np.isnan(returns).sum(axis=0))) >= 3
    return bool(are_fewer and (is_staggered or all(period_in(each.name, True) for each in counts)))


def _are_samples(blocks: list[list[ColumnProfile]]) -> bool:
    lives, *companions = zip(*blocks, strict=True)
    if not all(each.is_number and not each.is_flag and each.values.min() > 0 for each in lives):
        return False
    if len(blocks) == 2 and companions and lives[0].hint("failures") and lives[1].hint("suspensions"):
        return all(each.is_number for column in companions for each in column)  # with their counts or their stresses
    if len({_stem(each.name) for each in lives}) > 1 or any(period_in(each.name) for each in lives):
        return False
    if companions:
        return all(
            len({_stem(each.name) for each in column}) == 1
            and all(each.is_whole or each.distinct <= 3 for each in column)
            for column in companions
        )
    # Two ages of one unit, or its successive readings, keep their order on every row.
    steps = np.diff(np.column_stack([each.numbers.values for each in lives]))
    is_ordered = not np.isnan(steps).any() and ((steps >= 0).all() or (steps <= 0).all())
    return all(map(names_a_level, (each.name for each in lives))) or not is_ordered


def names_a_level(heading: str) -> bool:
    """Such as "85 C" or "Temp80", unlike "Time 1"."""
    found = LEVEL.search(heading)
    return bool(found and (not found[0].strip().isdigit() or re.search(r"(?i)temp|volt|stress|load", heading)))


def _stem(heading: str) -> str:
    """Without the level, or the letter of "Supplier A"."""
    return re.sub(r"(?<=\w)[ _][A-Z]\b", "", LEVEL.sub("", heading)).strip().casefold()
