"""Why should I believe these numbers?"""

import streamlit as st

from reliadash.charts import validation as charts
from reliadash.study import cross_checks
from reliadash.study.validation import PAPERS
from reliadash.ui import controls, shell, show

with shell.screen("validation", sidebar=False):
    answer = st.container()
    labels = {key: label for key, (label, _) in PAPERS.items()}
    view = controls.view("validation.view", {"references": "Independent references", **labels})
    if view == "references":
        with answer:
            show.answer(cross_checks.cross_check_answer())
        show.chart(charts.agreement(cross_checks.cross_checks()))
        show.table(cross_checks.cross_check_table())
    else:
        paper = PAPERS[view][1]()
        with answer:
            show.answer(paper.answer())
        show.chart(charts.printed_and_computed(paper))
        show.note(*paper.notes)
        show.table(paper.table())
