"""Meter data on the data screen: each decision with its effect, the doubts, and an average day."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from html import escape
from typing import Any

import pandas as pd
import streamlit as st

from reliadash.app import controls, show, state
from reliadash.app.navigation import go_to
from reliadash.app.upload import add_meter_data, file_box, files_box, upload_box
from reliadash.reading.exchange import meter_recipe_in, meter_recipe_json
from reliadash.reading.meter_files import MeterFileReading
from reliadash.reading.recipe.meter import METER_UNITS, OUTPUT_ROLES, MeterColumn, MeterRecipe
from reliadash.study.edits.meter import (
    with_meter_recipe,
    with_meter_register,
    with_site_names,
    with_snow_counted,
    without_meter_file,
)
from reliadash.study.meter import metered
from reliadash.study.settings.availability import MeterFile
from reliadash.study.statement import or_lead_example
from reliadash.views.data.meter import ROLE_LABELS, average_day, effects, meter_answer
from reliadash.views.wording import short_names

_ORDERS = {"day-first": "Day first", "month-first": "Month first", "year-first": "Year first"}
_STAMPS = {"start": "Start", "end": "End"}
Change = Callable[[Callable[[MeterRecipe], MeterRecipe]], None]


def meter_page(views: Mapping[str, str]) -> None:
    """`views` are the screen's, if the study has a log too."""
    _headline()
    with (
        controls.panel("data"),
        st.container(horizontal=True, gap="xsmall", vertical_alignment="center", key="view_row"),
    ):
        if views:
            controls.view("data", views)
        place = _file_choice()
        _menus(place)
    _decisions(place)


def _headline() -> None:
    with st.spinner("Reading the meter data"), show.progress("Reading the meter data") as progress:
        answer = meter_answer(or_lead_example(state.current()), progress)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        show.answer(replace(answer, cautions=()))
        onward = "Go on" if answer.cautions else "That is right"
        if answer.is_finding and st.button(
            onward, type="primary", icon=":material/arrow_forward:", icon_position="right"
        ):
            go_to("availability")


def _file_choice() -> int:
    names = short_names([file.name for file in _files()], 40)
    labels = {str(at): name for at, name in enumerate(names)}
    widget: dict[str, Any] = {"label_visibility": "collapsed", "width": 260}
    return int(controls.view("meter file", labels, "File", st.selectbox, **widget)) if len(names) > 1 else 0


def _menus(place: int) -> None:
    study, file = or_lead_example(state.current()), _files()[place]
    st.space("stretch")
    with st.popover("Open another file"), st.container(width=420, gap="xsmall"):
        upload_box()
    with st.popover("Recipe"), st.container(width=380, gap="xsmall"):
        show.note("A recipe says how this file is read. Use it on next month’s export.")
        show.download("Download the recipe", partial(meter_recipe_json, file.recipe), f"{file.name} recipe", "json")
        file_box("Use a recipe", lambda _, content: _change(place, lambda _: meter_recipe_in(content)))
    if study.source.is_example:
        return
    with st.popover("Add a file"), st.container(width=420, gap="xsmall"):
        meter_box()
        explained = "The inverters’ ratings and dates of service, or each site’s guarantee, rate and cap."
        add = lambda name, content: state.edit(with_meter_register, MeterFile(name=name[:500], content=content))  # noqa: E731
        file_box("Inverter register or contracts", add, explained)
        for at, held in enumerate((*study.meter.files, *study.meter.registers)):
            with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
                st.caption(show.plain(held.name), width="stretch")
                controls.button(
                    "Remove", partial(state.edit, without_meter_file, held), key=f"remove meter {at}", type="tertiary"
                )


def meter_box() -> None:
    explained = "Power, energy or counters of inverters or site meters, or irradiance."
    files_box("Meter data", add_meter_data, explained)


