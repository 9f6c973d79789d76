"""Names that are offered as one site's. Sister sites differ by a number or a letter, and must stay apart."""

import pytest

from reliadash.spelling import likely_spellings

KNOWN = ["Solarpark Mühlberg", "Los Alamos 2", "Los Alamos 3", "PV-07", "Ridge Park A", "Mill Farm", "Hill Farm"]


@pytest.mark.parametrize(
    ("name", "known"),
    [
        ("Solarpark Muehlberg", "Solarpark Mühlberg"),
        ("LOS ÁLAMOS II", "Los Alamos 2"),
        ("PV7", "PV-07"),
        ("Los Alamos 4", None),
        ("PV-17", None),
        ("Ridge Park B", None),
        ("Till Farm", None),
        ("Dunmore", None),
    ],
)
def test_only_a_clear_likeness_is_offered(name, known):
    assert likely_spellings([name], KNOWN).get(name) == known
