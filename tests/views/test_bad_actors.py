"""Bad actors and the Weibull table, against sums made here with pandas and the synthetic case's known lives."""

import io
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import integrate, optimize, special

import reliadash as rd
from reliadash.economics.appraisal import operation_of
from reliadash.export.workbook import workbook_bytes
from reliadash.reading.options import file_at, source_with
from reliadash.study.archive import load, save
from reliadash.study.document import Study
from reliadash.study.edits.components import with_minor_limits
from reliadash.study.plant import design_of, live_plant, prices_of
from reliadash.views.blocks import Chart, Offer
from reliadash.views.data.open_doubts import with_doubts_apart
from reliadash.views.fit.lives import lives_in
from reliadash.views.fit.screen import FIT
from reliadash.views.fleet.screen import FLEET
from reliadash.views.report import report_of
from tests.fleet.logs import written
from tests.fleet.test_lives import CASE, RULES, TRUTH, metered
from tests.reading.files import source_of
from tests.screens import assert_sound, open_screen
from tests.views.shown import Shown, close_to

DEVICES = Path(__file__).parents[2].parent / "shared" / "field" / "life" / "deviceg.csv"


def coded(rules=RULES, **options):
    return Study(source=source_with(file_at(CASE / "orders.csv"), {"rules": rules, **options}))


def study_of(frame, **choices):
    return Study(source=source_of(frame.to_csv(index=False), **choices))


def test_the_parts_of_a_plant_of_unknown_age_are_not_taken_for_new():
    """In the long run a part fails once in its mean life. New ones would fail under half as often in a year."""
    rng, shape, scale = np.random.default_rng(2), 3.0, 14_000
    ages = np.cumsum(scale * rng.weibull(shape, (20, 15)), axis=1)
    machine, _ = np.nonzero(ages < 70_000)
    starts = pd.Timestamp("2016-01-01") + pd.to_timedelta(ages[ages < 70_000].round(), "h")
    orders = pd.DataFrame({"Machine": [f"K-{at}" for at in machine], "Start": starts, "Downtime (h)": 20.0})
    study = study_of(orders.assign(Component=["Ring"] * (len(orders) - 1) + ["Belt"]))
    study = accepted(study, "Use in the plant")
    operation = operation_of(design_of(study), prices_of(study))
    assert operation.repairs[0, 0] == pytest.approx(8760 / (scale * special.gamma(1 + 1 / shape)), rel=0.15)


def with_sides(share):
    """Ten machines' engine orders, of which a share name a side."""
    rng = np.random.default_rng(4)
    sides = np.where(rng.random(300) < share, rng.choice(["LH ", "RH "], 300), "")
    starts = pd.Timestamp("2020-01-01") + pd.to_timedelta(rng.integers(30_000, size=300), "h")
    orders = {"Machine": [f"M-{at % 10}" for at in range(300)], "Start": starts, "Text": np.char.add(sides, "engine")}
    rules = pd.DataFrame({"value": ["engine", "lh", "rh"], "set": ["component", "unit", "unit"]})
    rules = rules.assign(column="Text", test="contains", to=["Engine", "Left", "Right"])
    return rd.Plant.from_log(rd.read_log(pd.DataFrame(orders), rules=rules)).to_dict()["subsystems"][0]


@pytest.mark.parametrize(("share", "units"), [(0.1, 1), (0.9, 2)])
def test_a_side_that_orders_name_does_not_halve_what_a_fault_loses(share, units):
    engine = with_sides(share)
    assert (engine["units"], engine["partial"]) == (units, False)


@pytest.mark.parametrize(("credit", "could_overturn"), [(-100, False), (-20_000, True)])
def test_a_credit_takes_a_line_of_its_own_only_if_it_shows_in_the_total(credit, could_overturn):
    orders = {"Machine": ["A", "B"] * 20, "Start": pd.date_range("2020-01-01", periods=40, freq="9D")}
    study = study_of(pd.DataFrame(orders).assign(Cost=[credit, *range(5000, 5039)]))
    _, (caution,) = with_doubts_apart(Shown(FLEET, "overview", study).answer, study, "fleet")
    assert ("is negative" in caution.fact, caution.could_overturn) == (True, could_overturn)


