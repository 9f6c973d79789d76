"""Meter data, as Python programs and the command line see it."""

import json
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import pyarrow as pa

from reliadash.api.files import file_of
from reliadash.api.log import Log
from reliadash.api.readers import Data, log_from, read_log
from reliadash.errors import InputError
from reliadash.fleet.log import Log as FleetLog
from reliadash.formatting import counted, percent
from reliadash.meter.production import MeterProduction, with_availability
from reliadash.meter.tickets import Matches, match_log
from reliadash.names import name_words, quoted
from reliadash.progress import Progress
from reliadash.reading.exchange import meter_recipe_in
from reliadash.reading.meter_files import (
    MeterFileReading,
    MeterSites,
    Reader,
    naming,
    production_in_sites,
    read_meter_file,
    read_meter_table,
)
from reliadash.reading.meter_stops import stops_source
from reliadash.reading.options import read_bytes
from reliadash.reading.recipe.meter import MeterDialect, MeterRecipe
from reliadash.reading.suggest.meter.register import MeterRegister
from reliadash.reading.suggest.meter.review import suggest_recipe
from reliadash.reading.table.packed import streams_at
from reliadash.reading.table.series import series_from
from reliadash.reading.table.table import read_table

if TYPE_CHECKING:
    import plotly.graph_objects as go

EVENT_FIELDS = (
    *("asset", "unit", "kind", "start", "end", "lost_kwh", "tickets", "unknown_kwh", "basis", "note", "incident"),
    *("cause", "party", "hours_to_notice", "hours_to_repair"),
)


@dataclass(frozen=True, eq=False, repr=False)
class Production:
    """What `read_production` returns.

    Attributes
    ----------
    energy_kwh, lost_kwh, reduced_kwh, unknown_kwh : float
        Delivered; lost in stops; lost to reduced output, which is apart from availability; and not known.
    energy_availability : float
        Delivered / (delivered + lost in stops).
    events : DataFrame
        A row for each event of each unit. `kind` is stopped, reduced, link_lost or unknown.
    tickets_without_loss : list of str
        The repairs during which the meter shows no loss.
    data : dict
        How the files were read: their `rows`, each used column's role in `roles`, `doubts` and `notes`.
    """

    energy_kwh: float
    lost_kwh: float
    reduced_kwh: float
    unknown_kwh: float
    energy_availability: float
    events: pd.DataFrame
    tickets_without_loss: list[str]
    data: dict[str, Any]
    _found: MeterProduction

    @property
    def summary(self) -> pd.DataFrame:
        """Each unit's energies and availability."""
        return with_availability(self._found.by_unit()).rename(columns={"delivered_kwh": "energy_kwh"})

    @property
    def assets(self) -> pd.DataFrame:
        """The same for each site."""
        sites = self._found.by_unit().groupby(level="asset").sum()
        return with_availability(sites).rename(columns={"delivered_kwh": "energy_kwh"})

    def to_log(self) -> Log:
        """The stops as a maintenance log. Units that stopped together are one ticket of the component "Site"."""
        return log_from(stops_source(self._found))

    def plot(self, asset: str | None = None) -> "go.Figure":
        """One site's events by unit and time. The default is the site that lost the most."""
        from reliadash.views.availability.inverter_charts import event_map

        sites = self._found.by_name
        if asset is not None and asset not in sites:
            raise InputError(f"There is no site {quoted(str(asset))}. The sites are {name_words(list(sites))}.")
        return event_map(sites[self.assets["lost_kwh"].idxmax() if asset is None else asset]).figure

    def __repr__(self) -> str:
        doubts = f", {counted(len(self.data['doubts']), 'doubt')}" if self.data["doubts"] else ""
        return (
            f"<Production: {percent(self.energy_availability)} available, {counted(len(self.events), 'event')}{doubts}>"
        )


def read_production(
    data: Data | Sequence[Data],
    register: Data | None = None,
    log: Data | Log | None = None,
    *,
    recipe: str | os.PathLike[str] | dict[str, Any] | None = None,
) -> Production:
    """Read inverter or meter data, find its stops, and match them to tickets.

    Parameters
    ----------
    data : path, DataFrame, or a list of them
        Power, interval energy or counters, with any irradiance. A path may be a folder, a .zip, a .gz or Parquet.
    register : path or DataFrame, optional
        The inverters' ratings and dates of service.
    log : path, DataFrame or Log, optional
        Tickets, which give the events their causes.
    recipe : path or dict, optional
        How every file is read, as `reliadash recipe` writes it. By default each file's is suggested.

    Raises
    ------
    InputError
        If a file cannot be read, or holds no solar output.
    """
    tickets = log if log is None or isinstance(log, FleetLog) else read_log(log)
    return production_result(*metered(data, register, recipe), tickets)


