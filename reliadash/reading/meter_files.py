"""Files of meter data, and the sites that they hold."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import PurePosixPath

import numpy as np

from reliadash.errors import InputError, MissingInput
from reliadash.fleet.replay.equipment import kind_of
from reliadash.meter.production import MeterProduction
from reliadash.meter.readings import DAY_S, Readings, top_kw
from reliadash.meter.site import site_production
from reliadash.names import label_key, name_words, site_key
from reliadash.progress import Progress
from reliadash.reading.apply.meter.joining import joined
from reliadash.reading.apply.meter.readings import SITE_METER, FileReadings, read_readings
from reliadash.reading.recipe.meter import NAMING_ROLES, MeterDialect, MeterRecipe
from reliadash.reading.suggest.meter.dialect import suggest_dialect
from reliadash.reading.suggest.meter.headings import names_something
from reliadash.reading.suggest.meter.register import MeterRegister
from reliadash.reading.suggest.meter.review import MeterDoubt, check_solar, doubts_about, solar_noon_h, suggest_recipe
from reliadash.reading.table.packed import Stream
from reliadash.reading.table.series import SeriesTable, head_of, read_series

_HELD_READINGS = 1_000_000  # files beyond this are read again when their site's turn comes
_DATE_OR_CONTENT = re.compile(
    r"(?i)(?<!\d)(19|20)\d\d([-_. ]?\d\d){0,2}(?!\d)"
    r"|(?<![a-z])(weather|meteo|irradiance|sensors?|generation|production|inverters|meter|data|export)(?![a-z])"
    r"|(?<=[ _-])(jan|feb|mar|apr|may|jun|jul|aug|sept?|oct|nov|dec|january|february|march|april|june|july|august"
    r"|september|october|november|december)(?=[\d _.-]*$)"
)


@dataclass(frozen=True, eq=False)
class Outline:
    """What a file holds, for the user to confirm. The step and the average day are its largest site's."""

    sites: tuple[str, ...]
    units: tuple[str, ...]
    start: np.datetime64
    end: np.datetime64
    step_s: int
    top_kw: float
    noon_h: float | None
    average_day_kw: np.ndarray | None


@dataclass(frozen=True, eq=False)
class MeterFileReading:
    name: str
    recipe: MeterRecipe
    found: FileReadings
    doubts: tuple[MeterDoubt, ...]
    outline: Outline


Reader = Callable[[Progress | None], MeterFileReading]


def table_and_recipe(
    file: Stream, recipe: MeterRecipe | None = None, progress: Progress | None = None
) -> tuple[SeriesTable, MeterRecipe]:
    """A recipe that is given is followed as it is."""
    if recipe is not None:
        text = {each.heading for each in recipe.having(*NAMING_ROLES)}
        return read_series(file, head_of(file, recipe.dialect), recipe.dialect, text.__contains__, progress), recipe
    head = head_of(file, MeterDialect())
    dialect = suggest_dialect(head, MeterDialect())
    table = read_series(file, head, dialect, names_something, progress)
    return table, suggest_recipe(table, dialect)


def read_meter_file(
    file: Stream, recipe: MeterRecipe | None = None, progress: Progress | None = None
) -> MeterFileReading:
    with naming(file.name):
        return read_meter_table(file.name, *table_and_recipe(file, recipe, progress))


def read_meter_table(name: str, table: SeriesTable, recipe: MeterRecipe) -> MeterFileReading:
    found = read_readings(table, recipe)
    largest = max(found.sites, key=lambda each: each.power_kw.size)
    check_solar(largest, recipe)
    outline = Outline(
        sites=tuple(each.site or "" for each in found.sites),
        units=tuple(unit for each in found.sites for unit in each.units),
        start=min(each.start for each in found.sites),
        end=max(each.end for each in found.sites),
        step_s=largest.step_s,
        top_kw=top_kw(found.sites),
        noon_h=solar_noon_h(largest) if largest.units else None,
        average_day_kw=largest.average_day() if largest.units else None,
    )
    return MeterFileReading(name, recipe, found, tuple(doubts_about(recipe, found)), outline)


