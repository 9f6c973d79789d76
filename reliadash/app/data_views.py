"""The data screen's charts and tables, and its hand-overs to the other screens."""

import streamlit as st

from reliadash.app import controls, shell, show, state
from reliadash.export.spreadsheets import csv_bytes
from reliadash.fleet.log import Log
from reliadash.reading.life_sets import life_sets
from reliadash.reading.life_table import LifeTable
from reliadash.reading.reliability_table import ReliabilityTable
from reliadash.reading.source import Source, components, reading
from reliadash.study.document import Study
from reliadash.study.handover import logged_rates, plant_from_log
from reliadash.views.data.log import asset_table, component_table, log_periods, period_table
from reliadash.views.data.log_charts import pareto_chart, period_chart, timeline_chart, worst_assets_chart
from reliadash.views.data.summary import account_table, excluded_table, subset_table
from reliadash.views.data.table_charts import lives_chart, reliability_chart

_MOST_BUTTONS = 40


def log_views(source: Source, log: Log) -> None:
    found, periods = components(source), log_periods(source)
    views = {"components": "Components"} if len(found) > 1 else {}  # a Pareto chart of one bar says nothing
    views["periods"] = "By month" if log.is_dated else "By age"
    with st.container(horizontal=True, vertical_alignment="center"):
        view = controls.view("source.view", views | {"timeline": "Timeline", "assets": "Worst assets"})
        st.space("stretch")
        _fit_menu(source, "Fit a component")
        _plant_button(source)
    if view == "components":
        show.chart(pareto_chart(found))
        show.table(component_table(source))
    elif view == "periods":
        show.chart(period_chart(log, found, periods))
        if len(found) == 1:
            show.table(component_table(source))
        show.table(period_table(source))
    else:
        assets = asset_table(source)
        show.chart(
            timeline_chart(log, found, assets.frame) if view == "timeline" else worst_assets_chart(log, assets.frame)
        )
        show.table(assets)


def table_views(source: Source, table: LifeTable | ReliabilityTable) -> None:
    subsets = subset_table(source)
    with st.container(horizontal=True, horizontal_alignment="right"):
        if subsets:
            _fit_menu(source, "Fit a mode or group")
        if st.button("Fit a distribution", type="primary"):
            _go_to_fit(source, None)
    if isinstance(table, LifeTable):
        show.chart(lives_chart(life_sets(source)[0].data, table.unit))
    else:
        show.chart(reliability_chart(table))
    if subsets:
        show.table(subsets)


def row_account(source: Source) -> None:
    show.table(account_table(source))
    if reading(source).account.excluded:
        excluded = excluded_table(source)
        label = "Download the excluded rows, with their lines and reasons"
        show.download(label, lambda: csv_bytes(excluded.frame), excluded.title, "csv")


def _fit_menu(source: Source, label: str) -> None:
    with st.popover(label):
        for found in life_sets(source)[:_MOST_BUTTONS]:
            if st.button(show.plain(found.label), key=f"fit {found.key}", type="tertiary"):
                _go_to_fit(source, found.key)


def _go_to_fit(source: Source, key: str | None) -> None:
    study = _study_of(source)
    if study.fit.sample.life_set != key:
        study = study.changed("fit.sample", {"life_set": key})
    state.replace(study)
    shell.go_to("fit")


def _plant_button(source: Source) -> None:
    has_rates = any(rate.failures for rate in logged_rates(source))
    explained = (
        "Replaces the plant’s subsystems with these components, their rates, repair times and costs."
        if has_rates
        else "The plant needs failures over a stretch of time, which this log does not give."
    )
    if st.button("Send rates to the plant", type="primary", disabled=not has_rates, help=explained):
        state.replace(plant_from_log(_study_of(source)))
        shell.go_to("system")


def _study_of(source: Source) -> Study:
    """The study, with the example as its data if that is what is on screen."""
    return state.current().changed("source", source)
