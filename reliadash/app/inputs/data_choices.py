"""The inputs that correct how a file is read. On the example, the first change makes it the study's data."""

from collections.abc import Callable, Mapping
from datetime import date
from functools import partial
from typing import Any

import streamlit as st

from reliadash.app import controls, show, state
from reliadash.fleet.log import Log
from reliadash.fleet.rates import component_rates
from reliadash.fleet.replay.equipment import looks_solar
from reliadash.formatting import number
from reliadash.names import label_key
from reliadash.reading.choices import OpenQuestion
from reliadash.reading.limits import MAX_UNLISTED_ASSETS
from reliadash.reading.lives.status import STATUS_NAMES
from reliadash.reading.lives.table import LifeTable
from reliadash.reading.logs.alarms import ALARM_NAMES
from reliadash.reading.logs.work import WORK_NAMES
from reliadash.reading.parse.units import UNITS
from reliadash.reading.reader import Content
from reliadash.reading.roles.layout import Layout
from reliadash.reading.shapes.schemas import SCHEMAS
from reliadash.reading.source import Source
from reliadash.study.edits.reading import with_choice, with_pair

_PER_ROW = 4
_MOST_WORDS = 60
_DATES = {"min_value": date(1901, 1, 1), "max_value": date(2199, 12, 31), "format": "YYYY-MM-DD"}
_FORMAT_CHOICES: dict[str, tuple[str, dict[str, str]]] = {
    "date_order": (
        "Order of dates",
        {"day-first": "Day first", "month-first": "Month first", "year-first": "Year first"},
    ),
    "decimal_mark": ("Decimal mark", {"point": "Point (1.5)", "comma": "Comma (1,5)"}),
    "separator": (
        "Separator",
        {name: name.capitalize() for name in ("comma", "semicolon", "tab", "pipe", "space")} | {"none": "One column"},
    ),
    "encoding": (
        "Encoding",
        {
            "utf-8": "UTF-8",
            "utf-16": "UTF-16",
            "cp1252": "Western (1252)",
            "cp1250": "Central European (1250)",
            "cp1251": "Cyrillic (1251)",
            "cp1253": "Greek (1253)",
            "cp1254": "Turkish (1254)",
            "cp850": "DOS (850)",
            "mac_roman": "Macintosh",
            "gb18030": "Chinese (GB)",
            "cp932": "Japanese (932)",
            "cp949": "Korean (949)",
        },
    ),
}


def ask(source: Source, question: OpenQuestion) -> None:
    """No answer is shown until the question is settled, and no option is chosen in advance."""
    st.warning(show.plain(f"{question.text} Choose below to go on."))
    if question.words:
        _meanings(source, question.setting, dict.fromkeys(question.words), question.options)
    else:
        with st.container(horizontal=True):
            for value, label in question.options.items():
                controls.button(show.plain(label), partial(_choose, source, question.setting, value))


def file_choices(source: Source, layout: Layout | None) -> None:
    if layout and len(layout.table.sheets) > 1:
        _select(
            "Sheet",
            "sheet",
            layout.table.sheet,
            {name: name for name in layout.table.sheets},
            partial(_choose, source, "sheet"),
        )
    with st.expander("File format"):
        for setting, (label, options) in _FORMAT_CHOICES.items():
            _setting(source, setting, label, {"": "As the file shows", **options})
        help_text = "The line that holds the column names, or 0 if there is none."
        _input(
            st.number_input,
            "Header line",
            source,
            "header_line",
            min_value=0,
            max_value=1000,
            value=None,
            placeholder="As the file shows",
            help=help_text,
        )


def table_choices(source: Source, layout: Layout, content: Content | None) -> None:
    """What the table is, its units, and the meaning of each status or work type."""
    places = _places(2)
    with places[0]:
        names = {shape: schema.name for shape, schema in SCHEMAS.items() if schema.kind or shape == layout.shape}
        write = partial(_choose, source, "table_shape")
        _select("The table is", "shape", layout.shape, names, write, help=f"Each row is {layout.schema.row}.")
    if layout.schema.kind and layout.shape not in ("warranty", "states", "alarms"):
        with places[1]:
            _unit(source, layout, content)
    if isinstance(content, LifeTable):
        _meanings(source, "statuses", content.statuses, STATUS_NAMES)
    elif isinstance(content, Log):
        _meanings(source, "work_types", content.work_types, WORK_NAMES)


