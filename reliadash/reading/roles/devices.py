"""A solar plant's column of devices, in which a name such as "INV-07" gives both the component and its unit."""

import re
from typing import NamedTuple

import numpy as np

from reliadash.fleet.replay.equipment import EquipmentKind, kind_of
from reliadash.reading.parse.cells import Labels

_NUMBER = re.compile(r"\d+|(?<=[ _-])[A-Z]$")
_LEAST_PV_SHARE, _LEAST_KNOWN_SHARE = 0.3, 0.6  # of the rows
_JUDGED_NAMES = 300


class Device(NamedTuple):
    component: str
    kind: EquipmentKind | None
    is_numbered: bool


def device_named(name: str) -> Device:
    """The last level that is known counts, so that "Inverter 3 String 12" is a string."""
    levels = [level for part in _NUMBER.split(name) if (level := part.strip(" _-./#:>()"))]
    is_numbered = bool(_NUMBER.search(name))
    for level in reversed(levels):
        if kind := kind_of(level):
            return Device(kind.name.capitalize() if kind.scope == "unit" else level, kind, is_numbered)
    return Device(" ".join(levels) or name, None, is_numbered)


def pv_devices(names: Labels) -> list[Device]:
    """The most frequent names as devices, if the column is mostly of a solar plant's. Otherwise none."""
    devices, counts = list(map(device_named, names.names[:_JUDGED_NAMES])), names.counts()[:_JUDGED_NAMES]
    is_pv = [bool(each.kind and each.kind.is_only_pv and each.is_numbered) for each in devices]
    is_known = [each.kind is not None for each in devices]
    is_solar = any(is_pv) and counts[is_pv].sum() >= _LEAST_PV_SHARE * counts.sum()
    return devices if is_solar and counts[is_known].sum() >= _LEAST_KNOWN_SHARE * counts.sum() else []


def components_and_units(names: Labels) -> tuple[Labels, Labels]:
    """A name with no number, such as "Plant", is of a component alone."""
    devices = list(map(device_named, names.names))
    spellings: dict[str, str] = {}
    for device in devices:
        spellings.setdefault(device.component.casefold(), device.component)
    places = {key: place for place, key in enumerate(spellings)}
    component = np.array([*(places[device.component.casefold()] for device in devices), -1])
    is_numbered = np.array([*(device.is_numbered for device in devices), False])
    return (
        Labels(tuple(spellings.values()), component[names.codes]),
        Labels(names.names, np.where(is_numbered[names.codes], names.codes, -1)),
    )