def _decisions(place: int) -> None:
    file, change = _files()[place], partial(_change, place)
    recipe, said = file.recipe, effects(file)
    with st.container(key="data_body", gap="xsmall"):
        left, right = st.columns((59, 41), gap="small")
        with left, st.container(gap="xsmall"):
            with _decision("time", "When was each reading taken?", said):
                _column(recipe, change, "time")
                _setting("Dates", recipe, change, "date_order", _ORDERS)
                _setting("It marks an interval’s", recipe, change, "stamps", _STAMPS)
                write = lambda hours: change(lambda each: each.updated(hours_to_local=hours))  # noqa: E731
                limits = {"min_value": -14.0, "max_value": 14.0, "step": 1.0, "format": "%g"}
                controls.bound(st.number_input, "Hours to add", "meter hours", recipe.hours_to_local, write, **limits)
            with _decision("output", "What was produced?", said):
                _output(recipe, change)
            with _decision("names", "Which inverter, and which site?", said):
                _column(recipe, change, "unit", "In the headings")
                _column(recipe, change, "site", "None")
                if not recipe.heading("site"):
                    name = lambda site: change(partial(_with_site, site=site.strip()))  # noqa: E731
                    own = file.outline.sites[0] if len(file.outline.sites) == 1 else recipe.site
                    controls.bound(
                        st.text_input, "The site’s name in the log", "meter site name", own, name, max_chars=200
                    )
            with _decision("weather", "What was the weather?", said):
                for role in ("irradiance", "expected", "temperature"):
                    _column(recipe, change, role, "None")
        with right, st.container(gap="xsmall"):
            _doubts(file, change)
            if chart := average_day(file):
                show.title(chart.title)
                show.chart(chart.figure)
            show.note(*file.found.notes)
            if not state.current().meter.finds_snow:
                controls.button(
                    "Take losses that look like snow as unknown", partial(state.edit, with_snow_counted, False)
                )
    with controls.panel("meter columns"):
        if recipe.heading("site") or len(file.outline.sites) > 1 or state.current().meter.site_names:
            with st.expander("The sites’ names in the log"):
                _site_names()
        with st.expander("Every column"):
            _every_column(recipe, change)


def _site_names() -> None:
    own, logged = "In the meter data", "In the log, if different"
    renamed = dict(state.current().meter.site_names)
    names = sorted({site for file in _files() for site in file.outline.sites if site} | set(renamed))
    frame = pd.DataFrame({own: names, logged: pd.array([renamed.get(name) for name in names], "string")})

    def write(edited: pd.DataFrame) -> None:
        state.edit(with_site_names, dict(zip(edited[own], edited[logged].fillna("").map(str.strip), strict=True)))

    controls.editable_table("site names", frame, write, disabled=(own,), row_height=30, placeholder="", width=600)


def _files() -> list[MeterFileReading]:
    return metered(or_lead_example(state.current())).files


def _change(place: int, change: Callable[[MeterRecipe], MeterRecipe]) -> None:
    with st.spinner("Reading the meter data"):
        state.replace(with_meter_recipe(or_lead_example(state.current()), place, change))


def _replace(change: Change, recipe: MeterRecipe) -> None:
    change(lambda _: recipe)


def _with_site(recipe: MeterRecipe, site: str) -> MeterRecipe:
    """A site that the headings name is renamed too."""
    named = [each.heading for each in recipe.columns if each.site]
    is_one = len({each.site for each in recipe.columns} - {""}) == 1
    return recipe.with_columns(named if is_one else [], site="").updated(site=site)


def _decision(key: str, question: str, said: Mapping[str, str]) -> Any:
    with st.container(gap="xxsmall", key=f"decision_meter_{key}"):
        st.html(f'<p class="rd-effect"><b>{question}</b> {escape(said[key])}</p>')
        return st.container(horizontal=True, gap="xsmall", wrap=False)


