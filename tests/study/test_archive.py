import io
import json
import runpy
import zipfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reliadash.errors import InputError
from reliadash.locations import DATA_FOLDER
from reliadash.study import archive
from reliadash.study.examples import EXAMPLES, LEAD

# Saved by the first release. It is never to be written again: every later release must open it as it is.
VERSION_1 = (Path(__file__).parent / "version1.reliadash").read_bytes()


def settings_in(content):
    return json.loads(zipfile.ZipFile(io.BytesIO(content)).read("study.json"))


def repacked(document, data=b""):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr("study.json", json.dumps(document))
        packed.writestr("data", data)
    return buffer.getvalue()


def holds(newer, older):
    """Whether every saved value is still there; a later release may have added settings."""
    if isinstance(older, dict):
        return all(key in newer and holds(newer[key], value) for key, value in older.items())
    if isinstance(older, list):
        return len(newer) == len(older) and all(map(holds, newer, older))
    return newer == older


def test_a_version_1_file_opens_whole():
    study = archive.load(VERSION_1)
    assert holds(settings_in(archive.save(study))["study"], settings_in(VERSION_1)["study"])
    assert study.source.content == zipfile.ZipFile(io.BytesIO(VERSION_1)).read("data")
    assert (study.fit.model.confidence, study.source.merge_hours, study.report.title) == (0.9, 4, "Tuesday’s meeting")
    assert study.money.pinned
    assert archive.load(archive.save(study)) == study


def test_the_examples_are_what_their_script_makes():
    made = runpy.run_path(str(DATA_FOLDER / "make_examples.py"))["studies"]()
    assert list(made) == [example.name for example in EXAMPLES]
    for example in EXAMPLES:
        stored, fresh = example.study(), made[example.name]
        assert (stored.source, stored.fit, stored.money) == (fresh.source, fresh.fit, fresh.money)
        assert [row.failure for row in stored.plant.design.rows] == pytest.approx(
            [row.failure for row in fresh.plant.design.rows]
        )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "not a Reliadash study"),
        (b"hours\n1\n", "not a Reliadash study"),
        (VERSION_1[:-100], "cut short"),
        (repacked([1]), "not a Reliadash study"),
        (repacked({"format": "reliadash-study", "version": 2, "study": {}}), "newer Reliadash"),
        (repacked({"format": "reliadash-study", "version": 1, "study": {"fit": {"fleet": -1}}}), "fit > fleet"),
        (repacked({"format": "reliadash-study", "version": 1, "study": {"fit": {"overlays": ["x"]}}}), "no family"),
        (repacked({"format": "reliadash-study", "version": 1, "study": {"run": "rm"}}), "run"),
    ],
    ids=range(8),
)
def test_a_damaged_or_newer_file_is_refused_with_the_cause(content, message):
    with pytest.raises(InputError, match=message):
        archive.load(content)


def test_a_file_that_unpacks_beyond_the_limit_is_refused():
    with pytest.raises(InputError, match="limit of 50 MB"):
        archive.load(repacked(" " * 50_000_001))


@given(st.integers(0, 10**6), st.integers(1, 255))
def test_a_changed_byte_is_refused_or_changes_nothing(position, flip):
    content = bytearray((DATA_FOLDER / "generator_fans.reliadash").read_bytes())
    whole = archive.load(bytes(content))
    content[position % len(content)] ^= flip
    try:
        assert archive.load(bytes(content)) == whole
    except InputError:
        return


def test_another_file_clears_the_choices_made_for_the_last_and_keeps_the_plant():
    before = LEAD.study().changed("fit.sample.units_on_test", 5000).changed("fit.model.confidence", 0.8)
    after = before.with_source(EXAMPLES[1].study().source)
    assert (after.fit.sample.units_on_test, after.fit.model.confidence, after.plant) == (None, 0.8, before.plant)
