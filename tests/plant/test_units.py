"""Impact, inspections and age: against tests/reference/units.json, closed forms, and each method against the other."""

import math

import numpy as np
import pytest

import reliadash as rd
from reliadash.economics.operation import operation
from reliadash.plant.distribution_spec import DistributionSpec
from reliadash.plant.model import Plant, Subsystem
from reliadash.plant.renewals import mean_present_age
from reliadash.plant.simulation import simulate
from tests.fleet.logs import written
from tests.references import reference

YEAR = 8760
CASES = reference("units")
WEARING = {"family": "weibull", "parameters": {"shape": 3, "scale": 4 * YEAR}}
SKEWED = {"family": "lognormal", "parameters": {"sigma": 1.5, "median": 100}}


@pytest.mark.parametrize("crews", ["a crew each", "one fewer"])  # the second is simulated event by event
@pytest.mark.parametrize("name", CASES)
def test_the_reference_plants(name, crews):
    case, (part,) = CASES[name], CASES[name]["model"]["subsystems"]
    plant = Plant(subsystems=[part | {"crews": part["crews"] - (crews == "one fewer")}])
    histories, yearly = simulate(plant, case["horizon"], 1000, 1), operation(plant, round(case["horizon"] / YEAR))
    ((key, expected),) = case["expected"].items()
    simulated, solved = (
        (histories.loss, yearly.losses.mean())
        if key == "production_loss"
        else (histories.failures, yearly.repairs.sum())
    )
    assert simulated.overall == pytest.approx(expected, abs=4 * simulated.overall_error)
    assert solved == pytest.approx(expected, rel=0.005)  # the wait for an inspection is taken at its mean


@pytest.mark.parametrize(
    "fields",
    [
        {"units": 5, "needed": 5, "crews": 5, "partial": True, "age": 3 * YEAR, "impact": 0.4},
        {"units": 5, "needed": 4, "crews": 5, "partial": True, "age": YEAR, "repair_to": "as_before"},
        {"units": 3, "needed": 3, "crews": 3},
        {"units": 9, "needed": 9, "crews": 9, "partial": True, "inspect_every": YEAR / 4},
    ],
)
def test_the_yearly_figures_are_those_of_the_simulation(fields):
    plant = Plant(subsystems=[{"life": WEARING, "repair": SKEWED} | fields])
    yearly, histories = operation(plant, 6), simulate(plant, 6 * YEAR, 20_000, 1, periods=6)
    assert yearly.repairs[0] == pytest.approx(histories.failures.by_period, rel=0.03, abs=0.01)
    assert yearly.losses.mean() == pytest.approx(
        histories.loss.overall, abs=4 * histories.loss.overall_error + 0.02 * histories.loss.overall
    )


def test_money_follows_the_wear_out():
    """A unit that lasts about 40 years fails within 10 with the chance 1 - exp(-(1/4)^3)."""
    life = {"family": "weibull", "parameters": {"shape": 3, "scale": 40 * YEAR}}
    money = rd.appraise(
        rd.Plant.from_dict({"subsystems": [{"life": life, "repair_rate": 0.1}]}), years=10, repair_cost=1e4
    )
    assert 10 * money.repair_bill == pytest.approx(-1e4 * math.expm1(-1 / 64), rel=2e-3)


def test_a_fault_that_loses_nothing_is_no_outage():
    model = {"subsystems": [{"failure_rate": 0.01, "repair_rate": 0.09, "impact": impact} for impact in (0, 0.5)]}
    plant = rd.Plant.from_dict(model)
    solved, simulated = plant.solve(), plant.simulate(horizon=1e5, runs=100)
    assert (solved.availability, solved.production_availability, solved.mttf) == pytest.approx((0.9, 0.95, 100))
    assert (simulated.mean_availability, simulated.mean_production_availability) == pytest.approx((0.9, 0.95), abs=2e-3)


def test_a_running_plant_starts_with_repairs_under_way():
    plant = Plant(subsystems=[Subsystem(failure_rate=1e-4, repair_rate=4e-4)])
    assert operation(plant, 2, True).losses[0] == pytest.approx([0.2, 0.2])


def test_units_that_are_replaced_settle_at_the_mean_age_of_renewal_theory():
    """E[T^2] / (2 E[T])."""
    life = DistributionSpec(**WEARING)
    assert mean_present_age(life, 40.0 * YEAR) == pytest.approx(
        2 * YEAR * math.gamma(5 / 3) / math.gamma(4 / 3), rel=2e-3
    )
    assert mean_present_age(life, YEAR / 4) == pytest.approx(YEAR / 4, rel=1e-3)


@pytest.mark.parametrize(
    ("fields", "message"),
    [({"impact": 1.5}, "impact"), ({"inspect_every": 0}, "inspect_every"), ({"age": 1e9}, "lasts so long")],
)
def test_bad_keys_are_named(fields, message):
    with pytest.raises(rd.InputError, match=message):
        rd.Plant.from_dict({"subsystems": [{"life": WEARING, "repair_rate": 1} | fields]})
    with pytest.raises(rd.InputError, match='age: this needs the policy "independent"'):
        rd.Plant.from_dict(
            {"policy": "renew", "restore_rate": 1, "subsystems": [{"life": WEARING, "repair_rate": 1, "age": 5}]}
        )


def test_a_sites_rate_is_shrunk_toward_the_fleets_and_its_repairs_keep_their_skew():
    rng = np.random.default_rng(1)
    sites = np.repeat([f"S{n}" for n in range(30)], rng.poisson(rng.gamma(4, 5, 30)) + 1)
    start = rng.uniform(0, 4 * YEAR, len(sites))
    rows = zip(sites, ["Inverter"] * len(sites), start, start + rng.lognormal(2, 1.5, len(sites)), strict=True)
    log = rd.read_log(written("Site,Component,Start,End", *rows), units_per_asset={"Inverter": 10})
    own = log.rates(by="asset")["mtbf_hours"]
    (worst,), (typical,) = (rd.Plant.from_log(log, asset=name).model.subsystems for name in (own.index[0], None))
    assert own.iloc[0] < 1 / worst.failure_rate < 1 / typical.failure_rate
    assert dict(worst.repair.parameters)["sigma"] == pytest.approx(1.5, abs=0.2)
    assert worst.repair.mean == pytest.approx(log.rates().loc["Inverter", "mttr_hours"], rel=1e-3)