def _select(label: str, key: str, value: Any, labels: Mapping[Any, str], write: Callable[[Any], None]) -> None:
    controls.bound(st.selectbox, label, f"meter {key}", value, write, options=list(labels), format_func=labels.get)


def _setting(label: str, recipe: MeterRecipe, change: Change, name: str, labels: Mapping[str, str]) -> None:
    _select(
        label, name, getattr(recipe, name), labels, lambda picked: change(lambda each: each.updated(**{name: picked}))
    )


def _column(recipe: MeterRecipe, change: Change, role: str, blank: str = "") -> None:
    headings = [each.heading for each in recipe.columns]
    labels = ({"": blank} if blank else {}) | dict(zip(headings, short_names(headings, 60), strict=True))

    def write(heading: str) -> None:
        cleared = recipe.with_columns([each.heading for each in recipe.having(role)], role="unused")
        change(lambda _: cleared.with_columns([heading], role=role, site=""))

    _select(ROLE_LABELS[role], role, recipe.heading(role) or "", labels, write)


def _output(recipe: MeterRecipe, change: Change) -> None:
    """The columns that give the power. Any of them can be changed alone, under "Every column"."""
    columns = next(filter(None, map(recipe.having, OUTPUT_ROLES)), [])
    headings, role = [each.heading for each in columns], columns[0].role if columns else "power"
    if len(columns) <= 1:
        _column(recipe, change, role, "None")
    else:
        st.text_input("Columns", f"{len(columns):,}, from {columns[0].heading}", disabled=True)
    if columns:
        kinds = {each: ROLE_LABELS[each] for each in OUTPUT_ROLES}
        _select(
            "It holds",
            "kind",
            role,
            kinds,
            lambda picked: change(lambda each: each.with_columns(headings, role=picked)),
        )
        units = {unit: unit for unit in METER_UNITS[role]}
        _select(
            "In",
            "scale",
            columns[0].unit,
            units,
            lambda unit: change(lambda each: each.with_columns(headings, unit=unit)),
        )


def _doubts(file: MeterFileReading, change: Change) -> None:
    with st.container(gap="xsmall", key="questions"):
        for doubt in file.doubts[:1]:  # an answer often settles the next
            show.caution(doubt.finding)
            with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
                st.markdown(f"**{show.plain(doubt.question)}**", width="content")
                for label, answered in doubt.answers:
                    take = partial(_replace, change, answered)
                    controls.button(show.plain(label), take, key=f"meter answer {doubt.topic} {label}")


def _every_column(recipe: MeterRecipe, change: Change) -> None:
    rows = [(each.heading, ROLE_LABELS[each.role], each.unit, each.name, each.site) for each in recipe.columns]
    frame = pd.DataFrame(rows, columns=["Column", "Role", "Unit", "Of the inverter", "At the site"]).astype("string")
    roles = {label: role for role, label in ROLE_LABELS.items()}

    def write(edited: pd.DataFrame) -> None:
        changed = recipe.updated(columns=tuple(MeterColumn(heading=each.heading) for each in recipe.columns))
        for column, (_, role, unit, name, site) in zip(recipe.columns, edited.to_numpy(), strict=True):
            role = roles.get(role, "unused")
            is_new_inverter = role in OUTPUT_ROLES and column.role not in OUTPUT_ROLES and not recipe.heading("unit")
            names = {"name": name or column.heading * is_new_inverter, "site": site or ""}
            changed = changed.with_columns(
                [column.heading], role=role, unit=unit, is_negative=column.is_negative, **names
            )
        change(lambda _: changed)

    units = list(dict.fromkeys(unit for each in METER_UNITS.values() for unit in each))
    config = {
        "Role": st.column_config.SelectboxColumn(options=list(roles)),
        "Unit": st.column_config.SelectboxColumn(options=units),
    }
    controls.editable_table(
        "meter columns", frame, write, column_config=config, disabled=("Column",), row_height=30, placeholder=""
    )
