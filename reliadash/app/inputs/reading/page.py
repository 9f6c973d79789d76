"""The data screen: the answer, a row of views and files, and the open view."""

from contextlib import suppress
from dataclasses import replace
from importlib import resources
from itertools import islice
from typing import Any

import streamlit as st

from reliadash.app import controls, show, state
from reliadash.app.drawing import draw_blocks
from reliadash.app.inputs.reading import files, meter, questions
from reliadash.app.inputs.reading.decisions import decision_rows
from reliadash.app.inputs.reading.details import details
from reliadash.app.inputs.reading.fields import FileFields
from reliadash.app.inputs.reading.rules import rule_editor
from reliadash.app.inputs.reading.tickets import ticket_editor
from reliadash.app.navigation import go_to
from reliadash.app.upload import upload_box
from reliadash.errors import InputError
from reliadash.reading.choices import OpenQuestion
from reliadash.reading.files import table_of
from reliadash.reading.reader import Reading
from reliadash.reading.resolve import resolved, settled
from reliadash.reading.source import Source, reading, triangle_in
from reliadash.study.examples import or_example
from reliadash.study.statement import or_lead_example
from reliadash.views.data.coding import awaits_coding
from reliadash.views.data.decisions import decisions_of
from reliadash.views.data.samples import first_rows
from reliadash.views.data.summary import account_table, excluded_table, source_answer
from reliadash.views.fit.planning.returns import triangle_table
from reliadash.views.fleet.changes import what_changed
from reliadash.views.wording import short_names

_STYLE = resources.files("reliadash.app.inputs.reading").joinpath("style.css").read_text()
_VIEWS = {"decisions": "Decisions", "rules": "Rules", "tickets": "Tickets", "rows": "Rows"}
_BODY_HEIGHT = 560


def data_page() -> None:
    st.html(f"<style>{_STYLE}</style>")
    study = or_lead_example(state.current())
    views = _VIEWS | ({"meter": "Meter data"} if study.meter.files else {})
    if study.meter.is_the_log or (study.meter.files and study.open_view("data") == "meter"):
        meter.meter_page({} if study.meter.is_the_log else views)
        return
    source, read, fault = or_example(state.current().source), None, None
    try:
        with st.spinner("Reading the file"):
            read = reading(source := settled(source))
    except InputError as error:
        fault = error
    _answer(source, read, fault)
    with (
        controls.panel("data"),
        st.container(horizontal=True, gap="xsmall", vertical_alignment="center", key="view_row"),
    ):
        is_log = read is not None and read.recipe.kind == "log"
        view = controls.view("data", {key: name for key, name in views.items() if is_log or key != "tickets"})
        names = dict(
            zip(map(str, range(len(source.files))), short_names([file.name for file in source.files], 40), strict=True)
        )
        widget: dict[str, Any] = {"label_visibility": "collapsed", "width": 260}
        place = int(controls.view("data file", names, "File", st.selectbox, **widget)) if len(names) > 1 else 0
        main, fields = _fields(source, 0), _fields(source, place)
        _menus(source, place, fields, is_log=bool(main and main.recipe.kind == "log"))
    with st.container(key="data_body", gap="xsmall"):
        if main and view == "rules":
            rule_editor(main, read)
        elif view == "tickets":
            ticket_editor(source)
        elif fields and view == "rows":
            _rows(fields, read)
        else:
            _decisions(source, main, fields, read, fault)


def _fields(source: Source, place: int) -> FileFields | None:
    file = source.files[place]
    with suppress(InputError):
        table = table_of(file) if place else resolved(source.unfiltered()).table
        return FileFields(source, place, table, file.recipe) if file.recipe else None
    return None


def _answer(source: Source, read: Reading | None, fault: InputError | None) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        if read is None:
            if isinstance(fault, OpenQuestion):
                show.heading(f"{source.name} can be read in more than one way. Answer below to go on.")
            else:
                show.problem(fault)
            return
        answer = source_answer(source)
        show.answer(replace(answer, cautions=answer.cautions[len(read.doubts) :]))  # the doubts are asked below
        if st.button(
            "Go on" if read.questions else "That is right",
            type="primary",
            icon=":material/arrow_forward:",
            icon_position="right",
        ):
            has_meter = state.current().meter.files
            go_to("fit" if read.recipe.kind != "log" else "availability" if has_meter else "fleet")


def _menus(source: Source, place: int, fields: FileFields | None, is_log: bool) -> None:
    st.space("stretch")
    with st.popover("Open another file"), st.container(width=420, gap="xsmall"):
        upload_box()
        if state.set_aside():
            controls.button("Back to the work I had before", state.take_back, icon=":material/undo:", type="tertiary")
    with st.popover("Format"), st.container(width=320, gap="xsmall"):
        files.file_format(source, place, *((fields.table, fields.recipe) if fields else (None, None)))
    if fields:
        with st.popover("Recipe"), st.container(width=380, gap="xsmall"):
            files.recipe_file(source)
    if is_log:
        with st.popover("Add a file"), st.container(width=420, gap="xsmall"):
            files.add_a_file(source)
            if not source.is_example:
                meter.meter_box()


def _decisions(
    source: Source, main: FileFields | None, fields: FileFields | None, read: Reading | None, fault: InputError | None
) -> None:
    left, right = st.columns((59, 41), gap="small")
    with right, st.container(height=_BODY_HEIGHT, border=False, gap="xsmall"):
        if isinstance(fault, OpenQuestion):
            questions.ask(source, fault)
        questions.doubts(source, read.questions if read else ())
        detail = st.container(gap="xxsmall")
    if not (main and fields):
        return
    with left, st.container(gap="xsmall"):
        if source.answers_from:
            show.note(f"The recipe of {source.answers_from}, which has the same columns, was reused.")
        if 0 < fields.place <= len(source.later_exports):
            files.export_decisions(fields, main)
            show.table(first_rows(fields.table, main.recipe, 8, only_used=True))
            if read and fields.place == len(source.later_exports):
                with detail:
                    draw_blocks(list(islice(what_changed(source), 1)))
        elif decisions := decisions_of(source.unfiltered(), fields.place):
            opened = decision_rows(
                fields, decisions, "component" if not fields.place and awaits_coding(source, read) else ""
            )
            if read and (triangle := triangle_in(source)):
                show.title((table := triangle_table(triangle)).title)
                show.grid(table)
            if not (isinstance(fault, OpenQuestion) and fault.words):
                with detail:
                    details(fields, opened, read)


def _rows(fields: FileFields, read: Reading | None) -> None:
    show.grid(first_rows(fields.table, fields.recipe, 8))
    if read:
        excluded = [excluded_table(fields.source)] if read.account.excluded else []
        draw_blocks([account_table(fields.source), *excluded])
        show.heading("What was assumed")
        show.note(*read.notes)
