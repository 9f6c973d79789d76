import math

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose
from scipy import integrate, stats

from reliadash.errors import InputError
from reliadash.plant.distribution_spec import DistributionSpec
from reliadash.plant.markov.availability import solve_steady_state, solve_transient
from reliadash.plant.markov.lifetime import hazards, lifetime, reliability
from reliadash.plant.markov.sensitivity import loss_response, mttf_response, mttf_sweep
from reliadash.plant.measures import measures
from reliadash.plant.model import Copula, Plant, Subsystem
from reliadash.plant.published import published_chain, published_plant
from tests.plant.brute_force import joint, plants
from tests.references import reference

REFERENCE = reference("systems")
TIMES = np.array([0.0, 0.01, 0.7, 6.0, 90.0])


def alone(policy="independent", **fields):
    restoration = {key: fields.pop(key) for key in ("restore_rate", "restoration") if key in fields}
    return Plant(policy=policy, subsystems=(Subsystem(**fields),), **restoration)


def assert_matches_reference(model, case):
    expected = REFERENCE[case]["expected"]
    found = measures(model, np.array(expected["times"], dtype=float))
    for key, value in expected.items():
        assert_allclose(found[key], value, rtol=1e-8, err_msg=key)


@pytest.mark.parametrize("case", [name for name, case in REFERENCE.items() if "model" in case])
def test_plants_match_the_whole_state_space_at_40_digits(case):
    assert_matches_reference(Plant.model_validate(REFERENCE[case]["model"]), case)


def test_the_papers_presets_match_the_reference():
    assert_matches_reference(published_plant(), "published")
    assert_matches_reference(published_chain(), "fourteen_state_diagram")


@settings(max_examples=40)
@given(plants())
def test_curves_match_the_joint_chain(plant):
    chain, found = joint(plant), solve_transient(plant, TIMES)
    at, until = np.array([chain.at(t) for t in TIMES]), np.array([chain.until(t) for t in TIMES])
    close = {"rtol": 1e-7, "atol": 1e-10}  # expm itself is good only to about 1e-13 absolute
    assert_allclose(found.availability, at @ chain.up, **close)
    assert_allclose(found.unavailability, at @ ~chain.up, **close)
    assert_allclose(found.loss, at @ (1 - chain.output), **close)
    assert_allclose(found.whole, at[:, 0], **close)
    assert_allclose(found.uptime, until @ chain.up, **close)
    assert_allclose(found.lost_time.sum(axis=0), until @ (1 - chain.output), **close)
    first = plant.subsystems[0]
    on_spares = [state != "down" and 0 < state[0] <= first.spares for state in chain.states]
    assert_allclose(found.on_spares[0], at @ on_spares, **close)
    for repair in (True, False):
        chain = joint(plant, repair)
        survival = [chain.reliability(t) for t in TIMES]
        assert_allclose(reliability(plant.subsystems, TIMES, repair), survival, rtol=1e-8, atol=1e-14)
        assert lifetime(plant.subsystems, repair).mean == pytest.approx(chain.mttf(), rel=1e-8)


@settings(max_examples=30)
@given(plants(repair_rates=(0.05, 0.2, 1.0)))
def test_long_run_and_its_derivatives_match_the_joint_chain(plant):
    chain, found = joint(plant), solve_steady_state(plant)
    steady = chain.steady()
    assert found.unavailability == pytest.approx(steady @ ~chain.up, rel=1e-7)
    assert found.loss == pytest.approx(steady @ (1 - chain.output), rel=1e-7)
    entering = chain.generator[chain.up][:, ~chain.up].sum(axis=1)
    assert found.outage_frequency == pytest.approx(steady[chain.up] @ entering, rel=1e-7, abs=1e-14)

    def slope(measure, rate):
        first = plant.subsystems[0]
        moved = (joint(plant.with_subsystem(0, first.scaled(**{rate: math.exp(h)}))) for h in (1e-3, -1e-3))
        return (measure(next(moved)) - measure(next(moved))) / 2e-3

    for response, measure in (
        (mttf_response(plant.subsystems, repair=True), lambda c: c.mttf()),
        (loss_response(plant, production=False), lambda c: c.steady() @ ~c.up),
        (loss_response(plant, production=True), lambda c: c.steady() @ (1 - c.output)),
    ):
        margin = 1e-4 * response.value  # of the oracle's central difference
        assert response.to_failure_rate[0] == pytest.approx(slope(measure, "failures"), abs=margin)
        assert response.to_repair_rate[0] == pytest.approx(slope(measure, "repairs"), abs=margin)


