"""What an answer rests on, in words."""

from reliadash.formatting import counted
from reliadash.reading.source import Source, reading
from reliadash.views.wording import listed


def file_label(source: Source) -> str:
    origin = ""
    if source.is_example:
        origin = "Example, synthetic: " if source.name.startswith("synthetic_") else "Example: "
    others = f" with {listed([file.name for file in source.files[1:]])}" if source.files[1:] else ""
    return (
        origin + (source.name or "The data") + others + (f" (only {source.filter})" if source.filter.is_active else "")
    )


def file_basis(source: Source) -> str:
    """What an answer rests on: the file, and what became of its rows."""
    account = reading(source).account
    fates = [f"{count:,} {fate}" for fate in ("used", "merged", "excluded") if (count := getattr(account, fate))]
    return f"{file_label(source)}, {counted(account.rows, 'row')}: {', '.join(fates)}"