def metered(
    data: Data | Sequence[Data], register: Data | None, recipe: Any = None, progress: Progress | None = None
) -> tuple[MeterProduction, list[MeterFileReading], list[MeterRegister]]:
    chosen = None if recipe is None else meter_recipe(recipe)
    registers = [] if register is None else [register_of(register)]
    readers = [each for item in (data if isinstance(data, list | tuple) else [data]) for each in _readers(item, chosen)]
    if not readers:
        raise InputError("Give at least one file of meter data.")

    sites = MeterSites(readers, progress)
    return production_in_sites(sites, registers, traced_readings=0, progress=progress), sites.files, registers


def register_of(data: Data) -> MeterRegister:
    file = file_of(data)
    with naming(file.name):
        return MeterRegister(file.name, read_table(file.content))


def meter_recipe(recipe: Any) -> MeterRecipe:
    return meter_recipe_in(json.dumps(recipe).encode() if isinstance(recipe, dict) else read_bytes(recipe))


def production_result(
    found: MeterProduction, files: list[MeterFileReading], registers: list[MeterRegister], log: FleetLog | None
) -> Production:
    matches = match_log(found, log)
    total = with_availability(found.by_unit().sum().to_frame().T).iloc[0]
    events = matches.matched_events[list(EVENT_FIELDS)]
    return Production(
        energy_kwh=float(total["delivered_kwh"]),
        lost_kwh=float(total["lost_kwh"]),
        reduced_kwh=float(total["reduced_kwh"]),
        unknown_kwh=float(total["unknown_kwh"]),
        energy_availability=float(total["energy_availability"]),
        events=events.assign(asset=np.where(events["asset"] == "", None, events["asset"].astype(object))),
        tickets_without_loss=list(dict.fromkeys(matches.tickets_without_loss["ticket"])),
        data=meter_account(found, files, registers, matches),
        _found=found,
    )


def meter_account(
    found: MeterProduction, files: list[MeterFileReading], registers: list[MeterRegister], matches: Matches
) -> dict[str, Any]:
    """What was read and assumed, as the `data` of the command line's JSON."""
    from reliadash.views.availability import findings

    def of_files(lines: Callable[[MeterFileReading], Sequence[str]]) -> list[str]:
        """A line that many files share is given once."""
        names: dict[str, list[str]] = {}
        for file in files:
            for line in lines(file):
                names.setdefault(line, []).append(file.name)
        return [f"{name_words(each)}: {line}" if len(files) > 1 else line for line, each in names.items()]

    total = with_availability(found.by_unit().sum().to_frame().T).iloc[0]
    doubts = [
        *of_files(lambda file: [doubt.message for doubt in file.doubts]),
        *findings.meter_cautions(found, registers),
        findings.rough_finding(found.events["lost_kwh"], found.events["basis"]),
        findings.snow_finding(found.events),
        findings.unknown_finding(total),
        findings.matching_caution(matches),
        findings.unlogged_finding(matches, matches.matched_events),
    ]
    steps = ", ".join(dict.fromkeys(findings.step_text(site.step_s) for site in found.sites))
    units = counted(sum(len(site.units) for site in found.sites), "unit")
    read = f"{units} at {counted(len(found.sites), 'site')}, with a step of {steps}."
    return {
        "rows": sum(file.found.rows_read for file in files),
        "rows_excluded": sum(file.found.rows_excluded for file in files),
        "roles": {heading: role for file in files for heading, role in file.recipe.roles.items()},
        "doubts": list(filter(None, doubts)),
        "notes": [read, findings.rests_on(found), *of_files(lambda file: file.found.notes)],
    }


def _readers(data: Data, recipe: MeterRecipe | None) -> list[Reader]:
    if isinstance(data, str | os.PathLike):
        return [partial(read_meter_file, stream, recipe) for stream in streams_at(data)]
    if not isinstance(data, pd.DataFrame | pd.Series):
        raise InputError(f"Give a path or a DataFrame, not a {type(data).__name__}.")
    return [partial(_read_frame, pd.DataFrame(data), recipe)]


def _read_frame(frame: pd.DataFrame, recipe: MeterRecipe | None, _: Progress | None) -> MeterFileReading:
    if isinstance(frame.index, pd.DatetimeIndex) or any(name is not None for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    names = [
        " / ".join(filter(None, map(str, name))) if isinstance(name, tuple) else str(name) for name in frame.columns
    ]
    columns = (frame.iloc[:, at] for at in range(len(names)))
    cells = [pa.array(each.astype("str") if each.dtype == object else each) for each in columns]
    table = series_from(pa.table(cells, names=names))
    return read_meter_table("the table", table, recipe or suggest_recipe(table, MeterDialect()))
