"""The availability screen's inputs: the period, the contract terms, and the cause and party of each loss."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from reliadash.app import controls, show, state
from reliadash.app.inputs.profit_inputs import yield_input
from reliadash.app.inputs.site_inputs import latitude_input
from reliadash.economics.statement.ledger import METER
from reliadash.errors import InputError
from reliadash.export.slides.deck import pack_bytes
from reliadash.export.statement import statement_workbook
from reliadash.fleet.replay.availability import PLANNED_WORK
from reliadash.study.document import Study
from reliadash.study.edits import contracts
from reliadash.study.statement import Account, account_of, evidence_in, or_lead_example
from reliadash.views.availability import account as words
from reliadash.views.availability.findings import site_label
from reliadash.views.availability.guarantee import losses_table
from reliadash.views.availability.pack import monthly_pack
from reliadash.views.availability.stops import shown_site
from reliadash.views.blocks import Caution

_MOST_EDITED, _MOST_OPTIONS = 500, 500
_PERIODS = {
    "last month": "Last month",
    "last quarter": "Last quarter",
    "contract year to date": "Contract year so far",
    "last contract year": "Last contract year",
    "last 12 months": "Last 12 months",
    "metered": "The metered days",
    "all": "All the data",
}
_TABLE = {"row_height": 30, "placeholder": ""}


def _account() -> Account | None:
    """None where the view has said why not."""
    try:
        return account_of(or_lead_example(state.current()))
    except InputError:
        return None


def _edit(change: Callable[..., Study], *arguments: Any) -> None:
    """An edit of the example starts from the example's own contracts."""
    state.change("availability", change(or_lead_example(state.current()), *arguments).availability)


def site_choice() -> None:
    study = or_lead_example(state.current())
    try:
        production = evidence_in(study).production
    except InputError:
        return
    if production and len(production.sites) > 1:
        options = {"options": list(production.by_name), "format_func": site_label, "label_visibility": "collapsed"}
        write = partial(state.change, "availability.site")
        controls.bound(st.selectbox, "Site", "metered site", shown_site(study, production), write, width=190, **options)


def period_and_terms() -> None:
    study, account = or_lead_example(state.current()), _account()
    if account is None and study.availability.period is None:
        return
    if account is None or account.period:
        periods = {key: label for key, label in _PERIODS.items() if key != "metered" or study.meter.files}
        shown = account.period if account else study.availability.period
        options = {"options": list(periods), "format_func": periods.get, "label_visibility": "collapsed", "width": 185}
        write = partial(state.change, "availability.period")
        controls.bound(
            st.selectbox, "Statement period", "statement period", shown if shown in periods else "all", write, **options
        )
    if account is None:
        return
    with st.popover("Contract"), st.container(width=580):
        every, listed = "availability.contracts.every", "Each site’s own"
        explained = "For every site. The Statement view has a table of each site’s terms."
        with st.container(horizontal=True):
            label = "Guaranteed availability (%)"
            controls.number(label, f"{every}.guarantee", scale=100, step=0.5, placeholder=listed, help=explained)
            controls.number("Damages per kWh", f"{every}.rate", step=0.01, placeholder=f"{listed}, or its tariff")
        with st.container(horizontal=True):
            label, explained = "Cap for each site", "For the period of the statement."
            controls.number(label, f"{every}.cap", step=1000.0, placeholder=f"{listed}, or none", help=explained)
            months = {None: f"{listed}, or January"} | dict(enumerate(contracts.MONTHS, start=1))
            controls.choice("The contract year starts in", f"{every}.year_starts", months)
        if (account.statement.sites["source"] != METER).any():  # the tickets' estimate rests on these
            with st.container(horizontal=True):
                yield_input()
                if not study.source.production_file:
                    latitude_input()
        losses = account.history.ledger.losses
        named = {each for name in ("cause", "party", "component", "work") for each in losses[name].unique()} - {""}
        names = [
            *study.plant.design.rules.excused,
            *sorted(named - {PLANNED_WORK})[:_MOST_OPTIONS],
            *(named & {PLANNED_WORK}),
        ]
        explained = "Causes, parties or components whose losses no site’s contract counts."
        controls.choices("Excused", "plant.design.rules.excused", {name: name for name in names}, help=explained)