def accepted(study, label):
    (offer,) = (each for each in Shown(FIT, "table", study).blocks if isinstance(each, Offer) and each.label == label)
    return offer.edit(study)


def weibull_table(study):
    frame = Shown(FIT, "table", study).table("Weibull table")
    return frame.set_index(frame.columns[0])


@pytest.fixture(scope="module")
def jobs():
    """Seals fail often and cheaply, gearboxes seldom and dearly, and "Other" costs most of all."""
    rng, rows = np.random.default_rng(1), []
    for part, count, cost, hours in (
        ("Seal", 60, 100, 2),
        ("Gearbox", 6, 9000, 3),
        ("Motor", 40, 3000, 9),
        ("Belt", 8, 50, 40),
        ("Other", 30, 8000, 1),
    ):
        for at in range(count):
            start, mode = 100 * (len(rows) + 1), rng.choice(["Leak", "Worn", ""])
            rows.append((f"Line {at % 3}", part, mode, start, start + hours, round(cost * rng.uniform(0.8, 1.2))))
    return written("Asset,Component,Failure mode,Start,End,Cost", *rows)


def test_cost_leads_and_a_catch_all_never_does(jobs):
    shown, costs = Shown(FLEET, "actors", study_of(jobs)), jobs.groupby("Component").Cost.sum()
    table = shown.table("Bad actors").set_index("Component")
    assert list(table.index) == ["Motor", "Gearbox", "Seal", "Belt", "Other"]
    assert list(table["Cost"]) == list(costs[table.index])
    share = round(100 * (costs["Motor"] + costs["Gearbox"]) / costs.sum())
    assert shown.sentence == f"Motor and Gearbox account for {share} % of the cost."
    assert shown["No named component"][:1] == close_to(costs["Other"])
    # The named parts average 28.5 failures, and a failure about 1,600.
    assert list(table["Jack-knife class"]) == ["Acute and chronic", "Acute", "Chronic", "", ""]


@pytest.mark.parametrize("level", ["asset", "component", "mode"])
@pytest.mark.parametrize("measure", ["cost", "downtime", "failures"])
def test_every_bar_cell_and_point_opens_the_tickets_that_add_up_to_it(jobs, level, measure):
    def total(tickets):
        hours = (tickets["End"] - tickets["Start"]) / pd.Timedelta(hours=1)
        return {"cost": tickets["Cost"].sum(), "downtime": hours.sum(), "failures": len(tickets)}[measure]

    study = study_of(jobs, roles=(("Failure mode", "mode"),), window_end="2022-01-01")
    study = study.changed("fleet.level", level).changed("fleet.measure", measure)
    pareto, heatmap, knife = (each for each in Shown(FLEET, "actors", study).blocks if isinstance(each, Chart))
    bars, cells = pareto.figure.data[0].x, np.ravel(heatmap.figure.data[0].z)
    assert sum(bars) == pytest.approx(total(jobs))
    assert [total(pareto.tickets(0, at).frame) for at in range(len(bars))] == pytest.approx(bars)
    assert [total(heatmap.tickets(0, at).frame) for at in range(len(cells))] == pytest.approx(cells)
    points = knife.figure.data[0]
    assert [len(knife.tickets(0, at).frame) for at in range(len(points.x))] == list(points.x)
    if measure != "failures":
        assert [total(knife.tickets(0, at).frame) for at in range(len(points.x))] == pytest.approx(points.x * points.y)


def test_one_large_ticket_is_pointed_out(jobs):
    jobs = jobs.assign(Cost=jobs.Cost.mask(jobs.index == 5, 400_000))
    assert (
        "One ticket of $400,000 is 98.5 % of the cost of “Seal”." in Shown(FLEET, "actors", study_of(jobs)).answer.facts
    )


