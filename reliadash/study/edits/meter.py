"""Adding, correcting and removing meter data. Where a study has no tickets, its log follows the meter's stops."""

from collections.abc import Callable, Mapping
from contextlib import suppress

from reliadash.errors import InputError
from reliadash.progress import Progress
from reliadash.reading.meter_files import MeterFileReading
from reliadash.reading.meter_stops import stops_source
from reliadash.reading.recipe.meter import OUTPUT_ROLES, MeterRecipe
from reliadash.reading.source import DataFile, Source, recipe_of, whole_log_of
from reliadash.reading.suggest.meter.detection import meter_recipe_of
from reliadash.reading.suggest.meter.register import CONTRACT_FACTS, MeterRegister
from reliadash.reading.table.packed import is_packed, streams_in
from reliadash.reading.table.table import read_table
from reliadash.study.document import Study
from reliadash.study.edits.files import MOST_STUDY_BYTES, started_from, with_file
from reliadash.study.measured import has_log
from reliadash.study.meter import metered, production_of, registers_of
from reliadash.study.settings.availability import MeterData, MeterFile

_HOURS_IN_A_YEAR = range(8700, 8850)  # with a title and headings
_LARGEST_REGISTER = 5_000_000


def takes_meter_data(study: Study) -> bool:
    """Whether meter data joins this study. Otherwise it starts a new one."""
    if study.source.is_example:
        return False
    return bool(study.meter.files) or (has_log(study) and bool((log := whole_log_of(study.source)) and log.is_dated))


def is_meter_data(study: Study, content: bytes) -> bool:
    """One year of one hourly series, beside a log, is taken for its production profile instead."""
    if is_packed(content):
        return True
    if (recipe := meter_recipe_of(content)) is None:
        return False
    is_one_series = not recipe.having("site", "unit") and len({each.name for each in recipe.having(*OUTPUT_ROLES)}) == 1
    is_a_year = max(content.count(b"\n"), content.count(b"\r")) in _HOURS_IN_A_YEAR
    return not (is_one_series and is_a_year and not study.meter.is_the_log and has_log(study))


def is_meter_register(study: Study, file: MeterFile) -> bool:
    """Whether it lists this study's inverters, or its sites' contracts, and is not the log's own register."""
    if study.source.is_example or len(file.content) > _LARGEST_REGISTER or not (study.meter.files or has_log(study)):
        return False
    try:
        register, production = MeterRegister(file.name, read_table(file.content)), production_of(study)
        facts = set(register.headings)
        if not facts or any(
            register.is_dated(name) for name in register.table.columns if name not in register.headings.values()
        ):
            return False
        if production and (register.lists_units_of(production) or study.meter.is_the_log):
            return register.lists_units_of(production) or bool(facts & {"rating", *CONTRACT_FACTS})
        return "guarantee" in facts and "rating" not in facts
    except InputError:
        return False


def with_meter_files(study: Study, files: list[MeterFile], progress: Progress | None = None) -> Study:
    """The files must be readable. Each keeps the recipe that is suggested now, so no later release reads it anew."""
    if not takes_meter_data(study):
        study = started_from(study, Source()).changed("meter", MeterData(is_the_log=True))
    held = {file.content for file in study.meter.files}
    if not (files := [file for file in files if file.content not in held]):
        raise InputError("The study holds this meter data already.")
    if (
        sum(map(len, [*held, *(file.content for file in files), *(file.content for file in study.source.files)]))
        > MOST_STUDY_BYTES
    ):
        raise InputError(f"A study's files may hold {MOST_STUDY_BYTES / 1e6:,.0f} MB in all. Zip them, or remove one.")
    study = study.changed("meter.files", (*study.meter.files, *files))
    recipes = map(_with_its_site, metered(study, progress).files)
    settled = (
        file.updated(recipes=tuple(next(recipes) for _ in streams_in(file.name, file.content)))
        for file in study.meter.files
    )
    return _refreshed(study.changed("meter.files", tuple(settled)), progress)


def _with_its_site(reading: MeterFileReading) -> MeterRecipe:
    """A site that was named after its file keeps that name, whatever files come and go."""
    recipe, (site, *others) = reading.recipe, reading.outline.sites
    is_named = recipe.heading("site") or any(each.site for each in recipe.columns) or others
    return recipe if is_named else recipe.updated(site=site[:200])


def with_meter_recipe(study: Study, place: int, change: Callable[[MeterRecipe], MeterRecipe]) -> Study:
    """Changes one table's recipe, and those of the others that were read in the same way.

    A site's new name goes only to the tables of that site.
    """
    readings = metered(study).files
    chosen, sites = readings[place].recipe, readings[place].outline.sites
    changed, in_turn = change(chosen), iter(readings)

    def followed(reading: MeterFileReading) -> MeterRecipe:
        if reading.recipe.updated(site=chosen.site) != chosen:
            return reading.recipe
        return changed if reading.outline.sites == sites else changed.updated(site=reading.recipe.site)

    files = (file.updated(recipes=tuple(followed(next(in_turn)) for _ in file.recipes)) for file in study.meter.files)
    return _refreshed(study.changed("meter.files", tuple(files)))


def with_site_names(study: Study, names: Mapping[str, str]) -> Study:
    """Gives sites of the meter data the log's names, in later files too. A blank takes a name back."""
    pairs = dict(study.meter.site_names) | dict(names)
    return _refreshed(study.changed("meter.site_names", tuple(pair for pair in pairs.items() if pair[1])))


def with_meter_register(study: Study, file: MeterFile) -> Study:
    """A register of the same name is replaced."""
    study = study.changed(
        "meter.registers", (file, *(each for each in study.meter.registers if each.name != file.name))
    )
    if not registers_of(study)[0].headings:
        raise InputError(f"{file.name} has no column of ratings, dates of service or contract terms.")
    return _refreshed(study)


def without_meter_file(study: Study, file: MeterFile) -> Study:
    kept = {name: tuple(each for each in study.meter.value(name) if each != file) for name in ("files", "registers")}
    return _refreshed(study.changed("meter", study.meter.updated(**kept)))


def with_snow_counted(study: Study, is_counted: bool = True) -> Study:
    return _refreshed(study.changed("meter.finds_snow", not is_counted))


def with_tickets(study: Study, source: Source) -> Study:
    """A study of meter data alone, with real tickets in place of its stops. Any other table starts a new study."""
    fresh = started_from(study, source)
    if not study.meter.is_the_log or recipe_of(source).kind != "log":
        return fresh
    fresh = fresh.updated(meter=study.meter.updated(is_the_log=False), availability=study.availability)
    fresh = fresh.changed("plant.design.rules.excused", study.plant.design.rules.excused)
    production = production_of(study)
    for file, register in zip(study.meter.registers, registers_of(study), strict=True):
        if (
            production
            and "rating" in register.headings
            and register.lists_any(list(production.by_name))
            and not register.lists_units_of(production)
        ):
            with suppress(InputError):  # a register of sites, which the log needs too
                return fresh.changed(
                    "source", with_file(source, "register", DataFile(name=file.name, content=file.content))
                )
    return fresh


def _refreshed(study: Study, progress: Progress | None = None) -> Study:
    production = metered(study, progress).production if study.meter.files else None
    if not study.meter.is_the_log:
        return study
    if not study.meter.files:
        return study.updated(source=Source(), meter=MeterData())
    return study.changed("source", stops_source(production).changed("filter", study.source.filter))
