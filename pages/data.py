"""What is in my file, and how was it read?"""

from dataclasses import replace

import streamlit as st

from reliadash.app import controls, shell, show, state
from reliadash.app.drawing import draw_blocks
from reliadash.app.inputs import confirmation, data_choices
from reliadash.app.inputs.files import other_files
from reliadash.app.upload import upload_box
from reliadash.fleet.log import Log
from reliadash.reading.choices import OpenQuestion
from reliadash.reading.source import layout, reading
from reliadash.study.examples import or_example
from reliadash.views.blocks import Block, Note
from reliadash.views.data.screen import reading_blocks
from reliadash.views.data.summary import source_answer

with shell.screen("data"):
    source = or_example(state.current().source)
    roles = read = None
    details: list[Block] = []
    with st.container(gap="xsmall"), show.problems():
        try:
            roles = layout(source)
            read = reading(source)
        except OpenQuestion as question:
            data_choices.ask(source, question)
        else:
            answer, details = source_answer(source), list(reading_blocks(state.current()))[1:]
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                # The doubts are put as questions below.
                show.answer(replace(answer, cautions=answer.cautions[len(read.doubts) :]))
                is_log = isinstance(read.content, Log)
                onward = "Go on" if read.questions else "That is right"
                if st.button(onward, type="primary", icon=":material/arrow_forward:", icon_position="right"):
                    shell.go_to("fleet" if is_log else "fit")
    doubts = read.questions if read else ()
    with st.container(gap="xsmall"):
        if roles and roles.schema.kind:
            confirmation.rows_under_roles(source, roles, doubts)
    with st.container(gap="xsmall"):
        confirmation.questions(source, doubts)
        confirmation.earlier_answers(source)
    if roles:
        st.markdown("##### How the file was read", anchors=False)
        show.note(*[block.text for block in details if isinstance(block, Note)][1:])
        with controls.panel("columns"):
            data_choices.table_choices(source, roles, read.content if read else None)
    draw_blocks(details)

    with st.sidebar:
        upload_box()
        if state.set_aside():
            controls.button("Back to the work I had before", state.take_back, icon=":material/undo:", type="tertiary")
        if source.files[1:] or (roles and roles.kind == "log" and state.current().source.content):
            other_files(source)
        if roles:
            data_choices.window_choices(source, roles)
        if read and isinstance(read.content, Log):
            data_choices.unit_counts(source, read.content)
            data_choices.alarm_choices(source, read.content)
        data_choices.file_choices(source, roles)
