"""What a study's meter data holds."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from reliadash.cache import remembered
from reliadash.errors import MissingInput
from reliadash.meter.production import MeterProduction
from reliadash.progress import Progress
from reliadash.reading.meter_files import MeterFileReading, MeterSites, naming, production_in_sites, read_meter_file
from reliadash.reading.recipe.meter import MeterRecipe
from reliadash.reading.suggest.meter.register import MeterRegister
from reliadash.reading.table.packed import Stream, streams_in
from reliadash.reading.table.table import read_table
from reliadash.study.document import Study
from reliadash.study.settings.availability import MeterFile

_TRACED_READINGS = 30_000_000  # beyond these, a site's events have no chart of power


@dataclass(frozen=True, eq=False)
class Metered:
    """`production` is None while the files hold only weather, and `lack` then says so."""

    production: MeterProduction | None
    files: list[MeterFileReading]
    lack: MissingInput | None = None


def metered(study: Study, progress: Progress | None = None) -> Metered:
    meter = study.meter
    return _metered(meter.files, _registers(study), meter.site_names, meter.finds_snow, progress=progress)


def production_of(study: Study, progress: Progress | None = None) -> MeterProduction | None:
    return metered(study, progress).production if study.meter.files else None


def registers_of(study: Study) -> list[MeterRegister]:
    """The log's own register comes last."""
    return [_register(file) for file in _registers(study)]


def tables_in(files: tuple[MeterFile, ...]) -> Iterator[tuple[Stream, MeterRecipe | None]]:
    for file in files:
        for at, stream in enumerate(streams_in(file.name, file.content)):
            yield stream, file.recipes[at] if at < len(file.recipes) else None


def _registers(study: Study) -> tuple[MeterFile, ...]:
    own = None if study.meter.is_the_log else study.source.register_file
    return (*study.meter.registers, *([MeterFile(name=own.name, content=own.content)] if own else []))


@remembered
def _register(file: MeterFile) -> MeterRegister:
    with naming(file.name):
        return MeterRegister(file.name, read_table(file.content))


@remembered
def _metered(
    files: tuple[MeterFile, ...],
    registers: tuple[MeterFile, ...],
    site_names: tuple[tuple[str, str], ...],
    finds_snow: bool,
    *,
    progress: Progress | None = None,
) -> Metered:
    sites = MeterSites([partial(read_meter_file, *table) for table in tables_in(files)], progress, site_names)
    try:
        found = production_in_sites(sites, [*map(_register, registers)], finds_snow, _TRACED_READINGS, progress)
    except MissingInput as lack:
        return Metered(None, sites.files, lack.with_traceback(None))
    return Metered(found, sites.files)
