"""Settling what one cell cannot: whether 03/04 is in March, and whether 1,234 is more than a thousand.

All the evidence in the file is used first. A reading that rests on less than proof is doubted, and the rest is asked.
"""

import numpy as np

from reliadash.names import quoted
from reliadash.reading.choices import Choices, DateOrder, OpenQuestion
from reliadash.reading.doubts import Answer, Doubt, Subject
from reliadash.reading.parse.dates import DAY, Dates, parse_dates
from reliadash.reading.parse.numbers import Numbers, parse_numbers
from reliadash.reading.parse.units import unit_in_header
from reliadash.reading.table.table import Table
from reliadash.reading.vocabulary import strength
from reliadash.units import HOURS_IN

_EVIDENCE_ROWS = 5000
ORDERS: tuple[DateOrder, DateOrder] = ("day-first", "month-first")
_ORDER_NAMES = {"day-first": "Day first (31/12)", "month-first": "Month first (12/31)"}
MARK_NAMES = {".": "point", ",": "comma"}


def decimal_mark(
    table: Table, name: str, numbers: Numbers, choices: Choices, is_count: bool, notes: list[str], doubts: list[Doubt]
) -> str:
    """The decimal mark of a column in which some cells, like 1,234, can be read both ways."""
    marks = numbers.certain_marks()
    if len(marks) == 1:  # the user's answer may have been about another column, or about the register
        return marks.pop()
    if choices.decimal_mark:
        return "." if choices.decimal_mark == "point" else ","
    example = table.columns[name][int(numbers.doubtful.argmax())].as_py()
    written = "," if "," in example else "."
    other = "." if written == "," else ","
    if is_count:
        return other
    if not marks and (mark := _mark_by_habit(table, name, numbers, written, other)):
        if mark == other or written == ",":
            meanings = {written: "a decimal mark", other: "a thousands mark"}
            rival = other if mark == written else written
            finding = (
                f"In {quoted(name)}, {quoted(example)} is ambiguous alone. Going by the rest of the file, "
                f"its {MARK_NAMES[written]} was read as {meanings[mark]}."
            )
            if len(marks_elsewhere(table, name)) == 1 or (mark == other and _has_idle_zeros(numbers)):
                notes.append(finding)
            else:
                change = Answer(f"No, {meanings[rival]}", {"decimal_mark": MARK_NAMES[rival]})
                subject: Subject = "costs" if strength(name, "cost") else "failures"
                doubts.append(Doubt("decimal mark", name, finding, "Is that right?", "Yes", (change,), subject))
        return mark
    value = numbers.values[numbers.doubtful][0]
    readings = {written: f"{value:.3f}", other: f"{value * 1000:.0f}"}
    raise OpenQuestion(
        f"The numbers in {quoted(name)} are ambiguous: {quoted(example)} could be {readings[other]} "
        "or have three decimals.",
        "decimal_mark",
        {MARK_NAMES[mark]: f"Decimal {MARK_NAMES[mark]}: it is {readings[mark]}" for mark in ".,"},
    )


def marks_elsewhere(table: Table, name: str) -> set[str]:
    marks: set[str] = set()
    for other_name, cells in table.columns.items():
        if other_name != name and not any(strength(other_name, hint) for hint in ("identifier", "equipment", "site")):
            parsed = parse_numbers(cells[:_EVIDENCE_ROWS])
            if np.isfinite(parsed.values).mean() > 0.5:
                marks |= parsed.certain_marks()
    return marks


def _has_idle_zeros(numbers: Numbers) -> bool:
    """Whether there is a bare 450 beside a 1,150, whose last digit would not have been written were it a decimal."""
    has_bare = ((numbers.of_form("decimal") == "") & (numbers.values > 0)).any()
    return bool(has_bare and (np.round(numbers.values[numbers.doubtful] * 1000) % 10 == 0).any())


def _mark_by_habit(table: Table, name: str, numbers: Numbers, written: str, other: str) -> str | None:
    if written == "." and table.separator == ",":
        return "."
    if len(elsewhere := marks_elsewhere(table, name)) == 1:
        return elsewhere.pop()
    bare = numbers.values[(numbers.of_form("decimal") == "") & ~np.isnan(numbers.values)]
    if (np.abs(bare) >= 1000).any():
        return written
    idle_zeros = np.round(numbers.values[numbers.doubtful] * 1000) % 10 == 0
    if _has_idle_zeros(numbers) or (bare.any() and table.separator == ","):
        return other
    # Spreadsheets separate by commas where the decimal mark is a point, and by semicolons where it is a comma.
    if table.separator == {",": ",", ".": ";"}[written] and len(idle_zeros) > 4 and idle_zeros.all():
        return other
    return "." if written == "." and table.separator != ";" and not (bare >= 100).any() else None


def date_order(table: Table, columns: dict[str, Dates], choices: Choices, doubts: list[Doubt]) -> dict[str, DateOrder]:
    """The order of day and month in each of these columns."""
    if choices.date_order:
        return dict.fromkeys(columns, choices.date_order)
    proven = {name: _proven_order(name, dates) for name, dates in columns.items()}
    open_names = [name for name, dates in columns.items() if not proven[name] and _is_open(dates).any()]
    order = _order_from_file(table, columns, proven, open_names[0], doubts) if open_names else "day-first"
    orders = {name: proven[name] or order for name in columns}
    for name, dates in columns.items():
        _check_short_years(table, name, dates, orders[name])
    return orders


