"""The editable table of a plant's groups, which appears once a row names one, and the copying of a train."""

from functools import partial

import streamlit as st

from reliadash.app import controls, state
from reliadash.app.inputs.site_inputs import shown_design
from reliadash.plant.design.build import used_rows
from reliadash.plant.design.schema import Design
from reliadash.study.edits.groups import groups_frame, with_groups, with_second_train

CAPACITY_HELP = "Its share of its group’s full output, such as 0.6. Give one to every member of that group, or to none."
_WHOLE_PLANT = " "  # no group has this name


def group_editor(design: Design) -> None:
    frame = groups_frame(design)
    columns = {
        "name": st.column_config.TextColumn("Group"),
        "inside": st.column_config.TextColumn(
            "Inside", max_chars=1000, help="The group that holds this one. A new name makes a new group."
        ),
        "needed": st.column_config.NumberColumn(
            "Members needed", format="%.10g", help="1 for members in parallel. Blank: all of them, in series."
        ),
        "capacity": st.column_config.NumberColumn("Capacity", format="%.10g", help=CAPACITY_HELP),
    }
    if len(frame):
        with controls.panel("groups"):
            options = {"column_config": columns, "disabled": ("name",), "row_height": 30, "placeholder": ""}
            controls.editable_table("groups", frame, partial(state.edit, with_groups), **options)


def train_choice() -> None:
    design = shown_design()
    if design and used_rows(design) and design.policy == "independent":
        names = {_WHOLE_PLANT: "The whole plant"} | {name: name for name in groups_frame(design)["name"]}
        explained = "Copies its rows as a second train, of which either is enough. The copy does not follow the data."
        options = {"options": list(names), "format_func": names.get, "index": None, "placeholder": "What to copy"}
        controls.bound(st.selectbox, "Add a parallel train", "second train", None, _copy, help=explained, **options)


def _copy(name: str | None) -> None:
    if name:
        state.edit(with_second_train, None if name == _WHOLE_PLANT else name)
