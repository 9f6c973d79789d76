"""What is in my file, and how was it read?"""

import streamlit as st

from reliadash.app import controls, data_views, shell, show, state
from reliadash.app.inputs import data_choices
from reliadash.app.upload import upload_box
from reliadash.fleet.log import Log
from reliadash.reading.choices import OpenQuestion
from reliadash.reading.source import layout, reading
from reliadash.study.examples import or_example
from reliadash.views.data.summary import preview_table, source_answer

with shell.screen("data"):
    with st.sidebar:
        upload_box()
    source = or_example(state.current().source)
    found = read = None
    with st.container(gap="xsmall"), show.problems():
        try:
            found = layout(source)
            read = reading(source)
        except OpenQuestion as question:
            data_choices.ask(source, question)
        if read:
            show.answer(source_answer(source))
            if isinstance(read.content, Log):
                data_views.log_views(source, read.content)
            else:
                data_views.table_views(source, read.content)

    with st.sidebar:
        if found:
            data_choices.window_choices(source, found)
        if read and isinstance(read.content, Log):
            data_choices.unit_counts(source, read.content)
        data_choices.file_choices(source, found)

    if found:
        st.subheader("How the file was read", anchor=False)
        if read:
            show.note(*read.notes)
        show.table(preview_table(source))
        with controls.panel("columns"):
            data_choices.column_choices(source, found, read.content if read else None)
    if read:
        data_views.row_account(source)
