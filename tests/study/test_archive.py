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
from reliadash.reading.source import DataFile, Source
from reliadash.study import archive
from reliadash.study.document import Study
from reliadash.study.examples import EXAMPLES
from reliadash.study.measured import measurement
from reliadash.study.plant import design_of
from reliadash.study.statement import account_of

# Saved by the first release. It is never to be written again: every later release must open it as it is.
VERSION_1 = (Path(__file__).parent / "saved" / "version1.reliadash").read_bytes()


def repacked(document, data=b""):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr("study.json", json.dumps(document))
        packed.writestr("data", data)
    return buffer.getvalue()


def test_the_examples_are_what_their_script_makes():
    made = runpy.run_path(str(DATA_FOLDER / "make_examples.py"))["studies"]()
    assert {name: archive.load(archive.save(study)) for name, study in made.items()} == {
        each.name: each.study() for each in EXAMPLES
    }


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "not a Reliadash study"),
        (b"hours\n1\n", "not a Reliadash study"),
        (VERSION_1[:-100], "cut short"),
        (repacked([1]), "not a Reliadash study"),
        (repacked({"format": "reliadash-study", "version": 4, "study": {}}), "newer Reliadash"),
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


def test_every_file_of_a_study_is_saved_byte_for_byte():
    first, second, third, fourth, fifth = (DataFile(name=f"{at}.csv", content=bytes([at, 255])) for at in range(5))
    others = {
        "later_exports": (second, third),
        "register_file": fourth.changed("sheet", "Sites"),
        "production_file": fifth,
    }
    study = Study(source=Source(**dict(first), **others))
    saved = archive.save(study)
    assert archive.load(saved) == study
    assert zipfile.ZipFile(io.BytesIO(saved)).namelist() == [
        "study.json",
        "data",
        "export-2",
        "export-3",
        "register",
        "production",
    ]


def test_a_study_of_version_3_opens_whole():
    """Its file is never to be written again. The planted stops lose 1,994 and 1,538 kWh, and the second is excused."""
    study = archive.load((Path(__file__).parent / "saved" / "version3.reliadash").read_bytes())
    assert (study.notice, study.report.title) == ("", "Synthetic site")
    assert [row.group for row in design_of(study).rows] == ["Train 1", "Train 2"]
    statement = account_of(study).statement
    assert statement.incidents[["party", "is_excused"]].to_numpy().tolist() == [["Maker", False], ["", True]]
    assert statement.damages == pytest.approx(0.08 * (1994 - 0.01 * (32_444 + 1994)), rel=0.02)


def test_a_study_of_version_2_opens_whole():
    """Its file is never to be written again. Site A's four inverters each lose three daylight hours a week."""
    content = (Path(__file__).parent / "saved" / "version2.reliadash").read_bytes()
    study = archive.load(content)
    assert [file.name for file in study.source.files] == ["log.csv", "later.csv", "register_file", "production_file"]
    assert (study.report.title, len(study.money.pinned)) == ("Synthetic sites", 1)
    assert design_of(study).rows[0].unit_price == 9000
    assert measurement(study).losses.lost_revenue == pytest.approx(0.2 * 1e6 * 52 * 3 / (365 * 12))
