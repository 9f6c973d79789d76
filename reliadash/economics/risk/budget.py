"""The repair bill of each year, with its chance of being exceeded."""

from dataclasses import dataclass

import numpy as np

from reliadash.cache import remembered
from reliadash.distributions.logspace import Array
from reliadash.economics.appraisal import appraisal, operation_of
from reliadash.economics.prices import Prices
from reliadash.economics.risk.inputs import Cases, input_uncertainties
from reliadash.economics.risk.response import responses
from reliadash.plant.design.build import plant_of, used_rows
from reliadash.plant.design.schema import Design

_MOST_CASES, _FEWEST_CASES, _MOST_DRAWS = 20_000, 2000, 1_500_000
_MOST_REPAIRS = 1e15


@dataclass(frozen=True, eq=False)
class RepairBudget:
    """By year. `p90` is the cautious budget, which is enough nine years in ten."""

    expected: Array
    p50: Array
    p90: Array
    under_warranty: Array  # what the warranties are expected to pay
    level_deposit: float  # the same amount each year, with the present value of the expected bills
    balances: Array  # of a reserve that gets that deposit, earns the discount rate and pays the expected bills


def yearly_factors(swing: float, normal: Array) -> Array:
    """A year's rate over the usual one: lognormal, with mean 1 and variance `swing`."""
    variance = np.log1p(swing)
    return np.exp(np.sqrt(variance) * normal - variance / 2)


@remembered
def repair_budget(design: Design, prices: Prices, seed: int = 1) -> RepairBudget:
    """A year's bill is a Poisson number of repairs, each with its own cost.

    The Poisson mean varies with the doubt about the rate, and with the log's swing from year to year, which all
    subsystems share. Costs scatter as the log's do, by a gamma distribution; a typed cost is the same each time.
    """
    plant, run, flows = plant_of(design), operation_of(design, prices), appraisal(design, prices)
    finance, rng = flows.finance, np.random.default_rng(seed)
    count = int(np.clip(_MOST_DRAWS / run.repairs.size, _FEWEST_CASES, _MOST_CASES))
    cases = Cases.drawn(input_uncertainties(design, prices), count, rng)
    normal, bills = rng.standard_normal((count, finance.years)), np.zeros((count, finance.years))
    for index, row in enumerate(used_rows(design)):
        if not flows.repair_bills[index].any():
            continue
        expected = run.repairs[index] * responses(plant, index, finance.years, design.is_operating, cases)[1]
        if row.logged and row.logged.site_swing:
            expected = expected * yearly_factors(row.logged.site_swing, normal)
        repairs = rng.poisson(np.minimum(expected, _MOST_REPAIRS)).astype(float)
        if row.logged and row.logged.cost_variance:
            repairs = rng.gamma(repairs / row.logged.cost_variance, row.logged.cost_variance)
        bills += repairs * finance.owners_costs[index] * cases.of(index, "cost")[:, None]
    expected, (p50, p90) = flows.repair_bills.sum(axis=0), np.quantile(bills, [0.5, 0.9], axis=0)
    deposit = float(expected @ finance.discounts / finance.discounts.sum())
    return RepairBudget(
        expected=expected,
        p50=p50,
        p90=p90,
        under_warranty=np.maximum(np.array(finance.repair_costs) @ run.repairs - expected, 0),
        level_deposit=deposit,
        balances=np.cumsum((deposit - expected) * finance.discounts) / finance.discounts,
    )
