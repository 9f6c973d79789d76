"""The profit screen's figures, from a cash flow written out here."""

import numpy as np
from scipy import stats

from reliadash.fleet.outlook.tables import forecast_of
from reliadash.plant.design.build import with_row
from reliadash.reading.source import Source, log_of
from reliadash.study.document import Study
from reliadash.study.edits.pins import with_pin
from reliadash.study.edits.plant import with_design, with_example_plant
from reliadash.study.edits.sliders import Slider, with_slid
from reliadash.study.examples import LEAD
from reliadash.study.plant import design_of
from reliadash.views.blocks import Caution, Offer
from reliadash.views.profit.screen import PROFIT
from reliadash.views.system.earlier import EARLIER
from reliadash.views.system.screen import SYSTEM
from tests.views.one_inverter import DISCOUNTS, INVERTER, POSSIBLE_KWH, PRICES, npv, study_of, yearly_cash
from tests.views.shown import Shown, close_to, numbers


def test_the_cash_flow():
    shown, cash = Shown(PROFIT, "cash", study_of()), yearly_cash()
    growth = max(root.real for root in np.roots([-203_000, *cash]) if not root.imag)
    assert numbers(shown.sentence) == close_to(cash.mean(), 0.002 * POSSIBLE_KWH.mean() + 400)
    assert shown["NPV"] == close_to(npv(), 20)
    assert shown["IRR"] == close_to(100 * (growth - 1), 5)
    assert shown["Payback"] == close_to(round(np.interp(203_000, cash.cumsum(), np.arange(1, 21)), 1), 203_000)
    assert shown["LCOE"] == close_to((203_000 + 6400 * DISCOUNTS.sum()) / (0.99 * POSSIBLE_KWH @ DISCOUNTS))
    assert Shown(PROFIT, "years", study_of()).table("Cash flow")["Cash flow"].tolist() == close_to(
        -203_000, *cash, rel=1e-3
    )


def test_the_losses_and_the_tornado():
    assert numbers(Shown(PROFIT, "losses", study_of()).sentence) == close_to(0.99 * (600 + 400))  # it starts up
    swing = 0.2 * 0.2 * 0.99 * POSSIBLE_KWH @ DISCOUNTS
    assert numbers(Shown(PROFIT, "tornado", study_of()).sentence) == close_to(npv() - swing, npv() + swing)


def test_p90_is_the_cautious_case():
    """After 4 failures the rate is gamma(4.5) / 4 times its estimate."""
    shown = Shown(PROFIT, "uncertainty", study_of(failures_seen=4.0))
    odds = stats.gamma.ppf([0.5, 0.9, 0.1], 4.5) / 4 / 99
    down = odds / (1 + odds)
    assert shown["NPV, P50"] == [round(npv(down=share, repairs=100 * share), -3) for share in down]
    assert shown["kWh lost a year, P50"] == close_to(*(down * POSSIBLE_KWH.mean()), rel=0.01)
    assert [100 - share for share in shown["Energy delivered, P50"]] == close_to(*(100 * down), rel=0.05)  # two figures


def test_the_guarantee():
    """Short outages add up to a gamma time, given their Poisson count."""
    study = study_of(failure=2.0, failure_unit="a year", repair=1.0).changed("money.guarantee", 1 - 5 / 8760)
    study = study.changed("plant.sampling.runs", 40_000).changed("money.penalty", 1000 / 10)
    shown, counts = Shown(PROFIT, "guarantee", study), np.arange(1, 99)
    missed = stats.poisson.pmf(counts, 2) @ stats.gamma.sf(5, counts)
    assert shown["Chance of a miss"] == [round(100 * missed)] * 2
    hours_short = stats.poisson.pmf(counts, 2) @ (counts * stats.gamma.sf(5, counts + 1)) - 5 * missed
    cost = 100 * hours_short * 60_000 / 8760
    assert shown["Expected cost"] == close_to(cost, cost / missed, rel=0.08)  # three Monte Carlo errors, and rounding
    assert shown["Missed at least once"] == close_to(100 * (1 - (1 - missed) ** 20), 20, rel=0.03)


def test_a_pinned_design():
    study = with_pin(study_of())
    shown = Shown(PROFIT, "compare", with_design(study, with_row(design_of(study), 0, repair=43.8, unit_price=4000.0)))
    after = npv(capital=204_000, down=1 / 199, repairs=200 / 199)
    assert shown["Change in NPV"] == close_to(after - npv(), npv(), after)
    assert shown["Change in capital"] == close_to(1000, 203_000, 204_000)


def test_the_papers_profit():
    up_time = 99 + 0.01 * 86.724 * -np.expm1(-100 / 86.724)
    shown = Shown(PROFIT, "paper", study_of())
    assert shown["Break-even K2"] + shown["Profit at the highest K2"] == close_to(
        up_time / 100, up_time - 60, 0.6, 100, rel=1e-4
    )


def test_a_users_plant_is_not_priced_until_its_size_and_tariff_are_given_or_accepted():
    study = Study(
        source=Source(
            name="log.csv",
            content=b"Site,Component,Start,End,Cost\n"
            b"PV1,Site,2024-01-01,2024-01-02,50\nPV1,Site,2024-12-31,2025-01-01,70\n",
        )
    )
    shown = Shown(PROFIT, "cash", study)
    assert "the capacity and the tariff" in shown.sentence
    assert shown["Failures"] == close_to(forecast_of(log_of(study.source)).total["expected"])
    (accept,) = (block for block in shown.blocks if isinstance(block, Offer))
    assert "assumed: a 5,000 kWp plant" in Shown(PROFIT, "cash", accept.edit(study)).answer.basis
    typed = study.changed("money.prices.capacity", 1000).changed("money.prices.tariff", 0.12)
    assert Shown(PROFIT, "cash", typed).answer.basis.endswith("assumed: yield")


