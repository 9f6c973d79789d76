"""Changes to how a file is read. Each returns a new Source, or raises InputError and changes nothing."""

from contextlib import suppress
from typing import Any

from reliadash.names import label_key
from reliadash.reading.choices import OpenQuestion
from reliadash.reading.life_sets import life_sets
from reliadash.reading.source import Source, layout, reading

_RESHAPING = ("sheet", "encoding", "separator", "header_line", "kind")


def checked(name: str, content: bytes) -> Source:
    """A new file, if it can be read or at least asked about."""
    source = Source(name=name[:500], content=content)
    with suppress(OpenQuestion):
        if reading(source).layout.kind == "life":
            _ = life_sets(source)[0].data
    return source


def with_choice(source: Source, setting: str, value: Any) -> Source:
    """A choice that gives other columns also undoes the roles that were chosen for the old ones."""
    changed = source.changed(setting, value)
    if setting in _RESHAPING:
        changed = changed.changed("roles", ())
        with suppress(OpenQuestion):
            layout(changed)
    return changed


def with_role(source: Source, role: str, columns: list[str]) -> Source:
    """Gives a role to these columns and no others. The other roles are fixed as they stand, so that none jumps."""
    found = layout(source)
    kept = {name: held for name, held in found.roles.items() if held != role}
    roles = dict.fromkeys(found.table.columns, "unused") | kept | dict.fromkeys(columns, role)
    return source.changed("roles", tuple(roles.items())).changed("kind", found.kind)


def with_pair(source: Source, setting: str, name: str, value: Any) -> Source:
    """Sets the meaning of a status or a work type, or a component's number of units."""
    others = tuple(pair for pair in source.value(setting) if label_key(pair[0]) != label_key(name))
    return source.changed(setting, others if value is None else (*others, (name, value)))
