"""What moves the plant's results: sweeps of its failure rates and of the copula, and a tornado."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliadash import formatting
from reliadash.cache import remembered
from reliadash.distributions.logspace import Array
from reliadash.errors import InputError
from reliadash.plant.design.build import copula_of, ordinary_rate, plant_of
from reliadash.plant.design.schema import Design
from reliadash.plant.markov.availability import solve_steady_state
from reliadash.plant.markov.lifetime import lifetime
from reliadash.plant.markov.sensitivity import loss_response, mttf_response, mttf_sweep
from reliadash.plant.markov.weakness import by_weakness, steady
from reliadash.plant.model import Copula, Plant, names_of
from reliadash.progress import Progress
from reliadash.units import HOURS_IN, HOURS_PER_YEAR
from reliadash.views.blocks import Table
from reliadash.views.wording import short

_MOST_SWEPT = 8
_MOST_IN_TORNADO = 5


@dataclass(frozen=True, eq=False)
class Sweep:
    subsystem: int
    name: str
    factors: Array  # the present rate is in the middle
    yearly_rates: Array
    mttf_hours: Array
    elasticities: Array


@dataclass(frozen=True)
class Swing:
    """A result with one input made worse, and made better."""

    label: str
    worse: float
    better: float


@dataclass(frozen=True)
class Tornado:
    quantity: str  # with its unit
    base: float
    swings: tuple[Swing, ...]  # widest first

    @classmethod
    def of(cls, quantity: str, base: float, swings: list[Swing]) -> "Tornado":
        return cls(
            quantity, base, tuple(sorted(swings, key=lambda swing: -float(f"{abs(swing.better - swing.worse):.9g}")))
        )

    def table(self) -> Table:
        rows = [(swing.label, swing.worse, self.base, swing.better) for swing in self.swings]
        return Table(self.quantity, pd.DataFrame(rows, columns=["Input", "Made worse", "As it is", "Made better"]))


@dataclass(frozen=True, eq=False)
class CopulaSweep:
    """Downtime in hours a year, under the policy "renew"."""

    sentence: str
    thetas: Array
    downtimes: dict[float, Array]  # by phi, the plant's own first
    present: tuple[float, float]  # theta and downtime
    ordinary: float

    def table(self) -> Table:
        columns = {f"Copula, phi {formatting.number(phi)}": hours for phi, hours in self.downtimes.items()}
        frame = pd.DataFrame({"Theta": self.thetas} | columns | {"Ordinary repair": self.ordinary})
        return Table("Hours down a year", frame)


@remembered
def mttf_sweeps(plant: Plant, repair: bool, *, progress: Progress | None = None) -> tuple[Sweep, ...]:
    """From a tenth to ten times each failure rate, for the subsystems that are likeliest to fail first."""
    parts, life = plant.subsystems, lifetime(plant.subsystems, repair)
    chosen = [index for index in np.argsort(-life.causes, kind="stable").tolist() if parts[index].failure_rate]
    found = []
    for done, index in enumerate(sorted(chosen[:_MOST_SWEPT])):
        factors = np.geomspace(0.1, 10, 13 if parts[index].spares < 100 else 5)
        means, elasticities = mttf_sweep(parts, index, factors, repair)
        if np.isfinite(means).all():
            rates = factors * parts[index].failure_rate * HOURS_PER_YEAR
            found.append(Sweep(index, parts[index].name, factors, rates, means, elasticities))
        if progress:
            progress((done + 1) / len(chosen[:_MOST_SWEPT]))
    if not found:
        raise InputError("With these rates the plant all but never fails, so it has no MTTF to vary.")
    return tuple(found)


def sweep_sentence(found: tuple[Sweep, ...]) -> str:
    strongest = min(found, key=lambda sweep: sweep.elasticities[len(sweep.factors) // 2])
    effect = formatting.number(-strongest.elasticities[len(strongest.factors) // 2], 2)
    return f"The MTTF hangs most on {short(strongest.name)}: 1 % more failures there shortens it by {effect} %."


def sweep_table(found: tuple[Sweep, ...]) -> Table:
    frames = [
        pd.DataFrame(
            {
                "Subsystem": sweep.name,
                "Failures a unit-year": sweep.yearly_rates,
                "MTTF (hours)": sweep.mttf_hours,
                "Derivative (hours²)": sweep.elasticities * sweep.mttf_hours / sweep.yearly_rates * HOURS_PER_YEAR,
                "Elasticity": sweep.elasticities,
            }
        )
        for sweep in found
    ]
    explained = {
        "Derivative (hours²)": "Of the MTTF in hours, with respect to the failure rate per hour.",
        "Elasticity": "The percent change in the MTTF for 1 % more failures.",
    }
    return Table("MTTF against each failure rate", pd.concat(frames), help=explained)


@remembered
def derivative_table(plant: Plant, repair: bool) -> Table:
    parts = plant.subsystems
    rates = np.array([(part.failure_rate, part.repair_rate) for part in parts]).ravel()
    columns = {"Subsystem": np.repeat(names_of(plant), 2), "Rate": ["Failure", "Repair"] * len(parts)}
    down = loss_response(plant, production=False)
    for name, response, sign in (("MTTF", mttf_response(parts, repair), 1), ("Availability", down, -1)):
        slopes = np.column_stack([response.to_failure_rate, response.to_repair_rate]).ravel()
        columns[f"{name}: derivative"] = sign * slopes / np.where(rates > 0, rates, np.nan) + 0.0
        columns["MTTF: elasticity" if sign > 0 else "Downtime: elasticity"] = slopes / (response.value or np.nan) + 0.0
    lost = loss_response(plant, production=True)
    slopes = np.column_stack([lost.to_failure_rate, lost.to_repair_rate]).ravel()
    columns["Lost energy: elasticity"] = slopes / (lost.value or np.nan) + 0.0
    frame = pd.DataFrame(columns)
    explained = {
        column: "The percent change for a 1 % higher rate."
        if "elasticity" in column
        else "With respect to the rate per hour."
        for column in frame.columns[2:]
    }
    return Table("Response to each rate", frame, help=explained)


def rate_variants(plant: Plant, factor: float, subsystems: list[int]) -> list[tuple[str, Plant, Plant]]:
    """Each rate made worse and better by `factor`, with a label."""
    variants = []
    for index in subsystems:
        part = plant.subsystems[index]
        changes = {"failure rate": [{"failures": factor}, {"failures": 1 / factor}]}
        if plant.policy == "independent" or part.spares:
            changes["repair time"] = [{"repairs": 1 / factor}, {"repairs": factor}]
        for label, pair in changes.items():
            worse, better = (plant.with_subsystem(index, part.scaled(**change)) for change in pair)
            variants.append((f"{short(part.name)}: {label}", worse, better))
    if plant.policy == "renew" and math.isfinite(hours := plant.mean_restoration):
        variants.append(("Restoration time", plant.restored_at(1 / hours / factor), plant.restored_at(factor / hours)))
    return variants


@remembered
def loss_tornado(plant: Plant) -> Tornado:
    swings = [
        Swing(label, solve_steady_state(worse).loss * HOURS_PER_YEAR, solve_steady_state(better).loss * HOURS_PER_YEAR)
        for label, worse, better in rate_variants(plant, 2.0, by_weakness(plant, _MOST_IN_TORNADO))
    ]
    return Tornado.of("Output lost (hours a year)", steady(plant).loss * HOURS_PER_YEAR, swings)


def tornado_sentence(tornado: Tornado) -> str:
    widest = tornado.swings[0]
    if math.isclose(widest.worse, widest.better):
        return "Halving or doubling any one figure leaves the long-run loss as it is."
    low, high = formatting.duration(widest.better), formatting.duration(widest.worse)
    return f"“{widest.label}” matters most: the output lost in a year runs from {low} to {high}."


@remembered
def copula_sweep(design: Design) -> CopulaSweep:
    restoration = design.restoration
    copula, per = copula_of(restoration), restoration.copula_unit
    mttf = lifetime(plant_of(design).subsystems, repair=True).mean

    def downtime(rate: float) -> float:
        return HOURS_PER_YEAR / (1 + mttf * rate) if math.isfinite(mttf) else 0.0

    thetas = np.unique(np.append(np.geomspace(1, max(10, copula.theta), 25), copula.theta))
    # Theta has no effect at phi = 1 and is not defined below it, so other values show what it does.
    phis = [copula.phi] if copula.phi > 1 else [1.0, 2.0, 5.0]
    downtimes = {
        phi: np.array(
            [downtime(Copula(theta=min(theta, 1000), phi=phi, x=copula.x).rate / HOURS_IN[per]) for theta in thetas]
        )
        for phi in phis
    }
    present, ordinary = downtime(copula.rate / HOURS_IN[per]), downtime(ordinary_rate(restoration))
    sentence = (
        f"Downtime is {formatting.duration(present)} a year with copula repair and "
        f"{formatting.duration(ordinary)} without" + ("; at phi = 1 theta does nothing." if copula.phi == 1 else ".")
    )
    return CopulaSweep(sentence, thetas, downtimes, (copula.theta, present), ordinary)
