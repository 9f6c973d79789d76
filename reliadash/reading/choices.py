"""What a user can decide about how a file is read, and the question that asks for a decision."""

from collections.abc import Mapping
from datetime import date, datetime
from typing import Annotated, Any, Literal

from pydantic import Field

from reliadash.errors import InputError
from reliadash.fleet.log import Work
from reliadash.reading.limits import MAX_UNLISTED_ASSETS
from reliadash.schema import Schema

Kind = Literal["life", "log", "reliability"]
Shape = Literal[
    "tickets",
    "states",
    "alarms",
    "ages",
    "lives",
    "inspections",
    "fittings",
    "warranty",
    "reliability",
    "sites",
    "production",
    "readings",
]
Role = Literal[
    "time",
    "status",
    "count",
    "lower",
    "upper",
    "entry",
    "failures",
    "suspensions",
    "mode",
    "group",
    "installed",
    "removed",
    "last_seen",
    "inspected",
    "shipped",
    "returns",
    "asset",
    "component",
    "unit",
    "start",
    "start_time",
    "reported",
    "age",
    "end",
    "end_time",
    "duration",
    "duration_unit",
    "work_type",
    "state",
    "alarm",
    "order_status",
    "cost",
    "commissioned",
    "reliability",
    "unused",
]
Status = Literal["failed", "suspended", "left", "interval", "excluded"]
AlarmKind = Literal["communication", "curtailment", "night", "stow", "warning", "knock-on", "grid", "brief"]
DateOrder = Literal["day-first", "month-first", "year-first"]
Separator = Literal["comma", "semicolon", "tab", "pipe", "space", "none"]


class Choices(Schema):
    """None, or an empty tuple, leaves a matter to the reader. Pairs stand in for mappings, which cannot be hashed."""

    sheet: str | None = None
    encoding: str | None = None
    separator: Separator | None = None
    header_line: int | None = Field(default=None, ge=0, le=1000)  # 0: the file has no header

    decimal_mark: Literal["point", "comma"] | None = None
    date_order: DateOrder | None = None
    kind: Kind | None = None
    table_shape: Shape | None = None
    roles: tuple[tuple[str, Role], ...] = ()
    unit: str | None = Field(default=None, max_length=40)
    duration_unit: Literal["seconds", "minutes", "hours", "days", "weeks"] | None = None
    statuses: tuple[tuple[str, Status], ...] = ()
    # Whether each row counts the failures of its own units, or one set's new failures, or that set's so far.
    failure_counts: Literal["separate", "new", "cumulative"] | None = None
    last_is_suspended: bool = False  # with no status, the units at the greatest time were still working

    work_types: tuple[tuple[str, Work], ...] = ()
    zero_downtime: Literal["failure", "ignored"] | None = None
    counted_alarms: tuple[AlarmKind, ...] = ()  # which a solar log would otherwise not count as failures
    dates_only: bool = False  # the times of day are placeholders
    left_out_minutes: tuple[datetime, ...] = ()
    left_out_assets: tuple[str, ...] = ()
    separate_tickets: bool = False  # tickets that share a date are not one outage
    merge_hours: float = Field(default=0.0, ge=0, le=8760)
    window_start: date | None = None
    window_end: date | None = None
    own_window: bool = False
    own_components: bool = False
    units_per_asset: tuple[tuple[str, Annotated[int, Field(ge=1, le=1_000_000)]], ...] = ()
    unlisted_assets: int = Field(default=0, ge=0, le=MAX_UNLISTED_ASSETS)

    confirmed: tuple[str, ...] = ()  # the keys of the doubts whose answer was that the reading is right


class OpenQuestion(InputError):
    """The file can be read in more than one way, and only the user knows which is right.

    `setting` is the field of `Choices` that answers it, and `options` maps its values to plain words. Where the
    question is what some `words` mean, the setting takes a (word, option) pair for each.
    """

    def __init__(self, text: str, setting: str, options: Mapping[Any, str], words: tuple[str, ...] = ()) -> None:
        super().__init__(f"{text} Settle this on the data screen.")
        self.text = text
        self.setting = setting
        self.options = options
        self.words = words