def test_cheap_planned_work_renews_nothing_under_a_limit_of_cost():
    rows = [("Corrective", 1, 900), ("Preventive", 300, 20), ("Corrective", 501, 30), ("Corrective", 1001, 800)]
    study = study_of(written("Component,Work type,Start,Cost", *(("Pump", *row) for row in rows)))
    limited = lives_in(with_minor_limits(study, {"Pump": 100})).data
    assert (list(lives_in(study).data.lower), list(limited.lower)) == ([299, 201, 500], [1000])


def test_a_log_with_no_cost_or_time_is_ranked_by_count_with_no_jack_knife(jobs):
    shown = Shown(FLEET, "actors", study_of(jobs.drop(columns=["End", "Cost"])))
    assert shown.sentence == "Seal and Motor account for 69 % of the failures."
    assert sum(isinstance(each, Chart) for each in shown.blocks) == 2


def test_the_table_holds_the_true_weibulls_and_asks_for_the_costs():
    table = weibull_table(coded())
    assert list(table.index) == list(TRUTH)
    for part, truth in TRUTH.items():
        assert table.loc[part, "β"] == pytest.approx(truth["shape"], rel=0.15)
        assert table.loc[part, "η"] == pytest.approx(truth["scale_hours"], rel=0.15)
        alone = Shown(FIT, "predict", coded().changed("fit.sample.life_set", f"lives:{part}"))
        assert [alone["Weibull shape β"][0], alone["B10 life"][0]] == close_to(*table.loc[part, ["β", "B10"]])
    assert list(table["Verdict"]) == ["Wear-out", "Wear-out", "Random"]
    assert list(table["Policy"]) == ["Needs the costs", "Needs the costs", "Run to failure"]


def test_the_best_age_minimises_the_cost_found_by_quadrature_and_is_exported():
    study = accepted(coded(), "Assume 3 times")
    track = weibull_table(study).loc["Track"]

    def cost(age):
        def lasting(time):
            return np.exp(-((time / track["η"]) ** track["β"]))

        return (lasting(age) + 3 * (1 - lasting(age))) / integrate.quad(lasting, 0, age)[0]

    best = optimize.minimize_scalar(cost, bounds=(1000, 30000))
    # The table's β may differ from its line's by 1e-4, which moves the saving by a few times that.
    assert [track["Best age"], track["Saving"]] == pytest.approx([best.x, 1 - best.fun / cost(80000)], rel=5e-4)
    assert set(weibull_table(study.changed("fit.table.cost_ratio", 1.0))["Policy"]) == {"Run to failure"}

    report = report_of(load(save(study.changed("report.topics", ("fleet", "fit")))))
    assert {"Bad actors", "Weibull table"} <= {each.title for each in report.sections}
    book = openpyxl.load_workbook(io.BytesIO(workbook_bytes([("", table) for table in report.tables])))
    (row,) = (row for row in book["Weibull table"].values if row[0] == "Track")
    assert row[-2] == pytest.approx(track["Best age"])


def test_small_jobs_are_named_before_any_verdict_and_one_click_restores_the_shapes():
    study = coded(RULES[RULES["to"] != "minor"])
    assert set(weibull_table(study)["Verdict"]) == {"Many small jobs"}
    assert set(weibull_table(study)["Policy"]) == {"Not known"}
    table = weibull_table(load(save(accepted(study, "Count them as minor"))))
    assert list(table["β"]) == pytest.approx([each["shape"] for each in TRUTH.values()], rel=0.15)


def test_wear_out_on_a_few_failures_is_no_finding_and_does_not_go_to_the_plant():
    rows = [("Belt", hour) for hour in (1, 1000, 2100, 3050, 4100)] + [("Fan", 4200)]
    shown = Shown(FIT, "table", study_of(written("Component,Start", *rows)))
    assert (shown.sentence, shown.answer.is_finding) == ("Belt may wear out, but has under 10 failures.", False)
    assert "Use in the plant" not in [each.label for each in shown.blocks if isinstance(each, Offer)]


