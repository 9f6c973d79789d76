"""What is this, and where do I start?"""

import streamlit as st

from reliadash.app import shell, show, state
from reliadash.app.recent_studies import recent_studies
from reliadash.app.upload import upload_box
from reliadash.study.examples import EXAMPLES
from reliadash.views.blocks import Answer

with shell.screen("home", sidebar=False):
    st.title("Reliadash", anchor=False)
    show.answer(
        Answer("See how your equipment fails, how available the plant will be, what that costs, and what to do.")
    )
    show.note(
        "Upload a maintenance export, a table of lives or a saved study. It goes to this server and nowhere else."
    )
    if upload_box():
        shell.go_to(shell.first_screen())
    if state.set_aside() and st.button("Back to the work I had before", icon=":material/undo:"):
        state.take_back()
        shell.go_to(shell.first_screen())
    with st.container(gap="xsmall"):
        if recent_studies():
            shell.go_to(shell.first_screen())

    st.subheader("Or open a worked example", anchor=False)
    for row in (EXAMPLES[:4], EXAMPLES[4:]):
        for column, example in zip(st.columns(4), row, strict=True):
            with column.container(gap="xxsmall"):
                if st.button(example.title, type="primary" if example is EXAMPLES[0] else "secondary", width="stretch"):
                    state.switch_to(example.study())
                    shell.go_to(example.screen)
                show.note(example.description)
