"""Which of a log's columns names the assets, where a register shows that it is not the one that was guessed."""

from reliadash.names import label_key
from reliadash.reading.choices import Role
from reliadash.reading.roles.layout import Layout
from reliadash.reading.roles.profiles import profiles
from reliadash.reading.table.table import Table

_ROWS_TRIED = 2000


def roles_by_register(guess: Layout, register: Table) -> tuple[tuple[str, Role], ...]:
    """With the sites as assets, the equipment that was taken for the assets becomes their units."""
    guessed = guess.columns("asset")
    keys = [{label_key(name) for name in column.labels.names} for column in profiles(register) if not column.repeats]
    rows = zip(*(guess.table.columns[name][:_ROWS_TRIED].to_pylist() for name in guessed), strict=True)
    listed = set().union(*keys)
    if any(label_key(" / ".join(names)) in listed for names in rows):
        return ()
    for column in guess.profiles:
        is_free = guess.roles.get(column.name, "asset") == "asset" and column.is_name and not column.is_number
        if is_free and column.share(lambda name: label_key(name) in listed) > 0.5:
            finer = [name for name in guessed if name != column.name and not guess.column("unit")]
            return ((column.name, "asset"), *((name, "unit") for name in finer[-1:]))
    return ()