def test_bursts_of_jobs_are_not_called_early_failures():
    starts = np.cumsum(200 * np.random.default_rng(0).weibull(0.5, 80) + 1)
    shown = Shown(FIT, "predict", study_of(written("Asset,Start", *(("Press", start) for start in starts))))
    assert "many small jobs" in shown.sentence
    assert not shown.answer.is_finding


def test_a_modes_lives_are_suspended_by_the_other_modes():
    rng, rows = np.random.default_rng(2), []
    for pump in range(200):
        worn, leak = 3000 * rng.weibull(4, 12), rng.exponential(5000, 12)
        starts, modes = np.cumsum(np.minimum(worn, leak)), np.where(worn < leak, "Worn", "Leak")
        rows += [(f"P{pump}", *pair) for pair in zip(starts, modes, strict=True) if pair[0] < 15000]
    study = study_of(written("Asset,Start,Failure mode", *rows), roles=(("Failure mode", "mode"),))
    table = weibull_table(study.changed("fit.table.subject", "mode"))
    for mode, shape, scale in (("Worn", 4, 3000), ("Leak", 1, 5000)):
        error = 3 / np.sqrt(table.loc[mode, "Failures"])  # three standard errors of ln β, and of β ln η
        assert table.loc[mode, "β"] == pytest.approx(shape, rel=error)
        assert table.loc[mode, "η"] == pytest.approx(scale, rel=error / shape)
    assert (table["Failures"] + table["Suspensions"]).nunique() == 1


@pytest.mark.parametrize("hours_a_day", [None, 12])
def test_the_plant_takes_the_lives_and_keeps_the_repair_bill_of_the_log(hours_a_day):
    study = accepted(coded(hours_a_day=hours_a_day), "Use in the plant")
    design = design_of(study)
    assert [row.life_law.family for row in design.rows] == ["weibull"] * 3
    assert not live_plant(study.plant.design, study.source).typed_over
    # The forecast counts every ticket of the 14 machines, and fits no lives.
    logged = rd.read_log(CASE / "orders.csv", rules=RULES).forecast().components.set_index("name")["budget"] / 14
    bills = operation_of(design, prices_of(study)).repairs[:, 0] * [row.repair_cost for row in design.rows]
    assert list(bills) == pytest.approx([logged[row.name] for row in design.rows], rel=0.1)


def test_operating_hours_are_named_wherever_they_are_shown():
    study = study_of(metered())
    assert "operating h per asset" in Shown(FLEET, "components", study).sentence
    assert Shown(FIT, "predict", study).answer.headlines[0].value.endswith("operating hours")


@pytest.mark.parametrize(("screen", "view"), [("fleet", "actors"), ("fit", "table")])
def test_the_pages_draw(jobs, screen, view):
    assert_sound(open_screen(screen, study_of(jobs).with_open_view(screen, view)))


@pytest.mark.skipif(not DEVICES.exists(), reason="the field files are absent")
def test_the_modes_of_device_g_are_as_published():
    table = weibull_table(Study(source=source_with(file_at(DEVICES), {})))
    # Meeker and Escobar (1998), table 15.2: sigma is 1.49 for surge, and 0.231 for wear.
    assert sorted(1 / table["β"]) == pytest.approx([0.231, 1.49], rel=0.01)


def test_wear_out_is_not_counted_as_none_where_no_part_can_be_judged():
    starts = pd.date_range("2022-01-01 08:00", periods=12, freq="500h")
    frame = pd.DataFrame({"Asset": "A", "Start": starts, "Component": ["Pump", "Fan", "Fan"] * 4})
    assert Shown(FIT, "table", study_of(frame)).answer.headlines[0].value == "Not known"
