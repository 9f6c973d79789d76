import heapq
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

from reliadash.distributions import FAMILIES
from reliadash.errors import InputError
from reliadash.plant.distribution_spec import DistributionSpec
from reliadash.plant.markov.availability import solve_transient
from reliadash.plant.model import Plant, Subsystem
from reliadash.plant.simulation import simulate
from reliadash.plant.simulation.sampling import sample

SIGMAS = 4.5  # a few hundred comparisons are made, on fixed seeds


def weibull(shape, scale):
    return DistributionSpec(family="weibull", parameters={"shape": shape, "scale": scale})


def assert_within_error(estimate, expected):
    assert (np.abs(estimate.by_period - expected) <= SIGMAS * estimate.by_period_error + 1e-9).all()
    assert abs(estimate.overall - np.mean(expected)) <= SIGMAS * estimate.overall_error + 1e-9


def assert_agrees_with_the_exact_solver(plant, horizon, runs):
    found = simulate(plant, horizon, runs, seed=1, periods=4)
    exact = solve_transient(plant, np.linspace(0, horizon, 5))
    assert_within_error(found.unavailability, np.diff(exact.downtime) * 4 / horizon)
    assert_within_error(found.loss, np.diff(exact.lost_time.sum(axis=0)) * 4 / horizon)
    assert 0 < found.loss.overall_error < 0.02 * found.loss.overall
    return found, exact


@pytest.mark.parametrize("policy", ["independent", "renew"])
@pytest.mark.parametrize("standby", ["hot", "cold", 0.4])
@pytest.mark.parametrize("crews", [1, 2, 4])
def test_exponential_inputs_agree_with_the_exact_solver(policy, standby, crews):
    shared = {"standby": standby, "crews": crews}
    parts = (
        Subsystem(units=4, needed=2, failure_rate=0.1, repair_rate=0.3, partial=True, **shared),
        Subsystem(units=2, failure_rate=0.05, repair_rate=0.2, **shared),
        Subsystem(units=3, needed=3, failure_rate=0.004, repair_rate=0.2, partial=True, **shared),
        Subsystem(failure_rate=0.005, repair_rate=0.5),
    )
    found, exact = assert_agrees_with_the_exact_solver(
        Plant(policy=policy, subsystems=parts, restore_rate=0.4), 60, 4000
    )
    if policy == "renew":
        assert_within_error(found.failures, np.diff(exact.repairs.sum(axis=0)))


@pytest.mark.parametrize("standby", ["hot", 0.2])
def test_hundreds_of_units_that_queue_for_crews(standby):
    part = Subsystem(
        units=300, needed=260, crews=50, failure_rate=0.01, repair_rate=0.05, standby=standby, partial=True
    )
    assert_agrees_with_the_exact_solver(Plant(subsystems=(part,)), 120, 1000)


@pytest.mark.parametrize("policy", ["independent", "renew"])
def test_zero_rates_and_a_restoration_of_any_distribution(policy):
    parts = (
        Subsystem(units=3, failure_rate=0.05, repair_rate=0, standby="cold"),
        Subsystem(units=2, crews=2, failure_rate=0, repair_rate=0),
    )
    restoration = DistributionSpec(family="lognormal", parameters={"sigma": 1, "median": 8})
    assert_agrees_with_the_exact_solver(Plant(policy=policy, subsystems=parts, restoration=restoration), 200, 4000)


def test_a_unit_that_wears_out_settles_at_its_mean_life_over_its_mean_cycle():
    repair = DistributionSpec(family="lognormal", parameters={"sigma": 0.8, "median": 5})
    plant = Plant(subsystems=(Subsystem(units=2, crews=2, life=weibull(3, 100), repair=repair),))
    found = simulate(plant, 8000, 2000, seed=3, periods=2).unavailability
    life, outage = 100 * special.gamma(4 / 3), 5 * np.exp(0.32)
    assert found.by_period[1] == pytest.approx((outage / (life + outage)) ** 2, abs=SIGMAS * found.by_period_error[1])


