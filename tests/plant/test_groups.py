"""Block diagrams, against reference values and against a joint chain that is written here from the definitions."""

import itertools
import json
import math
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

import reliadash as rd
from reliadash.economics.decisions.redundancy import Option, efficient_front
from reliadash.economics.operation import operation
from reliadash.errors import InputError
from reliadash.plant.markov.availability import solve_steady_state, solve_transient
from reliadash.plant.markov.sensitivity import loss_response, mttf_response, mttf_sweep
from reliadash.plant.measures import measures
from reliadash.plant.model_file import model_of, plant_from
from tests.plant.brute_force import Joint

REFERENCE = json.loads((Path(__file__).parents[1] / "reference" / "diagrams.json").read_text())


def unit(name, failure_rate, repair_rate, **more):
    return {"name": name, "failure_rate": failure_rate, "repair_rate": repair_rate, **more}


def group(*members, **more):
    return {"name": "G", "members": list(members), **more}


def mixed(scale=1.0):
    """Every feature at once, with one failure rate scaled."""
    side = group(unit("B", 0.02, 0.3, impact=0.4), unit("C", 0.03 * scale, 0.2, units=2, standby="cold"), capacity=0.7)
    cells = unit("A", 0.05, 0.4, units=3, needed=2, partial=True, common_cause=0.2, standby=0.3, capacity=0.6)
    return {"subsystems": [group(cells, side, unit("D", 0.1, 0.5, capacity=0.3), needed=2), unit("E", 0.004, 1.0)]}


def leaves(entries):
    return [leaf for entry in entries for leaf in (leaves(entry["members"]) if "members" in entry else [entry])]


def whole_chain(model, repair=True):
    parts = leaves(model["subsystems"])
    states = list(itertools.product(*(range(part.get("units", 1) + 1) for part in parts)))

    def judged(entry, down):
        if "members" not in entry:
            needed = entry.get("needed", 1)
            share = min((entry.get("units", 1) - down[entry["name"]]) / needed, 1)
            return share == 1, 1 - entry.get("impact", 1) * (1 - share if entry.get("partial") else share < 1)
        ups, outputs = zip(*(judged(member, down) for member in entry["members"]), strict=True)
        up = sum(ups) >= entry.get("needed", len(ups))
        if "capacity" in entry["members"][0]:
            return up, min(1, np.dot([member["capacity"] for member in entry["members"]], outputs))
        return up, float(up) if "needed" in entry else math.prod(outputs)

    generator = np.zeros((len(states), len(states)))
    for (row, state), (at, part) in itertools.product(enumerate(states), enumerate(parts)):
        units, down, beta, rate = part.get("units", 1), state[at], part.get("common_cause", 0), part["failure_rate"]
        working, standby = min(units - down, part.get("needed", 1)), part.get("standby", 1)
        wearing = working + (0 if standby == "cold" else standby) * (units - down - working)
        for to, speed in (
            (down + 1, (1 - beta) * rate * wearing),
            (units, beta * rate),
            (down - 1, part["repair_rate"] * repair),
        ):
            if 0 <= to <= units and to != down:
                generator[row, states.index((*state[:at], to, *state[at + 1 :]))] += speed
    names, top = [part["name"] for part in parts], {"members": model["subsystems"]}
    up, output = np.array([judged(top, dict(zip(names, state, strict=True))) for state in states], float).T
    return Joint(states, generator - np.diag(generator.sum(axis=1)), up > 0, output)


@pytest.mark.parametrize("case", REFERENCE)
def test_the_reference_diagrams(case):
    plant, expected = plant_from(REFERENCE[case]["model"]), REFERENCE[case]["expected"]
    found = measures(plant, np.array(expected["times"], float))
    for key, value in expected.items():
        assert_allclose(found[key], value, rtol=1e-9, err_msg=key)
    assert plant_from(model_of(plant)) == plant


def test_every_feature_together_matches_the_joint_chain():
    plant, chain, times = plant_from(mixed()), whole_chain(mixed()), np.array([2.0, 40.0])
    found, path, long_run = measures(plant, times), solve_transient(plant, times), chain.steady()
    assert_allclose(path.loss, [1 - chain.at(time) @ chain.output for time in times], rtol=1e-8)
    assert_allclose(path.lost_time.sum(axis=0), [chain.until(time) @ (1 - chain.output) for time in times], rtol=1e-8)
    assert_allclose(found["availability"], [chain.at(time) @ chain.up for time in times], rtol=1e-9)
    assert_allclose(found["reliability_with_repair"], [chain.reliability(time) for time in times], rtol=1e-9)
    assert found["mttf_with_repair"] == pytest.approx(chain.mttf(), rel=1e-9)
    assert found["mttf_no_repair"] == pytest.approx(whole_chain(mixed(), repair=False).mttf(), rel=1e-9)
    assert found["steady_production_loss"] == pytest.approx(1 - long_run @ chain.output, rel=1e-9)
    entering = chain.generator[chain.up][:, ~chain.up].sum(axis=1)
    assert found["outage_frequency"] == pytest.approx(long_run[chain.up] @ entering, rel=1e-9)


