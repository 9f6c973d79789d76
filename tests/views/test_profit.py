"""The profit screen's figures, from a cash flow written out here."""

import numpy as np
from scipy import stats

from reliadash.plant.design.build import with_row
from reliadash.reading.source import Source
from reliadash.study.document import Study
from reliadash.study.edits.pins import with_pin
from reliadash.study.edits.plant import with_design
from reliadash.study.plant import design_of
from reliadash.views.blocks import Offer
from reliadash.views.profit.screen import PROFIT
from tests.views.one_inverter import DISCOUNTS, POSSIBLE_KWH, npv, study_of, yearly_cash
from tests.views.shown import Shown, close_to, numbers


def test_the_cash_flow():
    shown, cash = Shown(PROFIT, "cash", study_of()), yearly_cash()
    growth = max(root.real for root in np.roots([-203_000, *cash]) if not root.imag)
    assert numbers(shown.sentence) == close_to(cash.mean(), 0.002 * POSSIBLE_KWH.mean() + 400)
    assert shown["NPV"] == close_to(npv(), 20)
    assert shown["IRR"] == close_to(100 * (growth - 1), 5)
    assert shown["Payback"] == close_to(round(np.interp(203_000, cash.cumsum(), np.arange(1, 21)), 1), 203_000)
    assert shown["LCOE"] == close_to((203_000 + 6400 * DISCOUNTS.sum()) / (0.99 * POSSIBLE_KWH @ DISCOUNTS))
    assert shown.table("Cash flow")["Cash flow"].tolist() == close_to(-203_000, *cash, rel=1e-3)


def test_the_losses_and_the_tornado():
    assert numbers(Shown(PROFIT, "losses", study_of()).sentence) == close_to(0.002 * POSSIBLE_KWH.mean(), 400)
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
    shown, counts = Shown(PROFIT, "guarantee", study), np.arange(1, 99)
    missed = stats.poisson.pmf(counts, 2) @ stats.gamma.sf(5, counts)
    assert shown["Missed in a year"][:1] == close_to(100 * missed, rel=0.06)  # three Monte Carlo errors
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
    assert shown["Break-even K2"] + shown["Profit at K2 = 0.6"] == close_to(up_time / 100, up_time - 60, 100, rel=1e-4)


def test_a_users_plant_is_not_priced_until_its_size_and_tariff_are_given_or_accepted():
    study = Study(
        source=Source(
            name="log.csv", content=b"Site,Start,End,Cost\nA,2024-01-01,2024-01-02,50\nA,2024-12-31,2025-01-01,70\n"
        )
    )
    shown = Shown(PROFIT, "cash", study)
    assert "capacity and tariff" in shown.sentence
    assert shown["Repairs"] + shown["Repair bill"] == close_to(2, 120)
    (accept,) = (block for block in shown.blocks if isinstance(block, Offer))
    assert "assumed: a 1,000 kWp plant" in Shown(PROFIT, "cash", accept.edit(study)).answer.basis
    typed = study.changed("money.prices.capacity", 1000).changed("money.prices.tariff", 0.12)
    assert Shown(PROFIT, "cash", typed).answer.basis.endswith("assumed: yield, capital")
