"""How large a file may be. Each limit is well above real use and is checked before the work that it guards."""

from reliadash.errors import InputError

MAX_BYTES = 200_000_000
MAX_ROWS = 3_000_000
MAX_COLUMNS = 500
MAX_CELLS = 60_000_000
MAX_UNPACKED_BYTES = 600_000_000
MAX_SHEET_CELLS = 20_000_000
MAX_COMPONENTS = 5_000
MAX_UNLISTED_ASSETS = 100_000


def size_and_limit(size: int, limit: int) -> str:
    """In bytes where megabytes would round the two to the same figure."""
    if round(size / 1e6) > round(limit / 1e6):
        return f"{size / 1e6:,.0f} MB, and the limit is {limit / 1e6:,.0f} MB"
    return f"{size:,} bytes, and the limit is {limit / 1e6:,.0f} MB ({limit:,} bytes)"


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"The file is {size_and_limit(size, MAX_BYTES)}. Export fewer columns or a shorter period.")


def check_size(rows: int, columns: int) -> None:
    _check(rows, MAX_ROWS, "rows")
    _check(columns, MAX_COLUMNS, "columns")
    check_cells(rows * columns)


def check_cells(cells: int) -> None:
    _check(cells, MAX_CELLS, "cells")


def _check(count: int, limit: int, noun: str) -> None:
    if count > limit:
        raise InputError(
            f"The table has {count:,} {noun}, and the limit is {limit:,}. Export fewer columns or a shorter period."
        )
