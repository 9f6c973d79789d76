"""The Python interface. The small log is worked by hand, and the drawn one has known rates."""

import re
import subprocess
import sys

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

import reliadash as rd
from tests.fleet.logs import YEAR, drawn, written
from tests.references import reference

TICKETS = written(
    "Site,Component,Cause,Start,End,Cost",
    ("A", "Inverter", "Heat", 0, 10, 100),
    ("A", "Inverter", "Dust", 300, 330, 300),
    ("B", "Inverter", "Heat", 500, 520, 200),
    ("B", "Tracker", "Wind", 1000, None, None),
)


def test_a_path_and_a_frame_give_the_same_rates(tmp_path):
    TICKETS.to_csv(tmp_path / "log.csv", index=False)
    rates = rd.read_log(TICKETS).rates()
    pd.testing.assert_frame_equal(rates, rd.read_log(tmp_path / "log.csv").rates())
    pd.testing.assert_frame_equal(
        rates, rd.read_log([TICKETS[:3], TICKETS[2:].set_index("Site").reset_index()]).rates()
    )
    columns = ["failures", "exposure_hours", "mtbf_hours", "mttr_hours", "cost"]
    assert rates.loc["Inverter", columns].tolist() == pytest.approx([3, 1940, 1940 / 3, 20, 600])
    by_asset = rd.read_log(TICKETS).where(component="Inverter").rates(by="asset")
    assert by_asset[columns].to_numpy().tolist() == [[2, 960, 480, 20, 400], [1, 980, 980, 20, 200]]


def test_the_command_lines_choices_are_keywords():
    renamed = TICKETS.rename(columns={"Site": "p", "Cause": "q"})
    log = rd.read_log(renamed, asset="p", unit="q", units_per_asset={"Inverter": 4}, window_end="2020-01-20")
    assert log.rates().loc["Inverter", "exposure_hours"] == 2 * 4 * 480 - 40
    assert (log.tickets["unit"].tolist(), log.excluded["line"].tolist()) == (["Heat", "Dust"], [4, 5])


def test_a_log_by_age_gives_hours_too():
    log = rd.read_log(pd.DataFrame({"unit": [1, 1], "days": [5, 10], "event": ["Repair", "End"]}))
    assert (log.rates()["mtbf_hours"].iloc[0], log.lives().lower.tolist()) == (240, [120, 120])


def test_changing_a_logs_tickets_does_not_change_the_next_reading():
    tickets = rd.read_log(TICKETS).tickets
    tickets.loc[:, "cost"] = 0.0
    assert rd.read_log(TICKETS).tickets["cost"].sum() == 600