def _is_open(dates: Dates) -> np.ndarray:
    return dates.loose & (dates.day != dates.month) & (np.maximum(dates.day, dates.month) <= 12)


def order_votes(dates: Dates) -> tuple[int, int]:
    """How many cells can only be day-first, and how many only month-first."""
    first, second = dates.day[dates.loose], dates.month[dates.loose]
    possible = (np.minimum(first, second) >= 1) & (np.minimum(first, second) <= 12) & (np.maximum(first, second) <= 31)
    return int((possible & (first > 12)).sum()), int((possible & (second > 12)).sum())


def _proven_order(name: str, dates: Dates) -> DateOrder | None:
    votes = order_votes(dates)
    if min(votes) > max(votes) / 10:
        raise OpenQuestion(
            f"The dates in {quoted(name)} are ambiguous: some have the day first and some the month. "
            "Those that do not fit the order chosen will be excluded.",
            "date_order",
            _ORDER_NAMES,
        )
    return ORDERS[votes[1] > votes[0]] if any(votes) else None


def _order_from_file(
    table: Table, columns: dict[str, Dates], proven: dict[str, DateOrder | None], name: str, doubts: list[Doubt]
) -> DateOrder:
    known = set(filter(None, proven.values()))
    for other_name, cells in table.columns.items():
        if not known and other_name not in columns:
            votes = order_votes(parse_dates(cells[:_EVIDENCE_ROWS]))
            known = {order for order, count in zip(ORDERS, votes, strict=True) if count > 0 and not min(votes)}
    if len(known) == 1:
        return known.pop()
    if by_lengths := _order_by_lengths(table, list(columns.values())):
        return by_lengths
    example = table.columns[name][int(_is_open(columns[name]).argmax())].as_py()
    order, reason = _order_by_habit(list(columns.values()), example)
    if order is None:
        raise OpenQuestion(
            f"The dates in {quoted(name)} are ambiguous: in {quoted(example)} the day or the month could come first.",
            "date_order",
            _ORDER_NAMES,
        )
    if reason:
        finding = (
            f"In {quoted(name)}, dates such as {quoted(example)} are ambiguous alone, and were read {order} "
            f"because {reason}."
        )
        rival = ORDERS[order == ORDERS[0]]
        change = Answer(_ORDER_NAMES[rival], {"date_order": rival})
        doubts.append(Doubt("date order", name, finding, "Which comes first?", _ORDER_NAMES[order], (change,)))
    return order


def _order_by_lengths(table: Table, columns: list[Dates]) -> DateOrder | None:
    """A ticket that ends on the next day would last a month in the wrong order, which a stated duration gives away."""
    if len(columns) < 2:
        return None
    days = [(columns[1].moments(order) - columns[0].moments(order))[:_EVIDENCE_ROWS] / DAY for order in ORDERS]
    for name, cells in table.columns.items():
        if strength(name, "duration") and (unit := unit_in_header(name)) in HOURS_IN:
            stated = parse_numbers(cells[:_EVIDENCE_ROWS]).values * HOURS_IN[unit] / 24
            fits = [np.abs(spans - stated) <= 1 for spans in days]
            alone = [(fits[0] & ~fits[1]).any(), (fits[1] & ~fits[0]).any()]
            if alone[0] != alone[1]:
                return ORDERS[bool(alone[1])]
    return None


def _order_by_habit(columns: list[Dates], example: str) -> tuple[DateOrder | None, str]:
    if "." in example[:3]:
        return "day-first", ""  # nobody writes the month first with points
    starts = [columns[0].moments(order) for order in ORDERS]
    steps = [np.diff(moments[~np.isnan(moments)]) for moments in starts]
    out_of_order = [min((step < 0).sum(), (step > 0).sum()) for step in steps]
    if min(out_of_order) == 0 and max(out_of_order) >= 3:
        return ORDERS[int(np.argmin(out_of_order))], "only then are the rows in order of date"
    if len(columns) > 1:
        backwards = [(columns[1].moments(order) < start).sum() for order, start in zip(ORDERS, starts, strict=True)]
        if min(backwards) == 0 and 2 <= max(backwards) < len(starts[0]):
            return ORDERS[int(np.argmin(backwards))], "only then does nothing end before it starts"
    return None, ""


def _check_short_years(table: Table, name: str, dates: Dates, order: DateOrder) -> None:
    """24-03-15 may begin with its year. It probably does if that makes the period much shorter."""
    rows = dates.loose & dates.short_year
    if not rows.any():
        return
    usual, turned = dates.moments(order)[rows], dates.moments("year-first")[rows]
    if not np.isnan(turned).any() and (
        np.isnan(usual).all() or np.nanmax(usual) - np.nanmin(usual) > 2 * np.ptp(turned)
    ):
        example = table.columns[name][int(rows.argmax())].as_py()
        raise OpenQuestion(
            f"The dates in {quoted(name)} are ambiguous: in {quoted(example)} the year could come first or last.",
            "date_order",
            {**_ORDER_NAMES, "year-first": "Year first (24/12/31)"},
        )
