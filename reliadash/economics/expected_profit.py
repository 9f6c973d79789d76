"""The profit model of Maihulla and Yusuf: revenue K1 while up, and a service cost K2 all the time."""

from dataclasses import dataclass

import numpy as np

from reliadash.distributions.logspace import Array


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
