"""How sure the results are: doubt about the rates, and apart from it, year-to-year chance."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliadash import formatting
from reliadash.distributions.logspace import Array
from reliadash.economics.uncertainty import Doubt, Spread, doubtful_stretches, propagate
from reliadash.fitting.resampling import Progress
from reliadash.study.answer import Answer, Headline, Table
from reliadash.study.cache import remembered
from reliadash.study.money import NPV_HELP, amounts_in, digits_to_tell_apart, finance_of, money_basis, money_table
from reliadash.study.plant import Kind, evidence_of, plant_of, used_rows
from reliadash.study.plant_answer import basis, listed, plant_cautions, share_kept, short
from reliadash.study.plant_simulation import comparison, rarity_cautions, simulated_years
from reliadash.study.settings.design import Design, Row
from reliadash.study.settings.money import Prices
from reliadash.study.settings.plant import Sampling
from reliadash.system.model import Subsystem

CONVENTION = (
    "P90 is the cautious case, which 90 % of outcomes match or beat; P50 is the middle, and P10 the hopeful case."
)
NO_DOUBTS = (
    "No rate here came from data, so there is no doubt to carry. "
    "Send rates from a log or a fit, or fill in “Failures seen”."
)
_LEVELS = {"P90": 0.9, "P50": 0.5, "P10": 0.1}


@dataclass(frozen=True, eq=False)
class Years:
    """The share of possible energy lost in each simulated year: a row per history."""

    chance_only: Array
    with_doubt: Array | None
    cautions: tuple[str, ...]

    @property
    def fullest(self) -> Array:
        return self.chance_only if self.with_doubt is None else self.with_doubt

    @property
    def cases(self) -> dict[str, Array]:
        cases = {"Chance alone": self.chance_only}
        return cases if self.with_doubt is None else cases | {"Chance and doubt about the rates": self.with_doubt}


def failures_behind(row: Row, part: Subsystem) -> int | None:
    """How many failures a rate rests on, where that is known."""
    evidence = evidence_of(row, part, "lives")
    if evidence and evidence.kind == "log":
        return evidence.count
    return None if row.failures_seen is None else round(row.failures_seen)


@remembered
def doubts_of(design: Design) -> tuple[Doubt, ...]:
    doubts = []
    kinds: tuple[Kind, Kind] = ("lives", "repairs")
    for index, (row, part) in enumerate(zip(used_rows(design), plant_of(design).subsystems, strict=True)):
        life, repair = (evidence_of(row, part, kind) for kind in kinds)
        if life and life.factors:
            doubts.append(Doubt(index, "failures", life.count, life.factors))
        elif (count := failures_behind(row, part)) is not None and part.failure_rate:
            doubts.append(Doubt(index, "failures", count))
        if repair and (repair.factors or (repair.kind == "log" and repair.count)):
            doubts.append(Doubt(index, "repairs", repair.count, repair.factors))
    return tuple(doubts)


@remembered
def spread(design: Design, prices: Prices, seed: int, *, progress: Progress | None = None) -> Spread:
    """Only for a design that has doubts."""
    return propagate(plant_of(design), finance_of(design, prices), doubts_of(design), seed, progress)


def npv_levels(found: Spread) -> dict[str, float]:
    return {name: float(np.quantile(found.npvs, 1 - level)) for name, level in _LEVELS.items()}


def spread_answer(design: Design, prices: Prices, found: Spread) -> Answer:
    npvs = npv_levels(found)
    cash = amounts_in(prices.currency, digits_to_tell_apart(npvs["P90"], npvs["P10"]))
    losses, energies = (np.quantile(values, list(_LEVELS.values())) for values in (found.losses, found.lost_energy))

    def headline(label: str, texts: list[str], help: str) -> Headline:
        return Headline(f"{label}, P50", texts[1], f"P90 {texts[0]}; P10 {texts[2]}", f"{help} {CONVENTION}")

    widest = doubts_of(design)[int(np.ptp(found.swings, axis=1).argmax())]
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
    doubted, parts = {(doubt.subsystem, doubt.rate) for doubt in doubts_of(design)}, plant_of(design).subsystems
    gaps = [
        f"{label} of {listed(names)}"
        for rate, label in (("failures", "the failure rates"), ("repairs", "the repair times"))
        if (names := [part.name for index, part in enumerate(parts) if (index, rate) not in doubted])
    ]
    return (f"Taken as exact, so the true range is wider: {'; '.join([*gaps, 'all prices'])}.",)


def levels_table(found: Spread, currency: str) -> Table:
    levels = list(_LEVELS.values())
    frame = pd.DataFrame(
        {
            "Case": list(_LEVELS),
            "Energy delivered": 1 - np.quantile(found.losses, levels),
            "Lost energy (kWh a year)": np.quantile(found.lost_energy, levels),
            "NPV": list(npv_levels(found).values()),
        }
    )
    return money_table("Doubt about the rates", frame, ["NPV"], currency, ["Energy delivered"], {"Case": CONVENTION})


def _rests_on(design: Design, doubt: Doubt) -> str:
    if doubt.factors:
        return f"a fit to {doubt.count:,} seen"
    life = evidence_of(used_rows(design)[doubt.subsystem], plant_of(design).subsystems[doubt.subsystem], "lives")
    is_logged = doubt.rate == "repairs" or (life is not None and life.kind == "log")
    return formatting.counted(doubt.count, doubt.rate[:-1]) + (" in the log" if is_logged else ", as typed")


def worth_table(design: Design, found: Spread, currency: str) -> Table:
    """Which data is most worth improving."""
    doubts, parts = doubts_of(design), plant_of(design).subsystems
    ends = np.array([doubt.factor_at(np.array([0.1, 0.9])) for doubt in doubts])
    frame = pd.DataFrame(
        {
            "Subsystem": [parts[doubt.subsystem].name for doubt in doubts],
            "Rate of": [doubt.rate for doubt in doubts],
            "Rests on": [_rests_on(design, doubt) for doubt in doubts],
            "Could be": [f"{formatting.number(low)} to {formatting.number(high)} times as high" for low, high in ends],
            "NPV range": np.ptp(found.swings, axis=1),
        }
    ).sort_values("NPV range", ascending=False, kind="stable")
    explained = {"NPV range": "From P90 to P10 of this rate alone. Four times the data would about halve it."}
    return money_table("Which data is most worth improving", frame, ["NPV range"], currency, help=explained)


@remembered
def simulated_losses(design: Design, years: int, sampling: Sampling, *, progress: Progress | None = None) -> Years:
    plant, doubts = plant_of(design), doubts_of(design)

    def half(start: float) -> Progress | None:
        return (lambda share: progress(start + share / 2)) if progress and doubts else progress

    plain = comparison(plant, years, sampling, progress=half(0)).simulated
    if not doubts:
        return Years(plain.sampled_losses, None, rarity_cautions(plain))
    stretches = doubtful_stretches(plant, doubts, sampling.seed)
    doubtful = simulated_years(plant, years, sampling, half(0.5), stretches)
    return Years(plain.sampled_losses, doubtful.sampled_losses, rarity_cautions(plain))


def missed(losses: Array, guarantee: float) -> Array:
    """1 for each year that falls short, to within rounding."""
    return 1.0 * (losses > 1 - guarantee + 1e-10)


def guarantee_answer(design: Design, prices: Prices, found: Years, guarantee: float) -> Answer:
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
    return Answer(sentence, headlines, found.cautions + plant_cautions(design), basis(design))


def guarantee_table(found: Years, guarantee: float) -> Table:
    columns = {
        f"Missed: {name.lower()}": missed(losses, guarantee).mean(axis=0) for name, losses in found.cases.items()
    }
    columns |= {f"Delivered, {name}": 1 - np.quantile(found.fullest, level, axis=0) for name, level in _LEVELS.items()}
    frame = pd.DataFrame({"Year": np.arange(1, found.fullest.shape[1] + 1)} | columns)
    return Table(
        "The guarantee, year by year", frame, dict.fromkeys(columns, formatting.percent), {"Delivered, P90": CONVENTION}
    )