@pytest.mark.parametrize("repair", [True, False])
def test_a_sweep_matches_the_joint_chain_at_each_rate(repair):
    plant, factors = published_plant(), np.array([0.1, 1.0, 10.0])

    def mttf(factor):
        return joint(plant.with_subsystem(3, plant.subsystems[3].scaled(failures=factor)), repair).mttf()

    means, elasticities = mttf_sweep(plant.subsystems, 3, factors, repair)
    assert_allclose(means, [mttf(f) for f in factors], rtol=1e-8)
    slopes = [math.log(mttf(f * 1.001) / mttf(f / 1.001)) / (2 * math.log(1.001)) for f in factors]
    assert_allclose(elasticities, slopes, rtol=1e-3)


def test_the_hazard_is_the_slope_of_the_cumulative_hazard():
    parts = Plant.model_validate(REFERENCE["independent_two_crews_warm"]["model"]).subsystems
    for repair in (True, False):
        chain = joint(Plant(subsystems=parts), repair)
        slope = math.log(chain.reliability(39.99) / chain.reliability(40.01)) / 0.02
        assert hazards(parts, np.array([40.0]), repair)[1].sum() == pytest.approx(slope, rel=1e-6)


@pytest.mark.parametrize("stages", [3, 60])
def test_a_gamma_restoration_matches_a_chain_of_stages(stages):
    law = DistributionSpec(family="gamma", parameters={"shape": stages, "scale": 5 / stages})
    parts = (
        Subsystem(units=2, failure_rate=0.3, repair_rate=1.0),
        Subsystem(failure_rate=0.05, repair_rate=1.0),
    )
    plant = Plant(policy="renew", subsystems=parts, restoration=law)
    chain, times = joint(plant, stages=stages), np.array([0.5, 5.0, 7.0, 30.0, 400.0])
    found = solve_transient(plant, times)
    assert_allclose(found.unavailability, [chain.at(t) @ ~chain.up for t in times], rtol=1e-7)
    assert_allclose(found.uptime, [chain.until(t) @ chain.up for t in times], rtol=1e-8)
    assert solve_steady_state(plant).unavailability == pytest.approx(chain.steady() @ ~chain.up, rel=1e-8)


@pytest.mark.parametrize(
    ("law", "oracle"),
    [
        (DistributionSpec(family="lognormal", parameters={"sigma": 0.02, "median": 10}), stats.lognorm(0.02, scale=10)),
        (DistributionSpec(family="weibull", parameters={"shape": 0.3, "scale": 4}), stats.weibull_min(0.3, scale=4)),
        (DistributionSpec(family="lomax", parameters={"shape": 0.7, "scale": 4}), stats.lomax(0.7, scale=4)),
    ],
)
def test_rare_outages_last_as_long_as_their_restoration(law, oracle):
    """With at most one outage likely, U(t) is the failure rate times the integral of the restoration's survival."""
    times = np.array([1.0, 10.0, 10.3, 300.0])
    expected = [1e-13 * integrate.quad(oracle.sf, 0, t, points=[t / 30, t / 25], limit=200)[0] for t in times]
    found = solve_transient(alone("renew", failure_rate=1e-13, repair_rate=0, restoration=law), times)
    assert_allclose(found.unavailability, expected, rtol=1e-6)


def test_a_plant_that_fails_in_rhythm_matches_its_poisson_count():
    """400 cold stages and one of restoration, all at rate 1: it is down when the count of stages is 400 mod 401."""
    plant = alone("renew", units=400, standby="cold", failure_rate=1.0, repair_rate=0.0, restore_rate=1.0)
    times = np.array([390.0, 8020.0, 40100.0])
    expected = [stats.poisson.pmf(np.arange(400, 60000, 401), t).sum() for t in times]
    assert_allclose(solve_transient(plant, times).unavailability, expected, rtol=1e-6)


@pytest.mark.parametrize(("needed", "repair_rate"), [(2000, 0.01), (1990, 0.01), (1000, 1e-5), (1500, 0.0)])
def test_2000_strings_with_a_crew_each_are_binomial(needed, repair_rate):
    times = np.array([10.0, 1e3, 2.9e4, 3e5, 1e12])
    plant = alone(units=2000, needed=needed, crews=2000, failure_rate=1e-5, repair_rate=repair_rate, partial=True)
    either = 1e-5 + repair_rate
    down = stats.binom(2000, 1e-5 / either * -np.expm1(-either * times)[:, None])
    found = solve_transient(plant, times)
    assert_allclose(found.unavailability, down.sf(2000 - needed)[:, 0], rtol=1e-8, atol=1e-20)
    shortfall = np.maximum(np.arange(2001) - (2000 - needed), 0) / needed
    assert_allclose(found.loss, down.pmf(np.arange(2001)) @ shortfall, rtol=1e-8, atol=1e-20)


