"""The profit model of Maihulla and Yusuf: revenue K1 while up, and a service cost K2 all the time."""

from dataclasses import dataclass

import numpy as np
from pydantic import Field

from reliadash.cache import remembered
from reliadash.distributions.logspace import Array
from reliadash.plant.markov.availability import solve_transient
from reliadash.plant.markov.chain import Chain, solve_chain_transient
from reliadash.plant.model import Plant
from reliadash.schema import Schema

_CURVES, _STEPS = 6, 20


class PaperProfit(Schema):
    """K1 and K2 are per hour, and the span is in hours."""

    k1: float = Field(default=1.0, ge=0, le=1e12)
    lowest_k2: float = Field(default=0.1, ge=0, le=1e12)
    highest_k2: float = Field(default=0.6, ge=0, le=1e12)
    span: float = Field(default=100.0, ge=1e-3, le=1e9)


@dataclass(frozen=True)
class ExpectedProfit:
    times: Array
    service_costs: Array
    profits: Array  # a row per service cost
    break_even: float  # the service cost that leaves no profit at the last time


def expected_profit(times: Array, uptime: Array, revenue: float, service_costs: Array) -> ExpectedProfit:
    """K1 (up time to t) - K2 t, for each K2."""
    profits = revenue * uptime - np.outer(service_costs, times)
    return ExpectedProfit(times, service_costs, profits, float(revenue * uptime[-1] / times[-1]))


@remembered
def model_profit(model: Plant | Chain, paper: PaperProfit) -> ExpectedProfit:
    times = np.linspace(0, paper.span, _STEPS + 1)
    uptime = (
        solve_chain_transient(model, times).uptime if isinstance(model, Chain) else solve_transient(model, times).uptime
    )
    return expected_profit(times, uptime, paper.k1, np.unique(np.linspace(paper.lowest_k2, paper.highest_k2, _CURVES)))