def one_history_by_hand(rng, horizon):
    """Three units, one needed, one crew, spares wearing at half speed: a plain loop over remaining lives."""
    left, queue, now, downtime = list(40 * rng.weibull(3, 3)), [], 0.0, 0.0
    while now < horizon:
        speeds = [1.0] + [0.5] * (len(left) - 1) if left else []
        waits = [life / speed for life, speed in zip(left, speeds, strict=True)]
        step = min([*waits, horizon - now, *(back - now for back in queue[:1])])
        downtime += step * (not left)
        now += step
        left = [life - step * speed for life, speed in zip(left, speeds, strict=True)]
        if step in waits:
            del left[waits.index(step)]
            heapq.heappush(queue, max([now, *queue]) + 30 * rng.weibull(2))
        elif queue and queue[0] <= now + 1e-9:
            heapq.heappop(queue)
            left.append(40 * rng.weibull(3))
    return downtime / horizon


def test_warm_spares_that_wear_out_agree_with_a_plain_loop():
    rng = np.random.default_rng(5)
    by_hand = np.array([one_history_by_hand(rng, 400) for _ in range(1500)])
    part = Subsystem(units=3, standby=0.5, life=weibull(3, 40), repair=weibull(2, 30))
    found = simulate(Plant(subsystems=(part,)), 400, 6000, seed=2).unavailability
    error = np.hypot(found.overall_error, by_hand.std() / np.sqrt(len(by_hand)))
    assert found.overall == pytest.approx(by_hand.mean(), abs=SIGMAS * error)
    assert error < 0.03 * found.overall


@pytest.mark.parametrize("family", ["lognormal", "gamma", "weibull_competing", "weibull_mixture"])
def test_direct_draws_follow_their_distribution(family):
    source = FAMILIES[family].of(*(parameter.typical for parameter in FAMILIES[family].declared))
    assert stats.kstest(sample(source, (200, 100), np.random.default_rng(1)).ravel(), source.cdf).pvalue > 0.01


SMALL = Plant(subsystems=(Subsystem(failure_rate=0.1, repair_rate=1.0),))


def test_the_standard_error_is_the_spread_between_seeds():
    found = [simulate(SMALL, 100, 50, seed).unavailability for seed in range(200)]
    assert np.std([f.overall for f in found]) == pytest.approx(np.mean([f.overall_error for f in found]), rel=0.15)


def test_a_seed_repeats_and_progress_reaches_the_end():
    seen = []
    first, second = simulate(SMALL, 1000, 3000, 7, progress=seen.append), simulate(SMALL, 1000, 3000, 7)
    assert first.unavailability.overall == second.unavailability.overall
    assert seen == sorted(seen) and len(seen) > 1 and seen[-1] == 1


def test_stretching_every_life_is_a_lower_failure_rate():
    found = simulate(SMALL, 100, 4000, 1, periods=2, stretches=lambda runs: np.tile([[[4.0], [1.0]]], runs))
    exact = solve_transient(SMALL.with_subsystem(0, SMALL.subsystems[0].scaled(failures=0.25)), np.array([0, 50, 100]))
    assert_within_error(found.unavailability, np.diff(exact.downtime) / 50)


def test_memory_does_not_grow_with_the_histories():
    peaks = []
    for runs in (2000, 20_000):
        tracemalloc.start()
        simulate(SMALL, 2000, runs, 1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert_allclose(peaks[1], peaks[0], rtol=0.3)


@pytest.mark.parametrize("policy", ["independent", "renew"])
def test_a_request_that_is_too_long_is_refused_with_a_size_that_would_do(policy):
    plant = SMALL.model_copy(update={"policy": policy, "restore_rate": 1.0})
    with pytest.raises(InputError, match=r"Ask for [\d,]+ or fewer") as refusal:
        simulate(plant, 1000, 10**9, 1, most_seconds=0.05)
    runs = int(str(refusal.value).split("Ask for ")[1].split()[0].replace(",", ""))
    assert simulate(plant, 1000, runs, 1, most_seconds=0.05).runs == runs
    with pytest.raises(InputError, match="Shorten the horizon to about"):
        simulate(plant, 1e15, 10, 1)