def test_lives_from_lists_series_and_tables():
    for times in ([1, 2, 6], pd.Series([1, 2, 6], index=[7, 8, 9]), rd.read_lives(pd.DataFrame({"hours": [1, 2, 6]}))):
        assert rd.fit(times, "exponential").parameters["scale"] == pytest.approx(3)
    assert rd.rank([1, 2, 6], ["weibull", "exponential"])[0].family == "exponential"
    lives = rd.read_lives(
        pd.DataFrame({"a": [1.234, 2.766], "b": ["x", "y"]}),
        time="a",
        status="b",
        means={"x": "failed", "y": "suspended"},
    )
    assert rd.fit(lives, "exponential").summary.loc["scale", "estimate"] == pytest.approx(4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rd.read_log("no such file.csv"), "Cannot read"),
        (lambda: rd.read_log(7), "path or a DataFrame"),
        (lambda: rd.read_log(TICKETS, colour="red"), "colour"),
        (lambda: rd.read_log(pd.DataFrame({"Start": ["03/04/2024", "03/05/2024"]})), "date_order='day-first'"),
        (lambda: rd.read_log(TICKETS).lives(), "Name one of"),
        (lambda: rd.read_log(TICKETS).rates(by="Cause"), "use `where`"),
        (lambda: rd.fit(TICKETS, "weibull"), "read_lives"),
        (lambda: rd.Plant.from_dict({"subsystems": [{}]}), "row 1 > failure_rate"),
        (lambda: rd.appraise(rd.read_log(TICKETS)), "takes a Plant"),
        (lambda: rd.Plant.from_log(TICKETS), "what read_log returns"),
        (lambda: rd.read_log(TICKETS).availability(impact={"Tracker": 15}), "a share from 0 to 1"),
        (lambda: rd.read_log(TICKETS.drop(columns="End")).availability(), "lacks the end"),
        (lambda: rd.appraise(rd.Plant.from_log(rd.read_log(TICKETS)), tarif=1), "no price named “tarif”"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(rd.InputError, match=message):
        call()


def test_a_missing_repair_time_is_given_or_listed_as_assumed():
    assert "Inverter has no count of units" in rd.Plant.from_log(rd.read_log(TICKETS)).assumptions[1]
    log = rd.read_log(TICKETS, units_per_asset={"Inverter": 1, "Tracker": 1})
    assert rd.Plant.from_log(log).assumptions == ["Tracker has no repair times in the log, so 336 hours are assumed."]
    plant = rd.Plant.from_log(log, repair_hours=8)
    assert (plant.solve().availability, plant.assumptions) == (pytest.approx(0.97 * 2000 / 2008, rel=1e-6), [])
    assert rd.Plant.from_log(
        log.where(component="Inverter", asset="A"), asset="A"
    ).solve().availability == pytest.approx(0.96)


def test_a_model_gives_the_reference_unavailability():
    published = reference("systems")["published"]
    plant = rd.Plant.from_dict(rd.Plant.from_dict(published["model"]).to_dict())
    assert plant.solve().unavailability == pytest.approx(published["expected"]["steady_unavailability"], rel=1e-9)


def test_from_a_messy_log_to_the_money_that_its_true_rates_give():
    """Ten inverters a site each fail twice a year, and are down for 100 hours: 2.23 % of the time."""
    tickets = drawn(30, 10, lambda rng: rng.exponential(YEAR / 2), 5, seed=6, age_years=3, repair_hours=100).assign(
        Cost=500
    )
    tickets.loc[tickets.index[::7], "End"] = None
    messy = pd.concat([tickets, tickets[::20].assign(Cost=0)]).sample(frac=1, random_state=1)
    plant = rd.Plant.from_log(rd.read_log(messy))
    down = 100 / 4480
    assert 1 - plant.solve().production_availability == pytest.approx(down, rel=0.08)  # three standard errors
    simulated = plant.simulate(horizon=10 * YEAR, runs=300)
    assert 1 - simulated.mean_production_availability == pytest.approx(down, rel=0.08)
    assert simulated.mean_failures == pytest.approx(10 * 10 * YEAR / 4480, rel=0.06)
    money = rd.appraise(plant, capacity=2000, specific_yield=1500, tariff=0.1, degradation=0)
    assert money.lost_revenue == pytest.approx(300_000 * down, rel=0.08)
    assert money.repair_bill == pytest.approx(500 * 10 * YEAR / 4480, rel=0.06)
    assert money.npv == pytest.approx(money.summary["cash"] @ 1.06 ** -np.arange(18.0))  # 17 of 25 years are left
    assert "discount_rate is assumed to be 0.06." in money.assumptions


def test_every_result_has_a_short_repr_a_summary_and_a_plot():
    log = rd.read_log(TICKETS)
    plant = rd.Plant.from_log(log)
    fits = [rd.fit([1, 2, 6], "weibull", method) for method in ("mle", "rrx", "weibayes", "bayes")]
    for result in (
        log,
        log.where(Cause="Wind", asset="A"),
        *fits,
        log.availability(),
        plant,
        plant.solve(),
        plant.simulate(runs=5),
        rd.appraise(plant),
    ):
        assert len(repr(result)) < 100
        assert isinstance(result.summary, pd.DataFrame) and len(result.summary)
        assert isinstance(result.plot(), go.Figure) and result.plot().data


def test_the_chain_does_not_import_streamlit():
    script = "import sys, reliadash as rd; rd.fit([1, 2, 6], 'weibull').plot()"
    script += "; print(rd.__version__, 'streamlit' in sys.modules)"
    assert re.fullmatch(r"\d+\.\d+\.\d+ False\n", subprocess.check_output([sys.executable, "-c", script], text=True))
