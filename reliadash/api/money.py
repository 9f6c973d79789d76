"""What a plant earns, as Python programs see it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from reliadash import formatting
from reliadash.api.plant import Plant
from reliadash.economics import cashflow
from reliadash.economics.appraisal import finance_at
from reliadash.economics.operation import operation
from reliadash.economics.prices import Prices
from reliadash.errors import InputError
from reliadash.formatting import counted
from reliadash.names import name_words
from reliadash.views.profit.charts import cash_chart

_NOT_PRICES = ("currency", "typed", "accepted")


@dataclass(frozen=True, eq=False, repr=False)
class Appraisal:
    """Amounts are in today's money. `lost_revenue` and `repair_bill` are those of an average year.

    `assumptions` names every figure that was not given, and `irr` and `payback_years` are None where there is none.
    """

    npv: float
    irr: float | None
    payback_years: float | None
    lcoe: float | None
    lost_revenue: float
    repair_bill: float
    currency: str
    assumptions: list[str]
    _flows: cashflow.Appraisal

    @property
    def summary(self) -> pd.DataFrame:
        """Energy and money by year. The capital is spent in year 0."""
        flows = self._flows
        yearly = {
            "energy_kwh": flows.energy,
            "revenue": flows.revenue,
            "lost_revenue": flows.lost_revenue.sum(axis=0),
            "repair_bill": flows.repair_bills.sum(axis=0),
        }
        return pd.DataFrame(
            {name: np.append(0, each) for name, each in yearly.items()} | {"cash": flows.cash}
        ).rename_axis("year")

    def plot(self) -> go.Figure:
        """The cash flow."""
        return cash_chart(self._flows, self.currency)

    def __repr__(self) -> str:
        failures = formatting.money(self.lost_revenue + self.repair_bill, self.currency)
        assumed = f"; {counted(len(self.assumptions), 'assumption')}" if self.assumptions else ""
        return f"<Appraisal: failures cost {failures} a year; NPV {formatting.money(self.npv, self.currency)}{assumed}>"


def appraise(plant: Plant, **prices: Any) -> Appraisal:
    """The cash flow of a PV plant whose rates are per hour.

    Each year's energy is capacity × yield × degradation × production availability. Its revenue, less fixed O&M and
    the expected repairs, comes at the year's end.

    Parameters
    ----------
    plant : Plant
    **prices
        ``capacity`` (kWp), ``specific_yield`` (kWh per kWp a year), ``tariff`` (per kWh), ``degradation`` (a share
        a year), ``fixed_cost`` (per kWp a year), ``capital`` (per kWp), ``discount_rate``, ``years``, ``repair_cost``
        (where the log gives none) and ``currency`` (a label). Any that is left out takes a typical value, which the
        result lists in `assumptions`.
    """
    names = [name for name in Prices.model_fields if name not in _NOT_PRICES]
    if strange := [name for name in prices if name not in (*names, "currency")]:
        raise InputError(f"There is no price named {name_words(strange)}. Choose among {', '.join(names)}.")
    given = Prices().updated(**prices)
    if None not in plant.repair_costs:
        names.remove("repair_cost")
    flows = cashflow.appraise(operation(plant.model, given.years), finance_at(given, plant.repair_costs))
    return Appraisal(
        npv=flows.npv,
        irr=cashflow.internal_rate(flows.cash),
        payback_years=cashflow.payback_years(flows.cash),
        lcoe=flows.lcoe,
        lost_revenue=float(flows.lost_revenue.sum(axis=0).mean()),
        repair_bill=float(flows.repair_bills.sum(axis=0).mean()),
        currency=given.currency,
        assumptions=plant.assumptions
        + [f"{name} is assumed to be {getattr(given, name):g}." for name in names if name not in prices],
        _flows=flows,
    )
