"""How sure the results are: doubt about the rates, and apart from it, year-to-year chance."""

import numpy as np
import pandas as pd

from reliadash import formatting
from reliadash.economics.prices import Prices
from reliadash.economics.risk import EXCEEDANCE_LEVELS, SimulatedYears, missed, npv_levels, rate_uncertainties
from reliadash.economics.uncertainty import OutcomeSample, RateUncertainty
from reliadash.plant.design.build import evidence_of, plant_of, used_rows
from reliadash.plant.design.schema import Design
from reliadash.views.blocks import Answer, Headline, Table
from reliadash.views.profit.amounts import NPV_HELP, amounts_in, digits_to_tell_apart, money_table
from reliadash.views.profit.cash import money_basis
from reliadash.views.system.answer import plant_basis, plant_cautions
from reliadash.views.system.simulation import rarity_cautions
from reliadash.views.wording import listed, share_kept, short

CONVENTION = (
    "P90 is the cautious case, which 90 % of outcomes match or beat; P50 is the middle, and P10 the hopeful case."
)
NO_DOUBTS = (
    "No rate here came from data, so there is no doubt to carry. Upload a log, use a fit, or fill in “Failures seen”."
)


def spread_answer(design: Design, prices: Prices, found: OutcomeSample) -> Answer:
    npvs = npv_levels(found)
    cash = amounts_in(prices.currency, digits_to_tell_apart(npvs["P90"], npvs["P10"]))
    losses, energies = (
        np.quantile(values, list(EXCEEDANCE_LEVELS.values())) for values in (found.losses, found.lost_energy)
    )

    def headline(label: str, texts: list[str], help: str) -> Headline:
        return Headline(f"{label}, P50", texts[1], f"P90 {texts[0]}; P10 {texts[2]}", f"{help} {CONVENTION}")

    widest = rate_uncertainties(design)[int(np.ptp(found.swings, axis=1).argmax())]
    name = short(plant_of(design).subsystems[widest.subsystem].name)
    sentence = (
        f"Doubt about the rates puts the NPV between {cash(npvs['P90'])} and {cash(npvs['P10'])}; "
        f"more data on {widest.rate} in {name} would narrow it most."
    )
    headlines = (
        headline("Energy delivered", [share_kept(loss) for loss in losses], "Over the plant’s life."),
        headline("kWh lost a year", [formatting.number(energy) for energy in energies], "In an average year."),
        headline("NPV", [cash(npv) for npv in npvs.values()], NPV_HELP),
    )
    return Answer(sentence, headlines, _taken_as_known(design), money_basis(design, prices))


def _taken_as_known(design: Design) -> tuple[str, ...]:
    doubted, parts = (
        {(uncertainty.subsystem, uncertainty.rate) for uncertainty in rate_uncertainties(design)},
        plant_of(design).subsystems,
    )
    gaps = [
        f"{label} of {listed(names)}"
        for rate, label in (("failures", "the failure rates"), ("repairs", "the repair times"))
        if (names := [part.name for index, part in enumerate(parts) if (index, rate) not in doubted])
    ]
    return (f"Taken as exact, so the true range is wider: {'; '.join([*gaps, 'all prices'])}.",)


def levels_table(found: OutcomeSample, currency: str) -> Table:
    levels = list(EXCEEDANCE_LEVELS.values())
    frame = pd.DataFrame(
        {
            "Case": list(EXCEEDANCE_LEVELS),
            "Energy delivered": 1 - np.quantile(found.losses, levels),
            "Lost energy (kWh a year)": np.quantile(found.lost_energy, levels),
            "NPV": list(npv_levels(found).values()),
        }
    )
    return money_table("Doubt about the rates", frame, ["NPV"], currency, ["Energy delivered"], {"Case": CONVENTION})


def _rests_on(design: Design, uncertainty: RateUncertainty) -> str:
    if uncertainty.factors:
        return f"a fit to {uncertainty.count:,} seen"
    life = evidence_of(
        used_rows(design)[uncertainty.subsystem], plant_of(design).subsystems[uncertainty.subsystem], "lives"
    )
    is_logged = uncertainty.rate == "repairs" or (life is not None and life.kind == "log")
    return formatting.counted(uncertainty.count, uncertainty.rate[:-1]) + (" in the log" if is_logged else ", as typed")


def worth_table(design: Design, found: OutcomeSample, currency: str) -> Table:
    """Which data is most worth improving."""
    uncertainties, parts = rate_uncertainties(design), plant_of(design).subsystems
    ends = np.array([uncertainty.factor_at(np.array([0.1, 0.9])) for uncertainty in uncertainties])
    frame = pd.DataFrame(
        {
            "Subsystem": [parts[uncertainty.subsystem].name for uncertainty in uncertainties],
            "Rate of": [uncertainty.rate for uncertainty in uncertainties],
            "Rests on": [_rests_on(design, uncertainty) for uncertainty in uncertainties],
            "Could be": [f"{formatting.number(low)} to {formatting.number(high)} times as high" for low, high in ends],
            "NPV range": np.ptp(found.swings, axis=1),
        }
    ).sort_values("NPV range", ascending=False, kind="stable")
    explained = {"NPV range": "From P90 to P10 of this rate alone. Four times the data would about halve it."}
    return money_table("Which data is most worth improving", frame, ["NPV range"], currency, help=explained)


def guarantee_answer(design: Design, prices: Prices, found: SimulatedYears, guarantee: float) -> Answer:
    misses = missed(found.fullest, guarantee)
    by_history, promised = misses.mean(axis=1), f"{formatting.number(100 * guarantee, 6)} %"
    margin = 100 * 1.96 * by_history.std(ddof=1) / np.sqrt(len(by_history))
    chance = formatting.percent(misses.mean())
    sentence = f"The chance of delivering less than the guaranteed {promised} in a year is {chance}."
    if not misses.any():
        sentence = f"None of {misses.size:,} simulated years delivered less than the guaranteed {promised}."
    alone = formatting.percent(missed(found.chance_only, guarantee).mean())
    headlines = (
        Headline(
            "Missed in a year",
            chance,
            f"± {formatting.number(margin, 1)} points",
            "With its 95 % Monte Carlo error.",
        ),
        Headline("By chance alone", alone, "if the rates are exact", "Without the doubt about the rates."),
        Headline(
            "Missed at least once",
            formatting.percent(misses.any(axis=1).mean()),
            f"in {formatting.counted(prices.years, 'year')}",
        ),
        Headline(
            "A P90 year", share_kept(float(np.quantile(found.fullest, 0.9))), "9 years in 10 do as well", CONVENTION
        ),
    )
    return Answer(sentence, headlines, rarity_cautions(found.simulation) + plant_cautions(design), plant_basis(design))


def guarantee_table(found: SimulatedYears, guarantee: float) -> Table:
    columns = {
        f"Missed: {name.lower()}": missed(losses, guarantee).mean(axis=0) for name, losses in found.cases.items()
    }
    columns |= {
        f"Delivered, {name}": 1 - np.quantile(found.fullest, level, axis=0) for name, level in EXCEEDANCE_LEVELS.items()
    }
    frame = pd.DataFrame({"Year": np.arange(1, found.fullest.shape[1] + 1)} | columns)
    return Table(
        "The guarantee, year by year", frame, dict.fromkeys(columns, formatting.percent), {"Delivered, P90": CONVENTION}
    )
