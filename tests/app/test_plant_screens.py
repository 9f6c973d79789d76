"""Every view of the plant's three screens, with the examples and with awkward plants."""

import re

import plotly.graph_objects as go
import pytest

from reliadash.app import decisions_views, profit_views, system_views
from reliadash.errors import InputError
from reliadash.export import decisions, markup, money, plant
from reliadash.plant.design.build import with_row
from reliadash.study.document import Study
from reliadash.study.edits.pins import with_pin
from reliadash.study.edits.plant import EXAMPLE_PLANTS, with_example_chain, with_example_plant
from reliadash.views.blocks import Table
from tests.screens import assert_sound, open_screen, words

MARKED = "<b>x</b> **y** $a$ %{z} {{w}}"
SMALL = Study().changed("plant.sampling.runs", 20).changed("money.prices.years", 4)


def edited(study=SMALL, rows=slice(2, None), **fields):
    design = study.plant.design
    return study.changed("plant.design", with_row(design.changed("rows", design.rows[rows]), 0, **fields))


def renewed(study, **restoration):
    design = study.plant.design.changed("policy", "renew")
    return study.changed("plant.design", design.changed("restoration", dict(design.restoration) | restoration))


def priced(study, **prices):
    return study.changed("money.prices", dict(study.money.prices) | prices)


STUDIES = {
    **{key: with_example_plant(SMALL, key).changed("money.prices.years", 4) for key in EXAMPLE_PLANTS},
    "chain": with_example_chain(SMALL),
    "never fails": edited(rows=slice(2, 3), failure=0.0),
    "never repaired": edited(units=2.0, repair=0.0, repair_unit="a year"),
    "never restored": renewed(edited(units=2.0), figure=0, unit="a day"),
    "any restoration": renewed(edited(units=3.0), kind="distribution"),
    "stiff": edited(rows=slice(2, 3), units=6.0, failure=1e-4, repair=1e-3, life_law=None),
    "worthless": priced(
        edited(repair_cost=0.0, unit_price=None), tariff=0, capital=0, fixed_cost=0, years=1, currency=""
    ),
    "marked": priced(edited(name=MARKED), currency="<i>$"),
}


def assert_readable(text):
    assert not re.search(r"\b(nan|NaN|inf|None(?! of))\b", text)
    assert "<b>x" not in text and "<i>" not in text


def check_part(part):
    if isinstance(part, Table):
        assert len(part.frame)
        assert_readable(markup.table_html(part, 30))
    elif isinstance(part, go.Figure):
        assert any(trace.x is not None and len(trace.x) for trace in part.data)
        spec = str(part.to_plotly_json())
        assert "<b>x" not in spec and "<i>" not in spec and "%{z}" not in spec


@pytest.mark.parametrize("name", STUDIES)
def test_every_view_gives_an_answer_or_a_reason(name):
    study, refusals = with_pin(STUDIES[name]), set()
    screens = (system_views.PLANT_VIEWS, profit_views.PLANT_VIEWS, decisions_views.VIEWS)
    for views in (system_views.CHAIN_VIEWS, profit_views.CHAIN_VIEWS) if name == "chain" else screens:
        for key, (_, work_out) in views.items():
            try:
                shown = work_out(study, None)
            except InputError:
                refusals.add(key)
                continue
            assert_readable(markup.answer_html(shown.answer))
            for part in (shown.main, *shown.details):
                check_part(part)
    expected = {
        "never fails": {"mttf", "sensitivity", "replacement"},
        "never repaired": {"replacement"},
        "worthless": {"replacement"},
    }
    assert refusals == expected.get(name, set())
    for section in (each for topic in (plant, money, decisions) for each in topic.sections(study)):
        for part in (*(figure for _, figure in section.charts), *section.tables):
            check_part(part)


@pytest.mark.parametrize(
    ("screen", "path", "view"),
    [
        ("system", "plant.view", "copula"),
        ("system", "plant.view", "simulation"),
        ("profit", "money.view", "compare"),
        ("decisions", "decisions.view", "replacement"),
    ],
)
def test_the_screens_draw_and_keep_names_as_text(screen, path, view):
    study = with_pin(renewed(STUDIES["marked"], kind="distribution")).changed(path, view)
    assert_sound(open_screen(screen, study))


@pytest.mark.parametrize("screen", ["system", "profit", "decisions"])
def test_a_half_typed_row_is_named_and_the_table_stays(screen):
    app = open_screen(screen, edited(repair=None))
    assert "Row 1 (Inverters), Repair" in words(app).replace("\\", "")
    assert len(app.dataframe) == 1


def test_one_click_applies_an_action_or_a_design():
    app = open_screen("decisions")
    assert app.session_state["study"].plant.design.rows[2].units == 1
    second = next(rank for rank, line in enumerate(app.main.markdown, start=1) if "A second inverter" in line.value)
    assert app.button(key=f"apply {second}").click().run().session_state["study"].plant.design.rows[2].units == 2

    app = open_screen("decisions", Study().changed("decisions.view", "designs"))
    promised = words(app).split("delivers ")[1].split(",")[0]
    study = app.main.button[0].click().run().session_state["study"]
    assert f"{promised} of possible energy" in words(open_screen("system", study))


def test_a_distribution_is_typed_in_and_the_table_follows():
    app = open_screen("system", SMALL.changed("plant.view", "simulation"))
    app.selectbox(key="Life distribution").select("lognormal").run()
    app.number_input(key="Life distribution sigma").set_value(0.5).run()
    app.number_input(key="Life distribution median").set_value(1000).run()
    assert app.session_state["study"].plant.design.rows[2].failure == pytest.approx(1133.15)  # 1000 exp(1 / 8)
    assert "sigma must be a number above 0" in words(
        app.number_input(key="Life distribution sigma").set_value(-1).run()
    )


def test_a_refused_simulation_leaves_the_rest_of_the_report():
    exact, simulated = plant.sections(Study().changed("plant.sampling.runs", 10_000_000))
    assert "of possible energy is delivered" in exact.answer.sentence
    assert "or fewer" in simulated.answer.cautions[0]