def window_choices(source: Source, layout: Layout) -> None:
    if layout.shape == "fittings":
        _input(st.date_input, "Unfailed units were running on", source, "window_end", value=None, **_DATES)
    if layout.kind != "log":
        return
    with st.expander("Period and assets watched"):
        if layout.column("start"):
            _input(
                st.date_input, "First day", source, "window_start", value=None, help="Blank: the log’s first.", **_DATES
            )
            _input(st.date_input, "Last day", source, "window_end", value=None, help="Blank: the log’s last.", **_DATES)
            help_text = "Watch each asset only from its own first ticket to its own last."
            _input(st.toggle, "Each asset’s own period", source, "own_window", help=help_text)
        help_text = "Tickets that overlap or touch are always one outage. This also joins those that follow closely."
        _input(
            st.number_input,
            "Join tickets within (hours)",
            source,
            "merge_hours",
            min_value=0.0,
            max_value=8760.0,
            step=1.0,
            format="%g",
            help=help_text,
        )
        help_text = "Assets that were watched but never had a ticket. They lower every rate."
        _input(
            st.number_input,
            "Assets not in the log",
            source,
            "unlisted_assets",
            min_value=0,
            max_value=MAX_UNLISTED_ASSETS,
            help=help_text,
        )
        help_text = "Count an asset only toward the components in its own tickets, as where each is one inverter."
        _input(st.toggle, "Each asset is one component", source, "own_components", help=help_text)


def unit_counts(source: Source, log: Log) -> None:
    with st.expander("Units on each asset"):
        show.note("With ten inverters on each site, say 10: the rates are then those of one inverter.")
        typed = {label_key(name): count for name, count in source.units_per_asset}
        for component in component_rates(log)[:_MOST_WORDS]:
            name, count = component.name, typed.get(label_key(component.name))
            known = number(component.known_units)
            is_listed = isinstance(log.units_per_asset.get(name), str)
            write = partial(_pair, source, "units_per_asset", name)
            controls.bound(
                st.number_input,
                show.plain(name),
                f"source units {name}",
                count,
                write,
                min_value=1,
                max_value=1_000_000,
                value=None,
                placeholder=f"{known}, from the files" if is_listed else f"{known} named" if known != "1" else known,
            )


def alarm_choices(source: Source, log: Log) -> None:
    if source.counted_alarms or (log.is_dated and looks_solar(log)):
        with st.expander("A portal’s alarms"):
            controls.bound(
                st.multiselect,
                "Count these as failures too",
                "source counted_alarms",
                list(source.counted_alarms),
                lambda kinds: _choose(source, "counted_alarms", tuple(kinds)),
                options=list(ALARM_NAMES),
                format_func=lambda kind: ALARM_NAMES[kind].capitalize(),
                placeholder="None of them",
                help="A solar log’s rows of these kinds are otherwise left out, and listed.",
            )


def _unit(source: Source, layout: Layout, content: Content | None) -> None:
    if layout.column("start"):
        units = {"": "As the file shows", **{unit: unit for unit in ("seconds", "minutes", "hours", "days", "weeks")}}
        _setting(source, "duration_unit", "Durations are in", units, disabled=not layout.column("duration"))
    else:
        unit = source.unit or (
            "" if content is None else content.time_unit if isinstance(content, Log) else content.unit
        )
        units = {unit: unit or "–", **{name: name for name in UNITS}}
        _select(
            "Time unit",
            "unit",
            unit,
            units,
            partial(_choose, source, "unit"),
            help="The unit that the file’s times are in.",
        )


def _meanings(source: Source, setting: str, words: Mapping[str, str | None], options: Mapping[Any, str]) -> None:
    shown = list(words)[:_MOST_WORDS]
    for place, word in zip(_places(len(shown)), shown, strict=False):
        with place:
            write = partial(_pair, source, setting, word)
            _select(f"“{show.plain(word)}” means", f"{setting} {word}", words[word], options, write, index=None)


def _places(count: int) -> list[Any]:
    return [place for _ in range(0, count, _PER_ROW) for place in st.columns(_PER_ROW)]


def _select(
    label: str, key: str, value: Any, labels: Mapping[Any, str], write: Callable[[Any], None], **options: Any
) -> None:
    options |= {"options": list(labels), "format_func": lambda option: labels.get(option, option)}
    controls.bound(st.selectbox, label, f"source {key}", value, write, **options)


def _setting(source: Source, setting: str, label: str, labels: dict[str, str], **options: Any) -> None:
    value = source.value(setting) or ""
    _select(
        label, setting, value, labels | {value: labels.get(value, value)}, partial(_choose, source, setting), **options
    )


def _input(widget: Callable[..., Any], label: str, source: Source, setting: str, /, **options: Any) -> None:
    write = partial(_choose, source, setting)
    controls.bound(widget, label, f"source {setting}", source.value(setting), write, **options)


def _choose(source: Source, setting: str, value: Any) -> None:
    state.change("source", with_choice(source, setting, None if value == "" else value))


def _pair(source: Source, setting: str, name: str, value: Any) -> None:
    state.change("source", with_pair(source, setting, name, value))