def loss_editor() -> None:
    if (account := _account()) is None:
        return
    incidents = account.statement.incidents.head(_MOST_EDITED)
    frame = losses_table(account.statement).frame.head(_MOST_EDITED).round({"Lost": 0})
    times = st.column_config.DatetimeColumn(format="YYYY-MM-DD HH:mm")
    with controls.panel("losses"):
        if len(frame):
            which = (
                f"The {_MOST_EDITED} largest losses" if len(account.statement.incidents) > len(frame) else "Each loss"
            )
            show.heading(f"{which}: type its cause or its party, or tick it as excused")
            controls.editable_table(
                "losses",
                frame,
                lambda edited: _edit(contracts.with_attributions, incidents, edited),
                column_config={
                    "Start": times,
                    "End": times,
                    "Lost": st.column_config.NumberColumn("Lost (kWh)", format="%,d"),
                },
                disabled=[name for name in frame if name not in (contracts.CAUSE, contracts.PARTY, contracts.EXCUSED)],
                **_TABLE,
            )
        study = or_lead_example(state.current())
        if len(causes := contracts.parties_frame(study, incidents)):
            show.heading("Or type the party for every loss with a cause")
            write = partial(_edit, contracts.with_parties, causes)
            controls.editable_table("parties", causes, write, disabled=(contracts.CAUSE,), width=480, **_TABLE)
        rulings = contracts.rulings_frame(study)
        with st.expander("Rules for causes and parties"):
            show.note(
                "A rule sets the cause or the party of every loss that fits it, such as all that start during a "
                "hurricane. A blank condition fits all, and the first rule that fits wins. Write times as 2024-09-14."
            )
            write = partial(_edit, contracts.with_rulings)
            answers = {contracts.EXCUSED: st.column_config.SelectboxColumn(options=["yes", "no"])}
            controls.editable_table("rulings", rulings, write, column_config=answers, num_rows="dynamic", **_TABLE)


def statement_tools() -> None:
    if (account := _account()) is None:
        return
    study, statement = or_lead_example(state.current()), account.statement
    title = f"Guarantee statement {words.when(account)}"
    with controls.panel("statement"):
        with st.container(horizontal=True):
            if statement.has_energy:
                facts = [each.fact if isinstance(each, Caution) else each for each in words.cautions_of(study, account)]
                remarks = [
                    f"Based on: {words.files_text(study)}",
                    *facts,
                    *(each.text for each in words.assumptions_of(study, account)),
                ]
                book = partial(statement_workbook, statement, title, study.money.prices.currency, remarks)
                show.download("Statement with formulas (Excel)", book, title, "xlsx", primary=True)
            show.download(
                "Monthly pack (PowerPoint)",
                lambda: pack_bytes(monthly_pack(study)),
                f"Availability {words.when(account)}",
                "pptx",
                primary=True,
            )
        with st.expander("Each site’s contract"):
            frame = contracts.terms_frame(study)
            columns = {
                contracts.GUARANTEE: st.column_config.NumberColumn(min_value=1, max_value=100),
                contracts.RATE: st.column_config.NumberColumn(min_value=0, format="%.6g", help="Blank is the tariff."),
                contracts.CAP: st.column_config.NumberColumn(min_value=0),
                contracts.YEAR: st.column_config.SelectboxColumn(options=contracts.MONTHS),
                contracts.EXCUSED: st.column_config.TextColumn(help="Causes or parties, with semicolons between."),
            }
            write = partial(_edit, contracts.with_terms, frame)
            controls.editable_table(
                "contracts", frame, write, column_config=columns, disabled=(contracts.SITE,), **_TABLE
            )
