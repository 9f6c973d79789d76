"""The layout that the system, profit and decisions screens share: answer, views, chart, editable table, details."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import plotly.graph_objects as go
import streamlit as st

from reliadash.app import controls, show, state
from reliadash.errors import InputError
from reliadash.plant.design.build import plant_of
from reliadash.plant.model import Plant
from reliadash.progress import Progress
from reliadash.study.document import Study
from reliadash.views.blocks import Answer, Table

Part: TypeAlias = go.Figure | Table | Callable[[], None]  # the last draws itself
_HELD_HEIGHT = 228  # of the answer and the block diagram, so that the table stays put while a row is half typed


@dataclass(frozen=True, eq=False)
class Shown:
    answer: Answer
    main: Part | None
    note: str = ""
    details: tuple[Part, ...] = ()


Views = Mapping[str, tuple[str, Callable[[Study, Progress], Shown]]]  # by key: its label, and how to work it out


def chosen_view(path: str, views: Views) -> str:
    """The study's view, or the first where this screen does not have it."""
    view = state.current().value(path)
    return view if view in views else next(iter(views))


def valid_plant() -> Plant | None:
    """For inputs that need a plant. If there is none, the view says why."""
    try:
        return plant_of(state.current().plant.design)
    except InputError:
        return None


def draw(path: str, views: Views, editor: Callable[[], None]) -> None:
    """Every part keeps its place whether or not the input is valid, so the editor never loses what is being typed."""
    shown = None
    with st.container(gap=None), show.problems():
        with show.progress("Working it out") as progress:
            shown = views[chosen_view(path, views)][1](state.current(), progress)
        show.answer(shown.answer)
    controls.view(path, {key: label for key, (label, _) in views.items()})
    with st.container(gap="xsmall"):
        if shown is None:
            st.space(_HELD_HEIGHT)
        elif shown.main is not None:
            _draw_part(shown.main)
        if shown and shown.note:
            show.note(shown.note)
    editor()
    for detail in shown.details if shown else ():
        _draw_part(detail)


def _draw_part(part: Part) -> None:
    if isinstance(part, go.Figure):
        show.chart(part)
    elif isinstance(part, Table):
        show.table(part)
    else:
        part()