@pytest.mark.parametrize(("needed", "repair_rate"), [(1, 0.01), (1000, 0.005), (1960, 0.5), (1, 0.0), (1700, 0.05)])
def test_the_mttf_of_2000_strings_matches_the_first_passage_recursion(needed, repair_rate):
    with mpmath.workdps(40):
        step = total = mpmath.mpf(0)
        for down in range(2001 - needed):
            step = (1 + repair_rate * min(down, 1) * step) / (mpmath.mpf(1e-5) * (2000 - down))
            total += step
    parts = (Subsystem(units=2000, needed=needed, failure_rate=1e-5, repair_rate=repair_rate),)
    assert lifetime(parts, repair=True).mean == pytest.approx(float(total), rel=1e-7)


def test_a_tiny_availability_keeps_its_digits():
    """One unit: A(t) = (b + a exp(-(a + b) t)) / (a + b)."""
    times = np.array([1.0, 80.0, 1e6, 1e11])
    found = solve_transient(alone("renew", failure_rate=2, repair_rate=0, restore_rate=1e-9), times)
    assert_allclose(found.availability, (1e-9 + 2 * np.exp(-(2 + 1e-9) * times)) / (2 + 1e-9), rtol=1e-8)


def test_stiff_unavailability_keeps_its_digits_at_very_long_times():
    plant = Plant.model_validate(REFERENCE["stiff"]["model"])
    found = solve_transient(plant, np.array([1e3, 1e15, 1e17, 1e30]))
    assert_allclose(found.unavailability, REFERENCE["stiff"]["expected"]["steady_unavailability"], rtol=1e-7)
    mttf = REFERENCE["stiff"]["expected"]["mttf_with_repair"]
    assert_allclose(reliability(plant.subsystems, np.array([3 * mttf]), repair=True), math.exp(-3), rtol=1e-8)


@pytest.mark.parametrize("policy", ["renew", "independent"])
@pytest.mark.parametrize("units", [1, 3])
def test_a_plant_that_cannot_fail(policy, units):
    found = measures(alone(policy, units=units, failure_rate=0, repair_rate=0, restore_rate=1), TIMES)
    assert found["availability"] == found["reliability_with_repair"] == [1.0] * len(TIMES)
    assert_allclose(found["uptime"], TIMES)
    assert (found["steady_unavailability"], found["mttf_no_repair"]) == (0, math.inf)


@pytest.mark.parametrize("policy", ["renew", "independent"])
def test_a_plant_that_is_never_repaired(policy):
    times = np.array([1.0, 60.0, 1e9])
    found = measures(alone(policy, failure_rate=0.5, repair_rate=0, restore_rate=0), times)
    assert_allclose(found["availability"], np.exp(-times / 2), rtol=1e-9)
    assert_allclose(found["uptime"], -2 * np.expm1(-times / 2), rtol=1e-8)
    assert found["steady_unavailability"] == 1


def test_the_derivative_at_a_failure_rate_of_zero():
    """MTTF = 1 / (a + 3 b), whose derivatives at b = 0 are -1 / a^2 and -3 / a^2."""
    parts = (
        Subsystem(failure_rate=0.5, repair_rate=1),
        Subsystem(units=3, needed=3, failure_rate=0, repair_rate=1),
        Subsystem(units=2, failure_rate=0, repair_rate=1),
    )
    assert_allclose(measures(Plant(subsystems=parts), TIMES)["d_mttf_no_repair_d_failure_rate"], [-4, -12, 0])


def test_the_copula_rate():
    assert Copula().rate == pytest.approx(math.e)
    assert Copula(theta=2, phi=math.e**4, x=3).rate == pytest.approx(math.e**5)
    assert Copula(theta=1000, phi=math.e**4, x=3).rate == pytest.approx(math.e**4)


def test_a_backlog_too_large_to_follow_is_refused_by_name():
    plant = alone(name="Modules", units=100_000, needed=100_000, failure_rate=1e-3, repair_rate=0.0)
    with pytest.raises(InputError, match="Modules: more than 12,000 units"):
        solve_transient(plant, np.array([1e6]))
