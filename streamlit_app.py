"""What is this, and where do I start?"""

import streamlit as st

from reliadash.app import shell, show, state
from reliadash.app.recent_studies import recent_studies
from reliadash.app.tiles import model_tiles
from reliadash.app.upload import upload_box
from reliadash.study.examples import EXAMPLES, LEAD
from reliadash.views.blocks import Answer

with shell.screen("home"):
    show.answer(
        Answer(
            "Reliadash shows how your equipment fails, how available the plant is, and what that costs.",
            action="Upload tickets, a register and meter data together, or a life table. They stay on this server.",
        )
    )
    if upload_box():
        shell.go_to(shell.first_screen())
    if state.set_aside() and st.button("Back to my previous study", icon=":material/undo:"):
        state.take_back()
        shell.go_to(shell.first_screen())

    show.heading("Or explore a model" + ("" if state.current().source.content else ", with no file"))
    model_tiles()
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button(LEAD.title, icon=":material/solar_power:"):
            state.switch_to(LEAD.study())
            shell.go_to(LEAD.screen)
        show.note(f"A worked example: {LEAD.description}")
    with st.expander("More examples"):
        for example in EXAMPLES[1:]:
            with st.container(horizontal=True, vertical_alignment="center"):
                if st.button(example.title, width=220):
                    state.switch_to(example.study())
                    shell.go_to(example.screen)
                show.note(example.description)
    with st.container(gap="xsmall"):
        if recent_studies():
            shell.go_to(shell.first_screen())
