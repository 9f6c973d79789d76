"""Which plant is meant, and how its last year is measured."""

from functools import partial

import streamlit as st

from reliadash.app import controls, state
from reliadash.errors import InputError
from reliadash.fleet.replay.availability import NO_CAUSE, PLANNED_WORK, causes_of
from reliadash.plant.design.schema import Design
from reliadash.reading.source import log_of
from reliadash.study.edits.impacts import study_impacts
from reliadash.study.edits.plant import with_solar_plant
from reliadash.study.measured import filter_sets_period
from reliadash.study.plant import design_of, with_logs_plant
from reliadash.views.system.terms import terms_for

_MOST_CAUSES = 500


def shown_design(*, of_the_log: bool = False) -> Design | None:
    """None while the file has a question open, which the view asks."""
    try:
        return design_of(with_logs_plant(state.current()) if of_the_log else state.current())
    except InputError:
        return None


def site_choice() -> None:
    if (design := shown_design()) is None:
        return
    log = log_of(state.current().source) if design.facts.sites else None
    if log and len(log.assets) > 1:
        noun = terms_for(design.facts.is_solar).asset
        sites = {None: f"A typical {noun}"} | {name: name for name in sorted(log.assets.index)}
        explained = "Each has its own size, age and rates. With few failures, its rates are nearer the fleet’s."
        controls.choice(noun.capitalize(), "plant.design.site", sites, help=explained)


def age_inputs() -> None:
    if (design := shown_design()) is None:
        return
    has_log = design.facts.sites > 0
    if has_log:
        explained = "On: the rates are those on Fleet. Off: they are next year’s forecast, as on Trend."
        controls.switch("Use the log’s plain averages", "plant.design.plain_rates", help=explained)
    known = design.facts.age_years
    placeholder = f"{known:.1f}, from the files" if known is not None else "Not known" if has_log else "New"
    controls.number(
        "Age (years)",
        "plant.design.age_years",
        step=1.0,
        placeholder=placeholder,
        help="An operating plant is valued over the life that it has left.",
    )
    if design.as_new or design.is_operating:
        controls.switch("Appraise as new", "plant.design.as_new", help="From its first day, and with its capital.")
    if design.facts.is_solar:
        explained = "It supplies a load and sells nothing, so Profit gives the time without supply and the cost."
        controls.switch("Off-grid", "plant.design.is_off_grid", help=explained)


def solar_switch() -> None:
    try:
        is_solar = study_impacts(state.current()).is_solar
    except InputError:
        return
    explained = "Other equipment counts every hour alike, and is priced per hour down."
    controls.bound(
        st.toggle,
        "These are solar plants",
        "is solar",
        is_solar,
        partial(state.change, "plant.design.impacts.is_solar"),
        help=explained,
    )


def excused_input(*, of_the_plant: bool = False) -> None:
    """A plant can also excuse any subsystem that follows no log."""
    try:
        log = log_of(state.current().source)
    except InputError:
        return
    names = list(state.current().plant.design.rules.excused)
    if log:
        causes = [name for name in causes_of(log)[1] if name != NO_CAUSE][:_MOST_CAUSES]
        names += [*sorted(causes), *log.components]
        names += [PLANNED_WORK] if (log.tickets["work"] == "preventive").any() else []
    if of_the_plant and (design := shown_design()):
        names += [row.name.strip() for row in design.rows if row.name and row.name.strip() and not row.logged]
    if names:
        explained = "Causes, or components, whose losses the contract does not count: the grid, force majeure."
        controls.choices("Excused", "plant.design.rules.excused", {name: name for name in names}, help=explained)


def measured_inputs(is_solar: bool) -> None:
    study = state.current()
    if not filter_sets_period(study):
        periods = {
            "last 12 months": "The last 12 months",
            "last calendar year": "The last calendar year",
            "all": "The whole log",
        }
        controls.choice("Measured over", "plant.measured_over", periods)
    excused_input()
    if is_solar:
        explained = "To add to the log’s times. For a log in UTC, it is -7 in Arizona and 5.5 in India."
        path = "plant.design.sunlight.hours_to_local"
        controls.number("Hours to local time", path, step=1.0, placeholder="0, or by longitude", help=explained)
    more = st.expander(
        "Sunlight and missing ends" if is_solar else "Missing ends", key="more of the replay", on_change="rerun"
    )
    if not more.open:
        return
    with more:
        rules = {
            "nothing": "Loses nothing",
            "median": "Lasts the usual time",
            "open": "Is still open",
            "status": "Is open if its status is",
        }
        controls.choice("A ticket with no end", "plant.design.rules.no_end", rules)
        if is_solar and not study.source.production_file:
            latitude_input()
            mounts = {None: "Tracking, if the log has trackers", "fixed": "Fixed", "tracking": "Tracking"}
            controls.choice("Mount", "plant.design.sunlight.mount", mounts)


def latitude_input() -> None:
    explained = "For a clear sky; south is negative. An hourly production file, added on the data screen, is better."
    path = "plant.design.sunlight.latitude"
    controls.number("Latitude (°)", path, step=5.0, placeholder="The register’s, or 35", help=explained)


def solar_form() -> None:
    form = st.expander("Build a solar plant", key="solar form", on_change="rerun")
    if not form.open:
        return
    with form:
        controls.number("Size (MWp)", "plant.form.mwp", step=1.0)
        controls.choice("Inverters", "plant.form.inverters", {"central": "Central", "string": "String"})
        controls.switch("Trackers", "plant.form.has_trackers")
        controls.number("Years in service", "plant.form.age_years", step=1.0)
        explained = "It replaces the table with typical figures, each labelled as assumed."
        controls.button("Build", partial(state.edit, with_solar_plant), type="primary", help=explained)
