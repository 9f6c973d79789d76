"""The confirmation of a file: its first rows under their roles, and each doubt as a question."""

from collections.abc import Sequence
from functools import partial
from html import escape
from importlib import resources

import streamlit as st

from reliadash.app import controls, show, state
from reliadash.formatting import counted
from reliadash.reading.doubts import Answer, Doubt
from reliadash.reading.roles.layout import Layout
from reliadash.reading.source import Source
from reliadash.study.edits.reading import has_answers, with_answer, with_role, without_answers
from reliadash.views.data.preview import PreviewColumn, preview_columns

_STYLE = resources.files("reliadash.app.inputs").joinpath("confirmation.css").read_text()
_MOST_COLUMNS = 24
_MOST_QUESTIONS = 3  # at a time: more would not fit the screen, and an answer often settles the next
_LABEL_CHARACTERS = 48
_ROLE_HELP = {
    "status": "Whether the unit failed or was suspended (still working when last seen).",
    "count": "How many units, or how many failures, the row stands for.",
    "lower": "The last time at which the unit was known to work.",
    "upper": "The first time at which the unit was known to have failed.",
    "entry": "The age at which the unit came under watch, if that was not from new.",
    "failures": "Beside a time column, how many failed then; otherwise, the times of failure.",
    "suspensions": "Beside a time column, how many were taken off test then; otherwise, their times.",
    "mode": "How the unit failed. Each mode can be fitted by itself.",
    "group": "Such as a make or a site. Each group can be fitted by itself.",
    "asset": "The site or machine. Give this role to two columns if it takes both to name one.",
    "component": "The kind of equipment that failed, such as an inverter.",
    "unit": "Which of an asset’s several units, such as INV-07. Different units’ tickets never merge.",
    "work_type": "Tells which rows are failures.",
    "order_status": "Cancelled orders are excluded.",
    "commissioned": "When the asset entered service.",
}


def rows_under_roles(source: Source, layout: Layout, doubts: Sequence[Doubt]) -> None:
    st.html(f"<style>{_STYLE}</style>")
    columns = preview_columns(layout, [doubt.column for doubt in doubts])
    shown, others = columns[:_MOST_COLUMNS], {column.name: column for column in columns[_MOST_COLUMNS:]}
    if (wanted := st.session_state.get("another column")) in others:
        shown.insert(0, others[wanted])
    with st.container(horizontal=True, wrap=False, gap=None, key="preview"):
        for column in shown:
            _column(source, layout, column)
    if others:
        label = f"{counted(len(others), 'more column')}: choose one to show it"
        options = {"index": None, "placeholder": label, "label_visibility": "collapsed", "width": 360}
        st.selectbox("Another column", list(others), key="another column", **options)  # type: ignore[call-overload]


def _column(source: Source, layout: Layout, column: PreviewColumn) -> None:
    names: dict[str, str] = {"unused": "Not used", **{str(role): name for role, name in layout.schema.roles.items()}}
    longest = max(len(text) for text in (column.name, *column.cells, f"{names[column.role]}     "))
    with st.container(width=min(max(int(7.4 * longest) + 22, 112), 190), gap=None):
        controls.bound(
            st.selectbox,
            show.plain(f"Role of {column.name}"),
            f"source role of {column.name}",
            column.role,
            partial(_give_role, source, column.name),
            options=list(names),
            format_func=lambda role: names.get(role, role),
            label_visibility="collapsed",
        )
        cells = "".join(f'<div title="{escape(cell)}">{escape(cell) or "&nbsp;"}</div>' for cell in column.cells)
        explained = escape(f"{column.name}. {_ROLE_HELP.get(column.role, '')}")
        style = "rd-column rd-unused" if column.role == "unused" else "rd-column"
        st.html(
            f'<div class="{style}"><div class="rd-name" title="{explained}">{escape(column.name)}</div>{cells}</div>'
        )


def questions(source: Source, doubts: Sequence[Doubt]) -> None:
    for doubt in doubts[:_MOST_QUESTIONS]:
        with st.container(gap="xsmall"):
            show.caution(doubt.finding)
            with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
                st.markdown(f"**{show.plain(doubt.question)}**", width="content")
                for place, answer in enumerate(doubt.answers):
                    label = answer.label
                    label = label if len(label) <= _LABEL_CHARACTERS else f"{label[: _LABEL_CHARACTERS - 1]}…"
                    controls.button(
                        show.plain(label), partial(_answer, source, answer), key=f"answer {place} {doubt.key}"
                    )
    if waiting := len(doubts[_MOST_QUESTIONS:]):
        show.note(f"{counted(waiting, 'more question')} will follow.")


def earlier_answers(source: Source) -> None:
    if has_answers(source):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            reused = f"The answers for {source.answers_from}, which has the same columns, were reused. "
            st.caption(
                show.plain(reused if source.answers_from else "Your answers are kept with the study."), width="content"
            )
            forget = partial(state.change, "source", without_answers(source))
            controls.button("Forget the answers", forget, type="tertiary", icon=":material/undo:")


def _give_role(source: Source, column: str, role: str) -> None:
    state.change("source", with_role(source, column, role))


def _answer(source: Source, answer: Answer) -> None:
    state.change("source", with_answer(source, answer))
