"""Files that are uploaded together. The lead example, which is put together file by file, is the expected study."""

import random
import re

import pytest

from data.synthetic_inverters import SyntheticSite
from reliadash.locations import DATA_FOLDER
from reliadash.reading.source import DataFile, log_of
from reliadash.study.document import Study
from reliadash.study.edits.meter import with_meter_recipe
from reliadash.study.edits.uploads import with_uploads
from reliadash.study.examples import LEAD
from reliadash.study.meter import production_of


def file(name):
    return DataFile(name=name, content=(DATA_FOLDER / name).read_bytes())


FLEET = [file(path.name) for path in sorted(DATA_FOLDER.glob("synthetic_fleet_*"))]
TICKETS, SITES, READINGS = (file(f"synthetic_fleet_{end}") for end in ("tickets.csv", "sites.csv", "inverters.csv.gz"))


def places(study):
    return [[each.name for each in files] for files in (study.source.files, study.meter.files, study.meter.registers)]


@pytest.mark.parametrize("seed", range(3))
def test_their_order_does_not_matter(seed):
    loaded = with_uploads(Study(), random.Random(seed).sample(FLEET, len(FLEET)))
    assert (loaded.is_new, loaded.refusals) == (True, [])
    assert places(loaded.study) == places(LEAD.study())
    assert len(log_of(loaded.study.source).tickets) == len(log_of(LEAD.study().source).tickets)


def test_a_register_of_sites_after_the_meter_data_is_not_taken_for_one_of_inverters():
    """Its counts, such as 4 transformers, are also numbers of inverters."""
    study = Study()
    for each in (TICKETS, READINGS, SITES):
        study = with_uploads(study, [each]).study
    assert places(study) == [[TICKETS.name, SITES.name], [READINGS.name], []]
    assert all(site.units["rating_kw"].isna().all() for site in production_of(study).sites)


@pytest.mark.parametrize(
    ("odd", "cause"),
    [
        (DataFile(name="empty.csv"), "empty"),
        (file("generator_fans.csv"), "upload it by itself"),
        (DataFile(name="cut.csv.gz", content=READINGS.content[:5000]), "damaged|holds"),
        (SITES.updated(name="twin.csv", content=SITES.content + b"\n"), "holds only one"),
    ],
)
def test_one_bad_file_is_named_and_the_others_are_loaded(odd, cause):
    loaded = with_uploads(Study(), [SITES, odd, READINGS, TICKETS])
    assert places(loaded.study) == [[TICKETS.name, SITES.name], [READINGS.name], []]
    ((refused, error),) = loaded.refusals
    assert refused == odd
    assert re.search(cause, str(error))


def test_tickets_with_their_own_meter_data_leave_the_earlier_meter_data_behind():
    earlier = with_uploads(Study(), [READINGS.updated(name="old.csv.gz")]).study
    assert places(with_uploads(earlier, [TICKETS]).study)[1] == ["old.csv.gz"]
    assert places(with_uploads(earlier, [TICKETS, READINGS]).study)[1] == [READINGS.name]


def test_a_file_for_each_inverter_stays_so_when_its_site_is_named():
    site = SyntheticSite(0, [100, 60, 80], days=10, minutes=60)
    wide = site.wide()
    texts = (wide.iloc[:, [0, at + 1]].to_csv(index=False, header=["Time", "Power (kW)"]) for at in range(3))
    files = [DataFile(name=f"{unit}.csv", content=text.encode()) for unit, text in zip(site.units, texts, strict=True)]
    study = with_meter_recipe(with_uploads(Study(), files).study, 0, lambda recipe: recipe.updated(site="North"))
    (found,) = production_of(study).sites
    assert (found.site, list(found.units.index)) == ("North", list(site.units))
    assert found.delivered_kwh.sum() == pytest.approx(site.actual.sum(), rel=1e-3)
