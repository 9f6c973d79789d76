"""Why should I believe these numbers?"""

import streamlit as st

from reliadash.app import controls, shell, show
from reliadash.views.validation import charts
from reliadash.views.validation.cross_checks import cross_check_answer, cross_check_table, cross_checks
from reliadash.views.validation.papers import PAPERS

with shell.screen("validation", sidebar=False):
    answer = st.container()
    labels = {key: label for key, (label, _) in PAPERS.items()}
    view = controls.view("validation.view", {"references": "Independent references", **labels})
    if view == "references":
        with answer:
            show.answer(cross_check_answer())
        show.chart(charts.agreement(cross_checks()))
        show.table(cross_check_table())
    else:
        paper = PAPERS[view][1]()
        with answer:
            show.answer(paper.answer())
        show.chart(charts.printed_and_computed(paper))
        show.note(*paper.notes)
        show.table(paper.table())