@contextmanager
def naming(file: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{file}: {error}") from None


@dataclass(frozen=True, eq=False)
class _Part:
    """What is kept of one site in one file, until its turn: enough to tell which files are of one site."""

    file: int
    place: int
    site: str
    units: tuple[str, ...]
    first_day: int
    daily_kw: np.ndarray


class MeterSites:
    """The sites in some files, one at a time, so that memory does not grow with their number.

    Files that name no site are of one site, unless they give different readings for the same units and days, or
    another file names its own. Each is then named by its folder, or else by its own name.

    Parameters
    ----------
    readers : sequence of callables
        Each reads one file, and may be called twice.
    progress : callable, optional
        Reading is the first half of the work, and `production_in_sites` the second.
    site_names : iterable of pairs
        A site's name in the files, and the one that it is to have.

    Attributes
    ----------
    files : list of MeterFileReading
        Without their readings.
    """

    def __init__(
        self, readers: Sequence[Reader], progress: Progress | None = None, site_names: Iterable[tuple[str, str]] = ()
    ) -> None:
        self._site_names = {site_key(name): to for name, to in site_names}
        self._readers, self._held, self._parts = readers, {}, []
        self.files: list[MeterFileReading] = []
        held = 0
        for at, read in enumerate(readers):
            reading = read(_part_of(progress, at / len(readers) / 2, 1 / len(readers) / 2))
            self._parts += [_part(at, place, each) for place, each in enumerate(reading.found.sites)]
            held += sum(each.power_kw.size + each.intervals for each in reading.found.sites)
            if held <= _HELD_READINGS or at == len(readers) - 1 or len(reading.found.sites) > 1:
                self._held[at] = reading.found.sites
            self.files.append(replace(reading, found=replace(reading.found, sites=())))
        self._renamed: dict[int, str] = {}
        self._groups = self._grouped()
        for site, parts in self._groups.items():
            for part in (part for part in parts if part.units and self.files[part.file].outline.sites == ("",)):
                file = self.files[part.file]
                self.files[part.file] = replace(file, outline=replace(file.outline, sites=(site,)))

    def __len__(self) -> int:
        return len(self._groups)

    def __iter__(self) -> Iterator[Readings]:
        for site, parts in self._groups.items():
            own = []
            for part in parts:
                readings = (self._held.get(part.file) or self._readers[part.file](None).found.sites)[part.place]
                own.append(
                    replace(readings, units=(self._renamed[part.file],)) if part.file in self._renamed else readings
                )
            yield joined(site, own)

    def _grouped(self) -> dict[str, list[_Part]]:
        paths = [PurePosixPath(file.name) for file in self.files]
        stems = [_DATE_OR_CONTENT.sub("", path.stem).strip(" _-.") or path.stem for path in paths]
        self._renamed = _inverter_names(self._parts, stems)
        parts = [replace(p, units=(self._renamed[p.file],)) if p.file in self._renamed else p for p in self._parts]
        parts = _with_site_names(parts, [path.parent.name for path in paths], stems, [*map(str, paths)])
        parts = [replace(part, site=self._site_names.get(site_key(part.site), part.site)) for part in parts]
        spelled = {label_key(part.site): part.site for part in parts if part.units}
        groups: dict[str, list[_Part]] = {site: [] for site in sorted(spelled.values())}
        for part in parts:
            is_shared = not part.units and (not part.site or list(spelled) == [""])
            for site in groups if is_shared else [spelled[key] for key in [label_key(part.site)] if key in spelled]:
                groups[site].append(part)
        return groups


def _inverter_names(parts: list[_Part], stems: list[str]) -> dict[int, str]:
    """For the files that each hold one inverter of a site, and name it only in their own name."""
    by_site, names = defaultdict(list), {}
    for part in (part for part in parts if part.units == (SITE_METER,)):
        by_site[part.site].append(part)
    for part in (part for own in by_site.values() if _clash(own) for part in own):
        if (kind := kind_of(stems[part.file])) and kind.name == "inverter":
            names[part.file] = stems[part.file]
    return names


def _with_site_names(parts: list[_Part], *namings: list[str]) -> list[_Part]:
    """Each naming has a name for every file. The first one that keeps different sites apart is used."""
    unnamed = [part for part in parts if not part.site and part.units]
    has_named = any(part.site and part.units for part in parts)
    if not (_clash(unnamed) or (unnamed and has_named)):
        return parts
    for names in namings:
        by_name = defaultdict(list)
        for part in unnamed:
            by_name[names[part.file]].append(part)
        if not (any(map(_clash, by_name.values())) or (has_named and "" in by_name)):
            break
    return [
        part if part.site or names[part.file] not in by_name else replace(part, site=names[part.file]) for part in parts
    ]


def _part_of(progress: Progress | None, start: float, size: float) -> Progress | None:
    return (lambda share: progress(start + size * share)) if progress else None


def _part(file: int, place: int, readings: Readings) -> _Part:
    seconds = readings.start.astype(np.int64) + np.arange(readings.intervals) * readings.step_s
    total = np.nansum(readings.power_kw[:5], axis=0)
    daily = np.bincount(seconds // DAY_S - seconds[0] // DAY_S, total) * readings.step_h
    return _Part(file, place, readings.site or "", readings.units, int(seconds[0] // DAY_S), daily.astype(np.float32))


def _clash(parts: list[_Part]) -> bool:
    """Whether two files give different energies for the same unit on most of the days that they share."""
    seen: dict[str, list[_Part]] = defaultdict(list)
    for part in parts:
        for other in seen[part.units[0]]:
            first = max(part.first_day, other.first_day)
            past = min(each.first_day + len(each.daily_kw) for each in (part, other))
            ours, theirs = (
                each.daily_kw[first - each.first_day : max(past, first) - each.first_day] for each in (part, other)
            )
            is_only_an_edge = past - first <= 1 < min(len(part.daily_kw), len(other.daily_kw))
            if past > first and not is_only_an_edge and np.isclose(ours, theirs, rtol=1e-4).mean() < 0.3:
                return True
        seen[part.units[0]].append(part)
    return False


def production_in_sites(
    sites: MeterSites,
    registers: Sequence[MeterRegister] = (),
    finds_snow: bool = True,
    traced_readings: float = np.inf,
    progress: Progress | None = None,
) -> MeterProduction:
    """Each site's events. Actual and expected power are kept for charts, until they pass `traced_readings` in all."""
    if not len(sites):
        raise MissingInput(
            f"{name_words([file.name for file in sites.files])} has weather readings, but no power or energy.",
            "Add the file with the output of the inverters or of the site.",
        )
    found, skipped, traced = [], [], 0
    for at, readings in enumerate(sites):
        plates = max((each.nameplates(readings.site or "", readings.units) for each in registers), key=len, default={})
        advance = _part_of(progress, (1 + at / len(sites)) / 2, 1 / len(sites) / 2)
        try:
            site = site_production(readings, plates, finds_snow, advance)
        except MissingInput as lack:
            if len(sites) == 1:
                raise
            skipped.append(lack.fact)
            continue
        traced += readings.power_kw.size
        found.append(site if traced <= traced_readings else replace(site, trace=None))
    if not found:
        raise MissingInput(skipped[0])
    return MeterProduction(tuple(found), tuple(skipped))