def test_sensitivities_match_differences_of_the_joint_chain():
    plant, step, third = plant_from(mixed()), 1e-4, 2

    def slope(measure, repair=True):
        above, below = (measure(whole_chain(mixed(math.exp(way * step)), repair)) for way in (1, -1))
        return pytest.approx((above - below) / (2 * step), rel=1e-5)

    assert mttf_response(plant.subsystems, True, plant.diagram).to_failure_rate[third] == slope(Joint.mttf)
    assert measures(plant, np.ones(1))["d_mttf_no_repair_d_failure_rate"][third] * 0.03 == slope(Joint.mttf, False)
    assert loss_response(plant, True).to_failure_rate[third] == slope(lambda chain: -chain.steady() @ chain.output)
    gained = whole_chain(mixed(0)).steady() @ whole_chain(mixed()).output - solve_steady_state(plant).output
    assert rd.Plant.from_dict(mixed()).solve().importance["improvement"]["C"] == pytest.approx(gained, rel=1e-8)
    means, elasticities = mttf_sweep(plant.subsystems, third, np.array([0.1, 1, 10]), True, plant.diagram)
    assert_allclose(means, [whole_chain(mixed(factor)).mttf() for factor in (0.1, 1, 10)], rtol=1e-7)
    assert elasticities[1] * means[1] == slope(Joint.mttf)


def test_a_very_reliable_pair_keeps_its_digits_and_its_importance():
    """The closed forms of a parallel pair."""
    rate, pair = 1e-9, group(unit("A", 1e-9, 1.0), unit("B", 1e-9, 1.0), needed=1)
    solved = rd.Plant.from_dict({"subsystems": [pair]}).solve()
    assert solved.unavailability == pytest.approx((rate / (1 + rate)) ** 2, rel=1e-12, abs=0)
    assert solved.mttf == pytest.approx((3 * rate + 1) / (2 * rate**2), rel=1e-9)
    assert_allclose(solved.importance.loc["A"], [rate / (1 + rate), 1, solved.unavailability], rtol=1e-9)


def test_the_simulation_matches_the_joint_chain():
    chain, found = whole_chain(mixed()), rd.Plant.from_dict(mixed()).simulate(60, 10_000, times=[10, 100])
    spent = chain.until(60) / 60
    assert abs(found.mean_availability - spent @ chain.up) < 4 * found.standard_error
    assert abs(found.mean_production_availability - spent @ chain.output) < 4 * found.production_standard_error
    assert_allclose(found.reliability, [chain.reliability(time) for time in (10, 100)], atol=0.02)  # 4 errors
    assert abs(found.mttf - chain.mttf()) < 4 * found.mttf_standard_error


def test_a_cold_standby_pair_of_weibulls():
    """Its life is the sum of two lives, so its reliability is their convolution."""
    life, law = stats.weibull_min(1.5, scale=1000), {"family": "weibull", "parameters": {"shape": 1.5, "scale": 1000}}
    truth = life.sf(1000) + integrate.quad(lambda first: life.pdf(first) * life.sf(1000 - first), 0, 1000)[0]
    pair = {"name": "Pair", "units": 2, "standby": "cold", "life": law, "repair_rate": 0}
    found = rd.Plant.from_dict({"subsystems": [pair]}).simulate(1000, 40_000, times=[1000])
    assert abs(found.reliability[0] - truth) < 4 * found.reliability_standard_error[0] < 0.01
    assert abs(found.mttf - 2 * life.mean()) < 4 * found.mttf_standard_error < 100


def test_a_group_too_large_is_simulated_and_says_so():
    """Twelve like members, six needed, are one birth-death chain, which is solved exactly."""
    members = [unit(str(number), 0.1, 0.4) for number in range(12)]
    found = rd.Plant.from_dict({"subsystems": [group(*members, needed=6)]}).solve()
    exact = rd.Plant.from_dict({"subsystems": [unit("All", 0.1, 0.4, units=12, needed=6, crews=12)]}).solve()
    assert list(found.simulated_groups) == ["G"] and not exact.simulated_groups
    assert found.unavailability == pytest.approx(exact.unavailability, rel=1e-10)
    assert found.mttf == pytest.approx(exact.mttf, rel=0.04)  # four errors of 10,000 histories


