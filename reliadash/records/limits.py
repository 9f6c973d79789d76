"""How large a file may be. Each limit is well above real use and is checked before the work that it guards."""

from reliadash.errors import InputError

MAX_BYTES = 200_000_000
MAX_ROWS = 3_000_000
MAX_COLUMNS = 500
MAX_CELLS = 60_000_000
MAX_UNPACKED_BYTES = 600_000_000
MAX_SHEET_CELLS = 20_000_000
MAX_COMPONENTS = 5_000


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"The file is {size / 1e6:,.0f} MB, and the limit is {MAX_BYTES / 1e6:,.0f} MB. "
            "Export fewer columns or a shorter period."
        )


def check_size(rows: int, columns: int) -> None:
    for count, limit, noun in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise InputError(
                f"The table has {count:,} {noun}, and the limit is {limit:,}. Export fewer columns or a shorter period."
            )
