"""Changes to how a file is read. Each returns a new Source, or raises InputError and changes nothing."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from reliadash.errors import InputError
from reliadash.names import label_key
from reliadash.reading.choices import Choices, OpenQuestion
from reliadash.reading.doubts import SHARED_ROLES, Answer, answered
from reliadash.reading.life_sets import life_sets
from reliadash.reading.source import Source, layout, reading, table_of

_RESHAPING = ("sheet", "encoding", "separator", "header_line", "kind", "table_shape")
_FORMAT = ("sheet", "encoding", "separator", "header_line")
# These are facts about one fleet or one period, which another export with the same columns need not share.
_NOT_ANSWERS = ("window_start", "window_end", "own_window", "units_per_asset", "unlisted_assets", "last_is_suspended")
_ANSWERS = tuple(field for field in Choices.model_fields if field not in _NOT_ANSWERS)
_COMPANIONS = ("start_time", "end_time", "duration_unit")  # roles that rightly follow a date or a duration


def checked(name: str, content: bytes, earlier: Iterable[Source] = ()) -> Source:
    """A new file, if it can be read or at least asked about. It takes the answers of one with the same columns."""
    fresh = Source(name=name[:500], content=content)
    for source in filter(has_answers, earlier):
        answers = {field: source.value(field) for field in _ANSWERS}
        for own_format in ({}, dict.fromkeys(_FORMAT)):
            with suppress(InputError):
                reused = fresh.updated(**answers | own_format, answers_from=source.name)
                if _column_keys(reused) == _column_keys(source):
                    return _readable(reused)
    return _readable(fresh)


def _readable(source: Source) -> Source:
    with suppress(OpenQuestion):
        if reading(source).layout.kind == "life":
            _ = life_sets(source)[0].data
    return source


def _column_keys(source: Source) -> set[str]:
    return set(map(label_key, table_of(source).columns))


def has_answers(source: Source) -> bool:
    return bool(source.content) and any(source.value(field) != Choices().value(field) for field in _ANSWERS)


def without_answers(source: Source) -> Source:
    """As the file would be read with nothing chosen."""
    return source.updated(**{field: Choices().value(field) for field in _ANSWERS}, answers_from="")


def with_answer(source: Source, answer: Answer) -> Source:
    return source.updated(**{field: answered(source, answer.changes).value(field) for field in answer.changes})


def with_choice(source: Source, setting: str, value: Any) -> Source:
    """A choice that gives other columns also undoes the roles that were chosen for the old ones."""
    changed = source.changed(setting, value)
    if setting in _RESHAPING:
        changed = changed.changed("roles", ())
        if setting == "table_shape":
            changed = changed.changed("kind", None)
        with suppress(OpenQuestion):
            layout(changed)
    return changed


def with_role(source: Source, column: str, role: str) -> Source:
    """Gives a column a role, or "unused". No other column's role changes, but for the one that held it.

    Only what would otherwise move is fixed, so that the reader's doubts about the other columns stay open.
    """
    before = layout(source)
    holders = [] if role in SHARED_ROLES else before.columns(role)
    wanted = before.roles | dict.fromkeys(holders, "unused") | {column: role}
    shared = {before.roles.get(column), role} & set(SHARED_ROLES) - {"unused"}
    pins = {name: held for name, held in wanted.items() if name in (column, *holders) or held in shared}
    source = source.changed("table_shape", before.shape)
    for _ in before.table.columns:
        source = source.changed("roles", answered(source, {"roles": tuple(pins.items())}).roles)
        after = layout(source).roles
        pins = {
            name: wanted.get(name, "unused")
            for name in before.table.columns
            if after.get(name, "unused") != wanted.get(name, "unused")
            and after.get(name) not in _COMPANIONS
            and wanted.get(name) not in _COMPANIONS
        }
        if not pins:
            break
    return source


def with_pair(source: Source, setting: str, name: str, value: Any) -> Source:
    """Sets the meaning of a status or a work type, or a component's number of units."""
    others = tuple(pair for pair in source.value(setting) if label_key(pair[0]) != label_key(name))
    return source.changed(setting, others if value is None else (*others, (name, value)))