def test_yearly_losses_with_wear_out_match_a_simulation():
    law = {"family": "weibull", "parameters": {"shape": 3, "scale": 9000}}
    pumps = [{"name": name, "life": law, "repair_rate": 1 / 900, "capacity": 0.8} for name in "AB"]
    plant = rd.Plant.from_dict({"subsystems": [group(*pumps, needed=1)]})
    simulated = plant.simulate(3 * 8760, 30_000)
    expected = operation(plant.model, 3).losses.sum(axis=0).mean()
    assert abs(1 - expected - simulated.mean_production_availability) < 4 * simulated.production_standard_error


@pytest.mark.parametrize("days", [30, 365, 730])
def test_members_inspected_together_lose_a_third_more(days):
    """The average probability of failure on demand of a 1oo2 pair is (rate x interval)^2 / 3, for a low rate."""
    rate, interval = 1e-7, 24.0 * days
    pair = group(*(unit(name, rate, 10.0, inspect_every=interval) for name in "AB"), needed=1)
    losses = operation(plant_from({"subsystems": [pair]}), 4).losses.sum(axis=0)
    assert losses[2:].mean() == pytest.approx((rate * interval) ** 2 / 3, rel=0.02)


def test_a_member_with_thousands_of_units_is_still_exact():
    """Against its chain written out as far as twelve units down."""
    many, spare = unit("S", 1e-8, 1e-3, units=4000, needed=4000, crews=4000), unit("B", 1e-4, 0.1)
    found = rd.Plant.from_dict({"subsystems": [group(many, spare, needed=1)]}).solve()
    assert not found.simulated_groups
    down, generator = np.arange(13), np.zeros((14, 14))  # the last state has the spare down, and no unit
    generator[down[:-1], down[1:]], generator[down[1:], down[:-1]] = 1e-8 * (4000 - down[:-1]), 1e-3 * down[1:]
    generator[0, -1], generator[-1, 0] = 1e-4, 0.1
    leaving = generator.sum(axis=1) + np.array([0, *[1e-4] * 12, 4e-5])
    assert found.mttf == pytest.approx(np.linalg.solve(np.diag(leaving) - generator, np.ones(14))[0], rel=1e-8)


def test_the_best_designs_match_trying_them_all():
    plant = plant_from(mixed())
    options = [
        [Option(part, 0), Option(part.scaled(repairs=3), 1 + at**1.5)] for at, part in enumerate(plant.subsystems)
    ]

    def tried(picks):
        chosen = [offered[pick] for offered, pick in zip(options, picks, strict=True)]
        varied = plant.model_copy(update={"subsystems": tuple(each.subsystem for each in chosen)})
        return sum(each.cost for each in chosen), solve_steady_state(varied).loss

    every, front = [tried(picks) for picks in itertools.product((0, 1), repeat=5)], efficient_front(plant, options)
    best = sorted(one for one in every if not any(cost <= one[0] and loss < one[1] for cost, loss in every))
    assert_allclose(np.column_stack([front.costs, front.losses]), best)
    assert_allclose([tried(picks) for picks in front.choices], best)


def nested(depth):
    return group(nested(depth - 1)) if depth else unit("A", 1, 1)


def inside_itself():
    outer = group()
    outer["members"].append(outer)
    return outer


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        (group(), r"row 1 \(G\): the group is empty"),
        (group(nested(0), needed=2), "2 members cannot be needed when the group has only 1"),
        (inside_itself(), "members > row 1: a group cannot be inside itself"),
        (nested(11), "at most 10 deep"),
        (group(unit("A", -1, 1)), "row 1 > members > row 1 > failure_rate: a rate cannot be negative"),
        (group(unit("A", 1, 1, capacity=0.5), nested(0)), "to every member of the group, or to none"),
        (unit("A", 1, 1, capacity=0.5), "only a member of a group"),
        (group(nested(0), common_cause=0.1), "common_cause: only a subsystem has this key"),
        (group("G"), "write a subsystem or a group out in full"),
    ],
)
def test_a_faulty_group_is_named(entry, message):
    with pytest.raises(InputError, match=message):
        rd.Plant.from_dict({"subsystems": [entry]})
