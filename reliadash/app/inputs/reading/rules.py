"""The place to code texts: suggested rules to accept, and the recipe's rules to change, download and upload."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from html import escape
from typing import get_args

import streamlit as st

from reliadash.app import controls, show, state
from reliadash.app.inputs.reading.fields import FileFields
from reliadash.app.inputs.reading.ticks import WORKS
from reliadash.app.upload import file_box
from reliadash.errors import InputError
from reliadash.formatting import counted
from reliadash.names import quoted
from reliadash.reading.coding import open_suggestions, texts_of, with_suggested
from reliadash.reading.exchange import rules_csv
from reliadash.reading.reader import Reading
from reliadash.reading.recipe.rules import Rule, Test
from reliadash.study.edits.reading import with_rules
from reliadash.study.edits.rules import joined, moved, with_accepted, with_changed_rule, with_rule_file, with_typed_rule
from reliadash.views.data.coding import FIELD_NAMES, Coding, Marked, awaits_coding, coding_of

_TO_HELP = "A work type is failure, minor, preventive or ignored. An impact is a share from 0 to 1."
_VALUE_HELP = "Separate alternatives with semicolons. A final * matches any ending."
_MOST_NAMES = 4
_ORDER = "The first rule that matches a row wins. A row that matches none keeps what its columns say."
_PARTS_OFFERED = 6


def _text_column(fields: FileFields) -> str | None:
    texts = texts_of(fields.source)
    coded = (rule.column for rule in fields.recipe.rules if rule.test == "contains")
    chosen = (state.current().open_view("text column"), *coded, *texts)
    return (
        next((name for name in chosen if name in fields.table.columns), None) if fields.recipe.kind == "log" else None
    )


def _offered(fields: FileFields, read: Reading | None) -> tuple[Rule, ...]:
    return open_suggestions(fields.source, heading) if read and (heading := _text_column(fields)) else ()


def coding_offer(fields: FileFields, read: Reading | None) -> None:
    """The answer to "What failed?", for a log that says it only in its text."""
    offered = _offered(fields, read) if awaits_coding(fields.source, read) else ()
    if not any(rule.set == "component" for rule in offered):
        return
    coding = coding_of(fields.source, with_suggested(fields.recipe.rules, offered), "component")
    parts = coding.table()

    def accept() -> None:
        fields.edit(with_accepted, offered)
        state.open_view("data decision", "component")

    show.title(f"{quoted(offered[0].column)} names {counted(len(parts.frame), 'part')}")
    show.note(f"The rules also find the position, the failure mode and the kind of work. Not coded: {coding.rest}.")
    with st.container(horizontal=True, gap="xsmall"):
        controls.button("Accept these rules", accept, type="primary")
        controls.button("Look them over first", partial(state.open_view, "data", "rules"))
    largest = parts.frame.nlargest(_PARTS_OFFERED, "Cost" if "Cost" in parts.frame else "Rows")
    show.table(
        replace(parts, title="The largest parts", frame=largest.drop(columns=["Matches", "Reason"], errors="ignore"))
    )


def rule_editor(fields: FileFields, read: Reading | None) -> None:
    offered, heading = _offered(fields, read), _text_column(fields)
    rules = with_suggested(fields.recipe.rules, offered) if offered else fields.recipe.rules
    shown = [field for field in FIELD_NAMES if any(rule.set == field for rule in rules)]
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
        opened = controls.view("rule field", {each: FIELD_NAMES[each] for each in shown}, "Field") if shown else None
        st.space("stretch")
        _menus(fields, heading)
    if (field := next((each for each in shown if each == opened), None)) is None:
        show.note(f"There are no rules yet. {_ORDER}")
        return
    coding, own = coding_of(fields.source, rules, field), [rule for rule in offered if rule.set == field]
    left, right = st.columns((56, 44), gap="small")
    with left, st.container(gap="xsmall"):
        if own:
            with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
                st.markdown(":orange-badge[Suggested, and not applied yet]", width="content")
                label = f"Accept {counted(len(own), 'rule')}"
                controls.button(label, partial(fields.edit, with_accepted, own), type="primary")
                if len(own) < len(offered) and not any(map(fields.recipe.heading, ("component", "unit", "mode"))):
                    others = ", ".join(dict.fromkeys(FIELD_NAMES[rule.set].lower() for rule in offered))
                    controls.button("Accept all", partial(fields.edit, with_accepted, offered), help=f"For {others}.")
            if field != "work_type" and (name := fields.recipe.heading(field)):
                show.caution(f"Where they match, they would take the place of {quoted(name)}.")
        table = coding.table()
        key = f"rules {field} {st.session_state.get('rule edition', 0)} {len(table.frame)}"
        height = min(38 + 30 * len(table.frame), 400 if own else 440)
        kept = {
            "selection": {"rows": [at for at in st.session_state.pop("rule selected", ()) if at < len(table.frame)]}
        }
        picked = show.grid(table, selection_mode="multi-row", selection_default=kept, key=key, height=height)
    with right, st.container(gap="xsmall"):
        _selection(fields, coding, [coding.places[at] for at in picked], offered, heading)


def _selection(
    fields: FileFields, coding: Coding, places: list[int], offered: Sequence[Rule], text: str | None
) -> None:
    """What can be done with the selected rules. The rest that no rule matches is always shown."""
    is_applied = all(rule.set != coding.field for rule in offered)
    is_uncoded = coding.field == "component" and not fields.recipe.heading("component")
    show.title(f"{'Not coded' if is_uncoded else 'No rule matches'}: {coding.rest}")
    if not places:
        if text and coding.field == "component" and (terms := coding.rules_for_rest(text)):
            show.note("Its most frequent terms." + " Click one to make it a part." * is_applied)
            with st.container(horizontal=True, gap="xxsmall"):
                for rule in terms:
                    add = partial(fields.edit, with_accepted, [rule])
                    controls.button(show.plain(rule.to), add, key=f"term {rule.to}", disabled=not is_applied)
        _examples(coding.examples(text) if text else [])
        show.note(f"Select a rule to see its examples{', or several to join them' * is_applied}. {_ORDER}")
        return
    rule = coding.rules[places[0]]
    if is_applied:
        _actions(fields, coding, places)
    if len(places) == 1:
        show.title("Examples of the selected rule")
        _examples(coding.examples(rule.column if rule.test == "contains" else text or rule.column, places[0]))


def _actions(fields: FileFields, coding: Coding, picked: list[int]) -> None:
    """`picked` are places in `coding.rules`, which may also hold the suggestions for other fields."""
    rules = fields.recipe.rules
    siblings = [at for at, rule in enumerate(rules) if rule.set == coding.field]
    positions = [coding.places.index(at) for at in picked]
    places, position = [siblings[at] for at in positions], positions[0]
    rule, key = rules[places[0]], f"rule {hash(rules[places[0]])}"

    def write(changed: Sequence[Rule], *selected: int) -> None:
        fields.edit(with_rules, changed)
        st.session_state["rule edition"] = st.session_state.get("rule edition", 0) + 1
        st.session_state["rule selected"] = selected

    def move(to: int) -> None:
        write(moved(rules, places[0], siblings[to - 1]), to - 1)

    def change(name: str, typed: str) -> None:
        fields.edit(with_changed_rule, places[0], {name: typed})

    with st.container(horizontal=True, gap="xsmall", vertical_alignment="bottom"):
        if len(places) > 1:
            for name in list(dict.fromkeys(rules[at].to for at in places))[:_MOST_NAMES]:
                controls.button(f"Join as {show.plain(quoted(name))}", partial(write, joined(rules, places, name)))
        else:
            if rule.set == "work_type":
                fields.select(FIELD_NAMES[rule.set], f"{key} to", rule.to, WORKS, partial(change, "to"))
            else:
                controls.bound(st.text_input, FIELD_NAMES[rule.set], f"{key} to", rule.to, partial(change, "to"))
            limits = {"min_value": 1, "max_value": len(siblings), "width": 130, "help": "1 is tried first."}
            controls.bound(st.number_input, "Order", f"{key} order", position + 1, move, **limits)
        controls.button("Delete", partial(write, [each for at, each in enumerate(rules) if at not in places]))
    if len(places) == 1:
        label = show.plain(f"Where {quoted(rule.column)} {rule.test}")
        controls.bound(st.text_input, label, f"{key} value", rule.value, partial(change, "value"), help=_VALUE_HELP)


def _examples(texts: list[Marked]) -> None:
    lines = (
        "".join(f"<mark>{escape(each)}</mark>" if is_on else escape(each) for each, is_on in text) for text in texts
    )
    st.html(f'<ul class="rd-examples">{"".join(f"<li>{line}</li>" for line in lines)}</ul>')


def _menus(fields: FileFields, heading: str | None) -> None:
    if fields.recipe.kind == "log":
        options = {"label_visibility": "collapsed", "width": 230, "placeholder": "Code the text of"}
        labels = {name: f"Text: {name}" for name in fields.table.columns}
        fields.select(
            "Text to code", "text column", heading, labels, partial(state.open_view, "text column"), **options
        )
    with st.popover("Add a rule", type="tertiary", icon=":material/add:"):
        _new_rule(fields, heading)
    show.download("Download rules", partial(rules_csv, fields.recipe.rules), f"{fields.source.name} rules", "csv")
    with st.popover("Upload rules", type="tertiary", icon=":material/upload:"):
        file_box("A table of rules", partial(_upload, fields), "They stand before the rules that are here.")


def _new_rule(fields: FileFields, heading: str | None) -> None:
    def add() -> None:
        typed = {
            name: str(st.session_state[f"new rule {name}"] or "")
            for name in ("column", "test", "value", "set", "to", "reason")
        }
        fields.edit(with_typed_rule, typed)
        state.open_view("rule field", typed["set"])

    headings, sets = list(fields.table.columns), [field for field in FIELD_NAMES if field != "state"]
    with (
        st.form("new rule", border=False, width=520),
        st.container(horizontal=True, gap="xsmall", vertical_alignment="bottom"),
    ):
        st.selectbox("Where", headings, headings.index(heading) if heading else 0, key="new rule column", width=190)
        st.selectbox("Test", get_args(Test), int(bool(heading)), key="new rule test", width=120)
        st.text_input("Value", key="new rule value", placeholder="wash; inspect*", help=_VALUE_HELP, width=190)
        st.selectbox("Set", sets, key="new rule set", format_func=FIELD_NAMES.__getitem__, width=190)
        st.text_input("To", key="new rule to", help=_TO_HELP, width=120)
        st.text_input("Reason", key="new rule reason", width=190)
        st.form_submit_button("Add the rule", on_click=controls.guarded(add), type="primary")


def _upload(fields: FileFields, name: str, content: bytes) -> None:
    source, faults = with_rule_file(fields.source, content)
    state.change("source", source)
    if faults:
        more = f" {counted(len(faults) - 10, 'more rule has', 'more rules have')} a fault." if len(faults) > 10 else ""
        raise InputError(f"{' '.join(faults[:10])}{more} The other rules of {name} were added.")
