"""A plant's energy and cash flow. Capital is spent at the start, and each year's cash comes at its end."""

from dataclasses import dataclass

import numpy as np
from scipy import optimize

from reliadash.distributions.logspace import Array
from reliadash.economics.operation import YearlyOperation


@dataclass(frozen=True)
class Finance:
    first_year_energy: float  # kWh, with no outages
    degradation: float
    tariff: float
    fixed_cost: float  # a year
    capital: float
    discount_rate: float
    years: int
    repair_costs: tuple[float, ...]  # of one repair in each subsystem
    warranty_years: tuple[float, ...] = ()  # that each subsystem has left
    warranty_share: float = 1.0

    @property
    def owners_costs(self) -> Array:
        """What one repair costs the owner: a row per subsystem and a column per year."""
        covered = np.clip(np.array(self.warranty_years or (0.0,))[:, None] - np.arange(self.years), 0, 1)
        return np.array(self.repair_costs)[:, None] * (1 - covered * (1 - self.warranty_share))

    @property
    def discounts(self) -> Array:
        """What one unit of money at the end of each year is worth today."""
        return (1 + self.discount_rate) ** -np.arange(1.0, self.years + 1)


@dataclass(frozen=True)
class Appraisal:
    """Arrays have a column per year, and a row per subsystem where they have rows."""

    finance: Finance
    possible_energy: Array
    lost_energy: Array
    repair_bills: Array

    @property
    def energy(self) -> Array:
        return np.maximum(self.possible_energy - self.lost_energy.sum(axis=0), 0)

    @property
    def loss(self) -> float:
        """The share of the possible energy that is lost over the whole life."""
        return min(float(self.lost_energy.sum() / self.possible_energy.sum()), 1.0)

    @property
    def revenue(self) -> Array:
        return self.energy * self.finance.tariff

    @property
    def lost_revenue(self) -> Array:
        return self.lost_energy * self.finance.tariff

    @property
    def running_cost(self) -> Array:
        return self.finance.fixed_cost + self.repair_bills.sum(axis=0)

    @property
    def cash(self) -> Array:
        """From year 0, which holds the capital."""
        return np.concatenate([[-self.finance.capital], self.revenue - self.running_cost])

    @property
    def npv(self) -> float:
        return float(self.cash[1:] @ self.finance.discounts - self.finance.capital)

    @property
    def remaining_value(self) -> float:
        """Of an operating plant, whose capital is sunk."""
        return float(self.cash[1:] @ self.finance.discounts)

    @property
    def lcoe(self) -> float | None:
        """Discounted cost over discounted energy; None where next to nothing is delivered."""
        discounts = self.finance.discounts
        energy = float(self.energy @ discounts)
        cost = self.finance.capital + float(self.running_cost @ discounts)
        return cost / energy if energy > 1e-9 * self.finance.first_year_energy else None


def appraise(run: YearlyOperation, finance: Finance) -> Appraisal:
    possible = finance.first_year_energy * (1 - finance.degradation) ** np.arange(finance.years)
    bills = run.repairs * finance.owners_costs
    return Appraisal(finance, possible, run.losses * possible, bills)


def payback_years(cash: Array) -> float | None:
    """When the running total, undiscounted, turns positive for good; None if it never does."""
    totals = np.cumsum(cash)
    if totals[-1] < 0:
        return None
    owing = np.flatnonzero(totals < 0)
    return float(owing[-1] - totals[owing[-1]] / cash[owing[-1] + 1]) if len(owing) else 0.0


def internal_rate(cash: Array) -> float | None:
    """The discount rate above which the NPV is negative; None where there is no such rate."""

    def npv(log_growth: Array | float) -> Array:
        return np.exp(-np.multiply.outer(log_growth, np.arange(len(cash)))) @ cash

    grid = np.linspace(-5, 10, 1501)
    gaining = np.flatnonzero(npv(grid) > 0)
    if not len(gaining) or gaining[-1] == len(grid) - 1 or cash[0] >= 0:
        return None
    return float(np.expm1(optimize.brentq(npv, grid[gaining[-1]], grid[gaining[-1] + 1], xtol=1e-14)))
