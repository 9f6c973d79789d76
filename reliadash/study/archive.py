"""The .reliadash file: a ZIP of the settings as JSON and the data file as it was uploaded. See docs/studies.md."""

import io
import json
import zipfile
import zlib

from pydantic import ValidationError

from reliadash.errors import InputError, explain_validation
from reliadash.reading.limits import MAX_BYTES
from reliadash.study.document import Study

FORMAT, VERSION = "reliadash-study", 1
_SETTINGS, _DATA = "study.json", "data"
_LIMITS = {_SETTINGS: 50_000_000, _DATA: MAX_BYTES}
_DAMAGED = "This is not a Reliadash study, or it is damaged or cut short. Save it again, or ask for another copy."


def save(study: Study) -> bytes:
    """The same study always gives the same bytes. Defaults are written too, so a later default cannot change it."""
    settings = study.model_dump(mode="json", exclude={"source": {"content"}})
    document = json.dumps({"format": FORMAT, "version": VERSION, "study": settings}, indent=1, allow_nan=False)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in ((_SETTINGS, document.encode()), (_DATA, study.source.content)):
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def load(content: bytes) -> Study:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            settings = _settings(json.loads(_member(archive, _SETTINGS)))
            data = _member(archive, _DATA)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, KeyError, ValueError, EOFError, RuntimeError, OSError, OverflowError):
        raise InputError(_DAMAGED) from None
    try:
        return Study.model_validate(settings).changed("source.content", data)
    except ValidationError as error:
        raise InputError(f"The study has a setting that is not valid: {explain_validation(error)}") from None


def _member(archive: zipfile.ZipFile, name: str) -> bytes:
    entry = archive.getinfo(name)
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(_DAMAGED)
    if entry.file_size > _LIMITS[name]:
        raise InputError(f"The study's {name} unpacks to more than the limit of {_LIMITS[name] / 1e6:,.0f} MB.")
    with archive.open(entry) as member:
        return member.read(entry.file_size + 1)  # never more than it declared


def _settings(document: object) -> object:
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(_DAMAGED)
    version = document.get("version")
    if type(version) is not int or version < 1:
        raise InputError(_DAMAGED)
    if version > VERSION:
        raise InputError(
            f"This study was saved by a newer Reliadash (format {version}; this one reads up to {VERSION}). "
            "Upgrade Reliadash to open it."
        )
    return document["study"]
