"""What is in my file, and how was it read?"""

import streamlit as st

from reliadash.app import controls, shell, show, state
from reliadash.app.drawing import draw
from reliadash.app.inputs import data_choices
from reliadash.app.inputs.files import other_files
from reliadash.app.upload import upload_box
from reliadash.fleet.log import Log
from reliadash.reading.choices import OpenQuestion
from reliadash.reading.source import layout, reading
from reliadash.study.examples import or_example
from reliadash.views.data.screen import DATA
from reliadash.views.data.summary import preview_table

with shell.screen("data"):
    source = or_example(state.current().source)
    roles = read = None
    with st.container(gap="xsmall"), show.problems():
        try:
            roles = layout(source)
            read = reading(source)
        except OpenQuestion as question:
            data_choices.ask(source, question)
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
        data_choices.file_choices(source, roles)

    def how_it_was_read() -> None:
        if roles:
            st.subheader("How the file was read", anchor=False)
            show.note(*(read.notes if read else ()))
            show.table(preview_table(source))
            with controls.panel("columns"):
                data_choices.column_choices(source, roles, read.content if read else None)

    if read:
        draw(DATA, how_it_was_read)
    else:
        how_it_was_read()
