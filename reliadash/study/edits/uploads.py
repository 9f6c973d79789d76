"""Where each uploaded file goes. Files that arrive together make one study, whatever their order."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from reliadash.errors import InputError
from reliadash.progress import Progress
from reliadash.reading.reader import NoFailuresHere
from reliadash.reading.source import DataFile, Source, recipe_of
from reliadash.study.document import Study
from reliadash.study.edits import meter
from reliadash.study.edits.files import addition_for, started_from, with_file
from reliadash.study.edits.reading import checked
from reliadash.study.meter import metered
from reliadash.study.settings.availability import MeterFile

_APART = "It cannot join the other files, so upload it by itself."


@dataclass
class Uploaded:
    """`is_new` if the files started another study. A file that is refused leaves the others loaded."""

    study: Study
    is_new: bool = False
    is_changed: bool = False
    refusals: list[tuple[DataFile, InputError]] = field(default_factory=list)

    def start(self, study: Study) -> None:
        if self.is_changed:
            raise InputError(_APART)
        self.study, self.is_new = study, True


def with_uploads(
    study: Study, files: Sequence[DataFile], earlier: Sequence[Source] = (), progress: Progress | None = None
) -> Uploaded:
    """A log or a life table starts a study. Further logs, meter data, registers and a production profile join it.

    A file with the columns of the present source, or of an `earlier` one, takes its recipe.
    """
    result, sources = Uploaded(study), [study.source, *earlier]

    def attempt(file: DataFile, add: Callable[..., None], *arguments: object) -> None:
        try:
            add(result, *arguments)
            result.is_changed = True
        except InputError as error:
            result.refusals.append((file, error))

    # The longest log leads, since its recipe rests on the most evidence. A register needs to know what it lists.
    tables = [file for file in files if not meter.is_meter_data(Study(), file.content)] if len(files) > 1 else []
    logs, has_readings = sorted(filter(_is_log, tables), key=lambda file: -len(file.content)), len(tables) < len(files)
    for file in logs:
        attempt(file, _add_log, file, sources, has_readings)
    others = [file for file in files if file not in logs]
    if readings := [file for file in others if meter.is_meter_data(result.study, file.content)]:
        try:
            _add_readings(result, readings, progress)
            result.is_changed = True
        except InputError as error:  # each is tried alone, to learn which are at fault
            sound = [file for file in readings if len(readings) == 1 or _is_readable(result, file)]
            if sound == readings:
                result.refusals.append((readings[-1], error))
            elif sound:
                attempt(sound[-1], _add_readings, sound, progress)
    for file in others:
        if file not in readings:
            attempt(file, _add_table, file, sources)
    return result


def with_readings(study: Study, files: Sequence[DataFile], progress: Progress | None = None) -> Uploaded:
    """For files that the user says are meter data, whatever they look like."""
    _add_readings(result := Uploaded(study), files, progress)
    return result


def _is_log(file: DataFile) -> bool:
    with suppress(InputError):
        return recipe_of(Source(name=file.name, content=file.content)).kind == "log"
    return False


def _is_readable(result: Uploaded, file: DataFile) -> bool:
    try:
        meter.with_meter_files(Study(), [_as_meter_file(file)])
    except InputError as error:
        result.refusals.append((file, error))
        return False
    return True


def _add_log(result: Uploaded, file: DataFile, sources: Sequence[Source], has_readings: bool) -> None:
    if result.is_changed:
        result.study = result.study.changed("source", with_file(result.study.source, "export", file))
    else:  # tickets take over the meter data that is loaded, unless they bring their own
        start = started_from if has_readings else meter.with_tickets
        result.start(start(result.study, checked(file.name, file.content, sources)))


def _add_readings(result: Uploaded, files: Sequence[DataFile], progress: Progress | None) -> None:
    added = meter.with_meter_files(result.study, [*map(_as_meter_file, files)], progress)
    read = metered(added).files
    shown = max(range(len(read)), key=lambda at: (bool(read[at].doubts), bool(read[at].outline.units), at))
    added = added.with_open_view("meter file", str(shown))
    added = added if result.is_new else added.with_open_view("data", "meter")
    if meter.takes_meter_data(result.study):
        result.study = added
    else:
        result.start(added)


def _add_table(result: Uploaded, file: DataFile, sources: Sequence[Source]) -> None:
    study = result.study
    if meter.is_meter_register(study, listed := _as_meter_file(file)):
        result.study = meter.with_meter_register(study, listed)
        return
    try:
        result.start(meter.with_tickets(study, checked(file.name, file.content, sources)))
    except NoFailuresHere as refusal:
        if (addition := addition_for(study.source, refusal.shape)) is None:
            raise
        if result.is_new and getattr(study.source, f"{addition}_file"):
            raise InputError("Another of these files has that place already, and a study holds only one.") from None
        result.study = study.changed("source", with_file(study.source, addition, file))


def _as_meter_file(file: DataFile) -> MeterFile:
    return MeterFile(name=file.name, content=file.content)
