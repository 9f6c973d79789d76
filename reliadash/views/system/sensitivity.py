"""What moves the plant's results, in words and tables."""

import math

import numpy as np
import pandas as pd

from reliadash import formatting
from reliadash.cache import remembered
from reliadash.plant.markov.sensitivity import loss_response, mttf_response
from reliadash.plant.markov.sweeps import CopulaSweep, Sweep, Swing, Tornado
from reliadash.plant.model import Plant, names_of
from reliadash.units import HOURS_PER_YEAR
from reliadash.views.blocks import Table
from reliadash.views.wording import short

OUTPUT_LOST = "Output lost (hours a year)"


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


def tornado_sentence(tornado: Tornado) -> str:
    widest = tornado.swings[0]
    if math.isclose(widest.worse, widest.better):
        return "Halving or doubling any one figure leaves the long-run loss as it is."
    low, high = formatting.duration(widest.better), formatting.duration(widest.worse)
    return f"“{swing_label(widest)}” matters most: the output lost in a year runs from {low} to {high}."


def swing_label(swing: Swing) -> str:
    return f"{short(swing.subsystem)}: {swing.input}" if swing.subsystem else swing.input[0].upper() + swing.input[1:]


def tornado_table(tornado: Tornado, quantity: str) -> Table:
    rows = [(swing_label(swing), swing.worse, tornado.base, swing.better) for swing in tornado.swings]
    return Table(quantity, pd.DataFrame(rows, columns=["Input", "Made worse", "As it is", "Made better"]))


def copula_sentence(sweep: CopulaSweep, phi: float) -> str:
    return (
        f"Downtime is {formatting.duration(sweep.present[1])} a year with copula repair and "
        f"{formatting.duration(sweep.ordinary)} without" + ("; at phi = 1 theta does nothing." if phi == 1 else ".")
    )


def copula_table(sweep: CopulaSweep) -> Table:
    columns = {f"Copula, phi {formatting.number(phi)}": hours for phi, hours in sweep.downtimes.items()}
    return Table(
        "Hours down a year", pd.DataFrame({"Theta": sweep.thetas} | columns | {"Ordinary repair": sweep.ordinary})
    )
