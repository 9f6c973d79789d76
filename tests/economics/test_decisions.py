import itertools
import math

import numpy as np
import pytest
from scipy import stats

from reliadash.economics.appraisal import appraisal
from reliadash.economics.decisions.actions import rank_actions
from reliadash.economics.decisions.designs import best_point, design_options, upgraded
from reliadash.economics.decisions.terms import ActionCosts, Goal, Stocking
from reliadash.economics.decisions.upkeep import replacement_plan
from reliadash.economics.prices import Prices
from reliadash.economics.risk import missed, sample_outcomes, simulated_losses
from reliadash.economics.yearly_simulation import Sampling
from reliadash.plant.design.build import plant_of, with_row
from reliadash.plant.design.schema import Design, Row
from reliadash.plant.markov.availability import solve_steady_state
from reliadash.study.document import Study
from reliadash.study.plant import design_of
from reliadash.views.decisions.actions import action_sentence
from reliadash.views.decisions.designs import design_answer
from reliadash.views.decisions.upkeep import replacement_answer, stock_answer
from reliadash.views.profit.uncertainty import levels_table, worth_table

# It fails once a year and is down for 1 % of the time; a year's full output sells for 100,000.
INVERTER = Row(
    name="Inverters",
    units=1,
    needed=1,
    failure=8672.4,
    failure_unit="hours MTBF",
    repair=87.6,
    repair_unit="hours MTTR",
    standby="cold",
    repair_cost=400,
    unit_price=3000,
)
DESIGN = Design(rows=(INVERTER,))
PRICES = Prices(capacity=1000, specific_yield=1000, tariff=0.1, degradation=0, discount_rate=0, years=20)


def sentence(action):
    return action_sentence(action, "$", ActionCosts())


def action(design, start):
    return next(each for each in rank_actions(design, PRICES, ActionCosts()) if sentence(each).startswith(start))


def test_actions_match_the_long_run_worked_by_hand():
    """With a cold spare and two crews, 0, 1 and 2 units are down in the proportions 1, r and r^2 / 2."""
    ratio = 1 / 99
    down = ratio**2 / 2 / (1 + ratio + ratio**2 / 2)
    yearly = 100_000 * (0.01 - down) - 400 * ((1 - down) / 0.99 - 1)
    second = action(DESIGN, "A second inverter")
    assert second.gain == pytest.approx(20 * yearly - 3000, rel=1e-3)  # the first days are better than the long run
    assert sentence(second) == "A second inverter pays back in 3.0 years, and gains $16,800."
    faster = 100_000 * (0.01 - 1 / 199) - (600 * 200 / 199 - 400)
    assert action(DESIGN, "Repairing").gain == pytest.approx(20 * faster, rel=2e-3)
    assert rank_actions(DESIGN, PRICES, ActionCosts())[0] == second
    assert appraisal(second.design, PRICES).npv - appraisal(DESIGN, PRICES).npv == second.gain


def test_an_action_without_a_price_asks_for_it():
    found = action(with_row(DESIGN, 0, unit_price=None), "A second inverter")
    assert sentence(found) == "A second inverter is worth buying at up to $19,800: give the price of a unit."
    assert not found.pays


@pytest.mark.parametrize("goal", [Goal(), Goal(kind="budget", budget=12_000), Goal(kind="target", target=0.995)])
def test_the_chosen_design_is_the_best_of_all_that_could_be_applied(goal):
    farm = design_of(Study())
    design, prices, terms = farm.changed("rows", farm.rows[2:]), Prices(), ActionCosts()
    base, found = appraisal(design, prices), design_options(design, prices, terms)
    bills, everything = base.repair_bills @ base.finance.discounts, []
    for steps in itertools.product(itertools.product(range(4), range(3)), repeat=2):
        changed, cost = design, 0
        for index, (units, halvings) in enumerate(steps):
            changed = upgraded(changed, prices, terms, index, units, halvings)
            cost += units * design.rows[index].unit_price + bills[index] * (1.5**halvings - 1)
        everything.append((changed, cost, solve_steady_state(plant_of(changed)).loss))
    if goal.kind == "value":
        best = max(everything, key=lambda each: appraisal(each[0], prices).npv)
    elif goal.kind == "budget":
        best = min((each for each in everything if each[1] <= goal.budget), key=lambda each: each[2])
    else:
        best = min((each for each in everything if each[2] <= 1 - goal.target), key=lambda each: each[1])
    assert found.at(best_point(found, goal)) == best[0] != design


def test_a_target_out_of_reach_says_so():
    found = design_options(DESIGN, PRICES, ActionCosts())
    assert design_answer(found, Goal(kind="target", target=1)).sentence.startswith("No design reaches")


def test_a_constant_rate_is_run_to_failure_and_a_failure_costs_its_lost_revenue_too():
    plan = replacement_plan(DESIGN, PRICES, ActionCosts(), 0)
    assert plan.failure_cost == pytest.approx(400 + 1000)
    assert replacement_answer(DESIGN, PRICES, plan).sentence.startswith("Run Inverters to failure")


def test_spares_cover_the_lead_time():
    """One failure a year, and a year's lead time: P(3 or fewer) = 8 / (3 e) = 98.1 %, where P(2 or fewer) = 92 %."""
    answer = stock_answer(DESIGN, PRICES, Stocking(lead_time_days=365), 0)
    assert answer.sentence == "Keep 3 spares for Inverters: that covers a 365-day lead time 98.1 % of the time."


def test_the_chance_of_missing_a_guarantee_with_and_without_doubt():
    """Outages of 1 h are too short to matter but for their sum, which is gamma given their Poisson count."""
    design = with_row(DESIGN, 0, failure=2.0, failure_unit="a year", repair=1.0, failures_seen=3.0)
    years = simulated_losses(design, 5, Sampling(runs=20_000))
    counts = np.arange(1, 200)
    exceeding = stats.gamma.sf(5, counts)
    for losses, chances in (
        (years.chance_only, stats.poisson.pmf(counts, 2)),
        (years.with_doubt, stats.nbinom.pmf(counts, 3.5, 3 / 5)),
    ):
        by_history = missed(losses, 1 - 5 / 8760).mean(axis=1)
        assert by_history.mean() == pytest.approx(chances @ exceeding, abs=4 * by_history.std() / math.sqrt(20_000))


def test_the_data_most_worth_improving_is_that_whose_doubt_costs_most():
    rows = (
        INVERTER.changed("failures_seen", 400),
        INVERTER.changed("name", "Transformer").changed("failure", 30_000).changed("failures_seen", 2),
    )
    design = Design(rows=rows)
    found = sample_outcomes(design, PRICES, 1)
    assert worth_table(design, found, "$").frame["Subsystem"].tolist() == ["Transformer", "Inverters"]
    levels = levels_table(found, "$").frame.set_index("Case")
    assert levels["NPV"].idxmin() == levels["Energy delivered"].idxmin() == levels.iloc[:, 1].idxmax() == "P90"
    assert (found.npvs >= levels.loc["P90", "NPV"]).mean() == pytest.approx(0.9, abs=0.005)
