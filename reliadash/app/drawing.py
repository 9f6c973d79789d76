"""A screen's blocks on the page: its answer, its row of views, its main blocks, any editor, and its details."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial

import streamlit as st

from reliadash.app import badge, controls, drill_down, show, state
from reliadash.app.exhibits import exhibit_line
from reliadash.app.navigation import go_to
from reliadash.views.blocks import Answer, Block, Caution, Chart, Fold, Formula, Note, Offer, Row, Table
from reliadash.views.data.open_doubts import with_doubts_apart
from reliadash.views.screen import Screen, View
from reliadash.views.validation.exhibits.catalogue import with_printed_values

_HELD_HEIGHT = 228  # of the answer and the block diagram, so that the table stays put while a row is half typed
# In pixels and in characters, for a window 1280 wide with no sidebar.
_SENTENCE_HEIGHT, _SENTENCE_LENGTH, _ACTION_HEIGHT = 28, 118, 26
_CAUTION_HEIGHT, _CAUTION_LENGTH, _CAUTION_MARGIN = 20, 188, 10
_BESIDE_SIDEBAR = 0.78  # of the width
_USUAL_HEIGHT, _PRESENTING_SCALE = 245, 1.2  # of all that is above the charts, and how much Present enlarges it


def draw(screen: Screen, editor: Callable[[], None] | None = None, inputs: Callable[[], None] | None = None) -> None:
    """Every part keeps its place whether or not the input is valid, so an editor never loses what is being typed.

    `inputs` draws a control or two beside the row of views, for a screen that needs no sidebar.
    """
    study = state.current()
    views: Mapping[str, View] = {}
    blocks: list[Block] = []
    cautions: list[Caution] = []
    with st.container(gap=None), show.problems():
        exhibit_line(screen.name)
        views = screen.views(study)
        answer, *blocks = with_printed_values(_computed(views[screen.open_view(study)]), study, screen)
        assert isinstance(answer, Answer)
        answer, cautions = with_doubts_apart(answer, study, screen.name)
        cautions = list(dict.fromkeys([*cautions, *_cautions([answer, *blocks])]))
        show.answer(replace(answer, cautions=()))
        badge.overturning_line(cautions)
        show.reserve(_extra_height(answer, cautions, has_sidebar=inputs is None))
    with st.container(horizontal=True, gap="small", vertical_alignment="center", key="view_row"):
        if len(labels := {key: view.label for key, view in views.items() if not view.under}) > 1:
            controls.view(screen.name, labels, shown=screen.open_view(study))
        if inputs:
            inputs()
        badge.badge(cautions, _notes(blocks, "assumption"))
    fold = next((at for at, block in enumerate(blocks) if isinstance(block, Fold)), len(blocks))
    with st.container(gap="xsmall"):
        if editor and not blocks:
            st.space(_HELD_HEIGHT)
        draw_blocks(blocks[:fold])
    if editor:
        editor()
    label = next((block.label for block in blocks if isinstance(block, Fold)), "")
    with st.expander(show.plain(label)) if label else st.container():
        draw_blocks(blocks[fold:])
    for key, view in views.items():
        if view.under and view.under == screen.open_view(study):
            _folded_view(view, f"fold {screen.name} {key}", is_saved=key == screen.saved_view(study))
    drill_down.open_tickets()
    if methods := _notes(blocks, "method"):
        with st.expander("Method"):
            show.note(*(note.text for note in methods))


def draw_blocks(blocks: Iterable[Block], share: float = 1.0) -> None:
    """`share` is the part of the window's height that a chart has, where several are stacked."""
    for block in blocks:
        match block:
            case Answer():
                show.answer(block)
            case Chart() if block.tickets:
                drill_down.chart(block, share)
            case Table() if block.tickets:
                drill_down.table(block)
            case Chart():
                show.chart(block.figure, share=share)
            case Table():
                show.table(block)
            case Row():
                _row(block)
            case Formula():
                st.latex(block.latex)
            case Offer():
                _offer(block)
            case Note(kind="caution"):
                show.caution(block.text)
            case Note(kind="note" | "hint"):
                show.note(f"{block.text} {block.action}".strip())


def _extra_height(answer: Answer, cautions: list[Caution], *, has_sidebar: bool) -> int:
    """What the answer takes beyond one line of sentence and its figures."""
    is_presenting = state.current().presenting
    width = 1 / _PRESENTING_SCALE if is_presenting else _BESIDE_SIDEBAR if has_sidebar else 1
    height = _SENTENCE_HEIGHT * int(len(answer.sentence) / (_SENTENCE_LENGTH * width))
    height += _ACTION_HEIGHT * bool(answer.action)
    if fact := next((each.fact for each in cautions if each.could_overturn), ""):
        height += _CAUTION_MARGIN + _CAUTION_HEIGHT * math.ceil(len(fact) / (_CAUTION_LENGTH * width))
    return round((height + _USUAL_HEIGHT) * _PRESENTING_SCALE - _USUAL_HEIGHT) if is_presenting else height


def _computed(view: View) -> list[Block]:
    with st.spinner("Calculating"), show.progress("Calculating") as progress:
        return list(view.blocks(state.current(), progress))


def _cautions(blocks: Iterable[Block]) -> list[Caution]:
    found = [each for block in blocks for each in (block.cautions if isinstance(block, Answer) else [block])]
    return [Caution(each) if isinstance(each, str) else each for each in found if isinstance(each, Caution | str)]


def _notes(blocks: Iterable[Block], kind: str) -> list[Note]:
    return list(dict.fromkeys(block for block in blocks if isinstance(block, Note) and block.kind == kind))


def _folded_view(view: View, key: str, *, is_saved: bool) -> None:
    fold = st.expander(show.plain(view.label), expanded=is_saved, key=key, on_change="rerun")
    if fold.open:
        with fold, show.problems():
            answer, *blocks = _computed(view)
            assert isinstance(answer, Answer)
            draw_blocks([replace(answer, basis="", cautions=()), *blocks])
            limits = [str(each) for each in _cautions([answer, *blocks])]
            show.note(*limits, *(note.text for kind in ("assumption", "method") for note in _notes(blocks, kind)))


def _row(row: Row) -> None:
    for column, stack in zip(st.columns(row.widths or len(row.blocks)), row.stacks, strict=True):
        cell = column.container(gap="xxsmall")
        for block in stack:
            with cell.container(gap=None, key=f"cell_{block.title}" if isinstance(block, Table) else None):
                if isinstance(block, Chart):
                    show.title(block.title)
                draw_blocks([block], 1 / len(stack))


def _offer(offer: Offer) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(show.plain(offer.text), width="stretch")
        if state.current().presenting:
            return
        is_clicked = controls.button(
            show.plain(offer.label),
            partial(state.edit, offer.edit),
            key=f"offer {offer.label} {offer.text}",
            help=show.plain(offer.help) or None,
            type="primary" if offer.is_primary else "secondary",
        )
        if is_clicked and offer.screen:
            go_to(offer.screen)