def test_an_operating_plants_next_year_and_its_reserve():
    """Five years old, with two years of warranty left, at four repairs a year."""
    study = study_of(failure=2168.1, repair=21.9, warranty_years=7.0).changed("plant.design.age_years", 5)
    study = study.changed("trend.confidence", 0.8)
    shown, bills = Shown(PROFIT, "losses", study), 1600 * np.array([0.25] * 2 + [1] * 13)
    deposit = bills @ DISCOUNTS[:15] / DISCOUNTS[:15].sum()
    assert numbers(shown.sentence) + shown["Lost revenue"][:1] == close_to(1000, 600)
    counts, hours = np.arange(1, 60), np.linspace(0, 600, 6001)
    below = stats.poisson.pmf(0, 4) + stats.poisson.pmf(counts, 4) @ stats.gamma.cdf(hours, counts[:, None], scale=21.9)
    assert shown["Lost revenue"][2:] == close_to(*np.interp([0.1, 0.9], below, hours) * 60_000 / 8760, rel=0.12)
    assert shown["Chance of missing 99 %"][:1] == close_to(100 * (1 - np.interp(87.6, hours, below)), rel=0.06)
    # The gamma distribution with the mean and the variance of four repairs at 100.
    assert shown["Repair budget"] == close_to(400, 80, *stats.gamma.ppf([0.1, 0.9], 4, scale=100).round(-1))
    reserve = Shown(PROFIT, "reserve", study)
    assert shown["Reserve a year"] + reserve["All repairs"] == close_to(deposit, 15, bills.sum(), 15)
    assert reserve["Warranties pay"] == close_to(2400)
    assert Shown(PROFIT, "cash", study)["Remaining value"] == close_to(
        (yearly_cash(repairs=0)[:15] - bills) @ DISCOUNTS[:15], 15
    )


def test_an_assumed_tariff_widens_the_range():
    study = study_of().changed("money.prices", PRICES.updated(typed=("capacity", "specific_yield")))
    revenue = 0.2 * 0.99 * POSSIBLE_KWH @ DISCOUNTS
    assert Shown(PROFIT, "uncertainty", study)["NPV, P50"] == close_to(npv(), npv() - revenue / 3, npv() + revenue / 2)


def test_a_price_slider_leaves_the_earlier_cash_flow_in_grey():
    shown = Shown(PROFIT, "cash", with_slid(study_of(), Slider("price", "tariff"), 0.3))
    gain = 0.1 * 0.99 * POSSIBLE_KWH @ DISCOUNTS
    assert shown["NPV"] == close_to(npv() + gain, npv())
    ends = [trace.y[-1] for trace in shown.blocks[1].figure.data if trace.name == EARLIER]
    assert ends == close_to(yearly_cash().sum() - 203_000, npv())


def test_a_sites_budget_is_named_as_one_and_comes_with_the_fleets():
    losses, reserve = (Shown(PROFIT, view, LEAD.study()) for view in ("losses", "reserve"))
    assert losses["Lost revenue per site"] and losses["Repair budget, 36 sites"]
    _, site, fleet, sites, *_ = numbers(reserve.sentence)
    assert [fleet, sites] == close_to(36 * site, 36, rel=0.01)  # each is rounded to three figures


def test_an_off_grid_system_leads_with_its_time_without_supply_and_its_cost():
    """Each of two strings is down for a tenth of the time, and the inverter for a hundredth."""
    strings = INVERTER.updated(
        name="Strings", units=2, needed=2, partial=True, failure=90.0, repair=10.0, repair_cost=1
    )
    study = study_of(INVERTER, strings).changed("plant.design.is_off_grid", True)
    hours, running = 8760 * (1 - 0.99 * (1 - 0.1**2)), 200 * 30 + 400 + 2 * 87.6
    shown = Shown(PROFIT, PROFIT.open_view(study), study)
    assert shown["Hours without supply"] == Shown(SYSTEM, "blocks", study)["Hours without supply"] == close_to(hours)
    assert shown["Days without supply"] == [round(hours / 24, 1), 24]
    assert shown["Cost of ownership"] == close_to(209_000 + running * DISCOUNTS.sum(), 20)
    assert "not dark weather or an undersized battery" in shown.answer.facts[0]
    assert "cash" not in PROFIT.views(with_example_plant(Study(), "home"))


def test_the_guarantee_is_labelled_as_typical_until_the_contract_gives_one():
    study = study_of(failure=2.0, failure_unit="a year", repair=1.0)
    assert any(
        "99 % is a typical value" in getattr(each, "text", "") for each in Shown(PROFIT, "guarantee", study).blocks
    )
    study = study.changed("availability.contracts.every.guarantee", 0.98)
    (fix,) = (each.fix for each in Shown(PROFIT, "guarantee", study).blocks if isinstance(each, Caution))
    assert "a guarantee of 98 %" in " ".join(Shown(PROFIT, "guarantee", fix.edit(study)).sentence.split())
