import math

import numpy as np
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose

from reliadash.plant.markov.availability import solve_steady_state
from reliadash.plant.markov.chain import Chain, solve_chain_steady_state, solve_chain_transient
from reliadash.plant.markov.joint import joint_chain
from reliadash.plant.model import Plant
from reliadash.plant.published import published_plant
from tests.plant.brute_force import joint, plants
from tests.plant.test_solvers import REFERENCE


def chain(down, *moves):
    return Chain(transitions=[{"from": a, "to": b, "rate": rate} for a, b, rate in moves], down=down)


@pytest.mark.parametrize("case", ["published", "stiff", "cold_standby"])
def test_a_plant_written_out_as_a_chain_matches_the_reference(case):
    expected = REFERENCE[case]["expected"]
    written = joint_chain(Plant.model_validate(REFERENCE[case]["model"]))
    found, limit = solve_chain_transient(written, np.array(expected["times"])), solve_chain_steady_state(written)
    assert_allclose(found.availability, expected["availability"], rtol=1e-10)
    assert_allclose(found.reliability, expected["reliability_with_repair"], rtol=1e-10)
    assert limit.unavailability == pytest.approx(expected["steady_unavailability"], rel=1e-10, abs=0)
    assert limit.mttf == pytest.approx(expected["mttf_with_repair"], rel=1e-10)
    assert solve_chain_transient(written, np.array([limit.mttf])).reliability == pytest.approx(math.exp(-1), rel=1e-6)


@settings(max_examples=40)
@given(plants().filter(joint_chain))
def test_small_chains_match_the_matrix_exponential(plant):
    written, oracle, times = joint_chain(plant), joint(plant), np.array([0.3, 20.0])
    found = solve_chain_transient(written, times)
    assert_allclose(found.availability, [oracle.at(t) @ oracle.up for t in times], rtol=1e-9, atol=1e-14)
    assert_allclose(found.uptime, [oracle.until(t) @ oracle.up for t in times], rtol=1e-9)
    assert solve_chain_steady_state(written).mttf == pytest.approx(oracle.mttf(), rel=1e-8)
    assert solve_chain_steady_state(written).unavailability == pytest.approx(
        solve_steady_state(plant).unavailability, rel=1e-9
    )


def test_a_chain_that_can_end_in_a_working_state_has_no_mttf():
    """From a, the odds are 1 to 3 of ending down for good, or in a pair of states that both work."""
    limit = solve_chain_steady_state(chain(["x"], ("a", "x", 1), ("a", "b", 3), ("b", "c", 1), ("c", "b", 2)))
    assert_allclose(limit.probabilities, [0, 0.25, 0.5, 0.25])
    assert limit.mttf == math.inf


def test_a_large_plant_has_no_joint_chain():
    plant = published_plant()
    assert len(joint_chain(plant).states) == 2 * 3 * 2 + 5
    assert joint_chain(plant.model_copy(update={"policy": "independent"})) is None
