"""A designer with no file: a family's three functions, and then a PV system as a slider moves a rate.

The expected values are the Weibull's formulas, and the published system's own chain, written out here.
"""

import itertools
import math

import numpy as np
import pytest

CURVES = """chart => chart._fullData.filter(trace => trace.type === "scatter").map(trace => (
    {name: trace.name, panel: trace.xaxis, x: Array.from(trace.x), y: Array.from(trace.y)}))"""
EARLIER = "Before the change"
UNITS, RATES = (2, 1, 3, 2, 1), (1e-4, 2e-4, 3e-4, 4e-4, 5e-4)  # one unit of each is needed


def curves(user):
    """The first chart's curves, by name and panel. The chart must be wholly in view."""
    chart = user.main.locator(".js-plotly-plot").first
    chart.locator(".scatterlayer .trace").first.wait_for(state="attached")
    box = chart.bounding_box()
    assert box["y"] + box["height"] <= 720
    return {(each["name"], each["panel"]): np.array([each["x"], each["y"]], float) for each in chart.evaluate(CURVES)}


def mttf(rates):
    """From the states in which the system works. Each subsystem has one crew, which repairs at a rate of 1."""
    states = list(itertools.product(*map(range, UNITS)))
    generator = np.zeros((len(states), len(states)))
    for row, state in enumerate(states):
        for at, down in enumerate(state):
            for step, rate in ((1, (UNITS[at] - down) * rates[at]), (-1, min(down, 1))):
                generator[row, row] -= rate
                if (target := (*state[:at], down + step, *state[at + 1 :])) in states:
                    generator[row, states.index(target)] += rate
    return np.linalg.solve(-generator, np.ones(len(states)))[0]


def test_a_familys_three_functions_move_together(visit):
    user = visit().click("Distributions").click("Keep this curve")
    drawn = curves(user.slide("shape β slider", 2))
    for shape in (2, 2.5):
        name = f"Weibull (β {shape}, η 1,000)"
        (t, density), (_, reliability), (_, hazard) = (drawn[name, panel] for panel in ("x", "x2", "x3"))
        assert reliability == pytest.approx(np.exp(-((t / 1000) ** shape)))
        assert hazard == pytest.approx(shape / 1000 * (t / 1000) ** (shape - 1))
        assert density == pytest.approx(hazard * reliability)


def test_a_rate_moves_the_availability_the_mttf_the_sensitivity_and_the_profit(visit):
    user = visit().click("PV Markov model").select("Open an example", "Maihulla and Yusuf’s system")
    user.select("Subsystem", "Distributor")
    doubled = (*RATES[:4], 1e-3)
    after, before = mttf(doubled), mttf(RATES)
    down = {name: 1 / (1 + math.e * mean) for name, mean in (("The plant", after), (EARLIER, before))}

    drawn = curves(user.slide("Failure rate", 6))
    for name, share in down.items():  # a restoration has the rate e
        assert 1 - drawn[name, "x"][1, -1] == pytest.approx(share, rel=1e-3)

    assert (EARLIER, "x") in curves(user.open_view("MTTF"))
    assert f"MTTF {after:,.1f} h was {before:,.1f} h" in user.answer()

    elasticity = 100 * (mttf((*RATES[:4], 1.0001e-3)) / after - 1) / 0.01
    assert curves(user.click("Sensitivity"))["Distributor", "x"][1, 6] == pytest.approx(elasticity, rel=1e-3)
    assert "most sensitive to Distributor" in user.answer()
    user.click("States").sees("λ 0.001")

    hours, profit = curves(user.go("profit").click("Profit curves (K1, K2)"))["K2 = 0.1", "x"][:, -1]
    assert (hours, 90 - profit) == pytest.approx((100, 100 * down["The plant"]), rel=0.01)  # it starts up
    assert curves(user.slide("K1", 2))["K2 = 0.1", "x"][1, -1] == pytest.approx(1.1 * (profit + 10) - 10)

    assert (EARLIER, "x") not in curves(user.click("Put back"))
    assert f"MTTF {before:,.1f} h" in user.go("system").open_view("MTTF").answer()


def test_charts_fill_the_first_screen_of_fit_on_a_real_log(visit, field):
    user = visit().upload(field / "logs" / "excavators.csv").go("fit")
    box = user.main.locator(".js-plotly-plot").first.bounding_box()
    assert box["width"] * (min(box["y"] + box["height"], 720) - box["y"]) >= 0.4 * 1280 * 720
