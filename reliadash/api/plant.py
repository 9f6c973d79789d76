"""A plant and its availability, as Python programs see them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd

from reliadash.api.availability import impact_choices
from reliadash.api.log import Log
from reliadash.economics.questions import assumed_rows
from reliadash.errors import InputError
from reliadash.fleet.outlook.next_year import Basis
from reliadash.fleet.replay.availability import ReplayRules
from reliadash.fleet.replay.impacts import impacts_of
from reliadash.fleet.selection import component_named
from reliadash.formatting import counted, percent
from reliadash.plant import model as plant_model
from reliadash.plant.design.build import plant_of
from reliadash.plant.design.from_log import logged_rows, site_facts, with_repair_hours
from reliadash.plant.design.schema import Design
from reliadash.plant.design.timing import timing_of
from reliadash.plant.markov.importance import importance
from reliadash.plant.markov.lifetime import plant_lifetime, simulated_groups
from reliadash.plant.markov.weakness import steady
from reliadash.plant.measures import simulated_measures
from reliadash.plant.model_file import model_of, plant_from
from reliadash.plant.simulation import simulate
from reliadash.plant.simulation.run import Simulation
from reliadash.plant.sunlight import Sunlight
from reliadash.study.outlook import lacks_recent_tickets, site_position
from reliadash.units import HOURS_PER_YEAR

if TYPE_CHECKING:
    import plotly.graph_objects as go


@dataclass(frozen=True, eq=False, repr=False)
class Plant:
    """Subsystems, in series or in groups. Make one with `from_log` or `from_dict`.

    Attributes
    ----------
    assumptions : list of str
        The figures that no data gave.
    """

    model: plant_model.Plant
    repair_costs: tuple[float | None, ...]
    assumptions: list[str]
    design: Design | None = None  # of a plant from a log

    @classmethod
    def from_log(
        cls,
        log: Log,
        asset: str | None = None,
        repair_hours: float | Mapping[str, float] | None = None,
        impact: Mapping[str, float] | None = None,
    ) -> Self:
        """A typical asset of a log, or the one named, with a subsystem for each component. Rates are per hour.

        Parameters
        ----------
        log : Log
        asset : str, optional
            It has its own counts, size and age, and its own failure rates shrunk toward the fleet's.
        repair_hours : float, or a mapping from component to float, optional
            The mean time to repair. A number is for the components that have none in the log; a mapping overrides
            the log. Any that is still missing is assumed, and `assumptions` says so.
        impact : mapping from component to float, optional
            The share of its output that a failed unit loses. Unknown equipment at a PV site loses none until this
            is given, and `assumptions` says so.
        """
        if not isinstance(log, Log):
            raise InputError(f"Plant.from_log takes what read_log returns, not a {type(log).__name__}.")
        for name in impact or ():
            component_named(log, name)  # refuses one that the log lacks
        impacts = impacts_of(log, impact_choices(log, impact, log.is_solar))
        site = None if asset is None else _site(log, asset)
        timing = timing_of(log, impacts, ReplayRules(), None, Sunlight())
        basis: Basis = "stale" if lacks_recent_tickets(log._source, log) else "forecast"
        rows = list(logged_rows(log, impacts, timing, log.name, site, basis=basis))
        if not rows:
            raise InputError("A plant needs a log that covers some clock time, and not cycles or kilometres.")
        lacking = [row.name or "" for row in rows if row.repair_evidence and row.repair_evidence.kind == "assumed"]
        if isinstance(repair_hours, Mapping):
            given = {log.components[component_named(log, name)]: hours for name, hours in repair_hours.items()}
        else:
            given = {} if repair_hours is None else dict.fromkeys(lacking, repair_hours)
        rows = [with_repair_hours(row, given[row.name]) if row.name in given and row.name else row for row in rows]
        design = Design(rows=tuple(rows), facts=site_facts(log, impacts, site, timing, basis))
        return cls(plant_of(design), tuple(row.repair_cost for row in rows), _assumptions(design), design)

    @classmethod
    def from_dict(cls, model: Mapping[str, Any]) -> Self:
        """From the JSON object of a model file. Rates and times share one unit, which for money must be the hour."""
        plant = plant_from(model)
        return cls(plant, (None,) * len(plant.subsystems), [])

    def to_dict(self) -> dict[str, Any]:
        """What `from_dict` and `reliadash system` read."""
        return model_of(self.model)

    def solve(self) -> "Solution":
        """The long run, exactly, at constant rates."""
        long_run, markov = steady(self.model), plant_model.as_markov(self.model)
        return Solution(
            plant=self,
            availability=long_run.availability,
            unavailability=long_run.unavailability,
            production_availability=long_run.output,
            outage_frequency=long_run.outage_frequency,
            mttf=plant_lifetime(markov, repair=True).mean,
            simulated_groups=[group.name for group in simulated_groups(markov)],
        )

    def simulate(
        self,
        horizon: float = 25 * HOURS_PER_YEAR,
        runs: int = 10_000,
        seed: int = 1,
        times: Sequence[float] | None = None,
    ) -> "Simulated":
        """Draw `runs` histories, with each subsystem's distributions and age. A seed repeats its result.

        With `times`, the result also has the reliability at each of them, and the MTTF.
        """
        periods = min(max(round(horizon / HOURS_PER_YEAR), 10), 60) if math.isfinite(horizon) else 1
        histories = simulate(self.model, horizon, runs, seed, periods=periods)
        return Simulated(
            mean_availability=float(1 - histories.unavailability.overall),
            standard_error=float(histories.unavailability.overall_error),
            mean_production_availability=float(1 - histories.loss.overall),
            production_standard_error=float(histories.loss.overall_error),
            mean_failures=float(histories.failures.overall * periods),
            _histories=histories,
            _period_ends=np.linspace(0, horizon, periods + 1)[1:],
            **({} if times is None else simulated_measures(self.model, _times(times), runs, seed)),
        )

    @property
    def summary(self) -> pd.DataFrame:
        fields = {"name", "units", "needed", "failure_rate", "repair_rate", "impact"}
        subsystems = pd.DataFrame([part.model_dump(include=fields) for part in self.model.subsystems])
        return (
            subsystems.set_index("name").rename_axis("subsystem").assign(repair_cost=np.array(self.repair_costs, float))
        )

    def plot(self) -> "go.Figure":
        """The block diagram, with the weakest block marked."""
        from reliadash.views.system.drawings.diagrams import block_diagram

        return block_diagram(self.model)

    def __repr__(self) -> str:
        assumed = f", {counted(len(self.assumptions), 'assumption')}" if self.assumptions else ""
        return f"<Plant: {counted(len(self.model.subsystems), 'subsystem')}, {self.model.policy}{assumed}>"


def _times(times: Sequence[float]) -> np.ndarray:
    try:
        return np.asarray(times, dtype=float).ravel()
    except (TypeError, ValueError):
        raise InputError("times takes a list of numbers, such as [100, 1000].") from None


def _site(log: Log, asset: str) -> int | None:
    names = log.where(asset=asset).assets.index
    if len(names) > 1:
        raise InputError("A plant is one asset. For a typical one of several, narrow the log with `where`.")
    return site_position(log, names[0])


def _assumptions(design: Design) -> list[str]:
    rows = assumed_rows(design)
    counts = [f"{row.name} has no count of units, so {row.units:g} a site are assumed." for row in rows.counts]
    if not design.facts.is_solar:
        counts = [f"A fault of {row.name} is assumed to stop its unit’s share of the asset." for row in rows.counts]
    return [
        *(
            f"{row.name} has no repair times in the log, so {row.repair:g} hours are assumed."
            for row in rows.repair_times
        ),
        *counts,
        *(
            f"{row.name} has next year’s forecast rate, which is {row.logged.over_average:.2g} times its average."
            for row in design.rows
            if row.logged and row.logged.over_average != 1
        ),
        *(["The log’s times are taken as local, which they may not be."] if design.facts.is_clock_in_doubt else []),
        *(f"It is not known what some faults of {row.name} stop, so they lose nothing." for row in rows.left_out),
    ]


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """A plant's long run. `availability` is the share of time at full output, and times are in the rates' unit.

    `simulated_groups` names the groups that are too large for an exact `mttf`.
    """

    plant: Plant
    availability: float
    unavailability: float
    production_availability: float
    outage_frequency: float
    mttf: float
    simulated_groups: Sequence[str] = ()

    @property
    def importance(self) -> pd.DataFrame:
        """Each subsystem's Birnbaum importance, its criticality, and the output gained if it never failed."""
        if self.plant.model.policy == "renew":
            raise InputError('Importance needs the policy "independent".')
        return pd.DataFrame(importance(self.plant.model)._asdict(), index=self.plant.summary.index)

    @property
    def summary(self) -> pd.DataFrame:
        """Each subsystem's share of the lost output and of the downtime, and its repairs per unit of time."""
        long_run = steady(self.plant.model)
        columns = {
            "loss_share": long_run.loss_shares,
            "downtime_share": long_run.downtime_shares,
            "repair_frequency": long_run.repairs,
        }
        return pd.DataFrame(columns, index=self.plant.summary.index)

    def plot(self) -> "go.Figure":
        return self.plant.plot()

    def __repr__(self) -> str:
        production = percent(self.production_availability)
        return f"<Solution: availability {percent(self.availability)}, of production {production}>"


@dataclass(frozen=True, eq=False, repr=False)
class Simulated:
    """Means over the histories, named as `reliadash simulate --json` names them."""

    mean_availability: float
    standard_error: float
    mean_production_availability: float
    production_standard_error: float
    mean_failures: float
    _histories: Simulation
    _period_ends: np.ndarray
    times: list[float] | None = None
    reliability: list[float] | None = None
    reliability_standard_error: list[float] | None = None
    mttf: float | None = None
    mttf_standard_error: float | None = None

    @property
    def summary(self) -> pd.DataFrame:
        """The same in equal periods of the horizon, by the time at which each ends."""
        columns = {
            "availability": 1 - self._histories.unavailability.by_period,
            "production_availability": 1 - self._histories.loss.by_period,
            "failures": self._histories.failures.by_period,
        }
        return pd.DataFrame(columns, index=pd.Index(self._period_ends, name="until"))

    def plot(self) -> "go.Figure":
        from reliadash.views.system.drawings.charts import simulated_output_chart

        return simulated_output_chart(self._period_ends, self._histories.loss)

    def __repr__(self) -> str:
        return f"<Simulated: availability {percent(self.mean_availability)} in {self._histories.runs:,} histories>"
