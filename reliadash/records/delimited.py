"""Splitting text into cells: finding the separator, and keeping every row's line number."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np
import pyarrow as pa

from reliadash.errors import InputError
from reliadash.records.choices import OpenQuestion, Separator
from reliadash.records.grid import Grid, pack, to_columns
from reliadash.records.limits import MAX_ROWS, check_size
from reliadash.records.values import is_value

_NO_SEPARATOR = "\x00"  # decoding has removed every one of these
_CHARACTERS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " ", "none": _NO_SEPARATOR}
_DECLARATION = re.compile(r'"?sep=([^\r\n"])"?[\s,;]*', re.IGNORECASE)
_RULE = re.compile(r"\s*(```\w*|[-=+|:_ ]*[-=_]{3}[-=+|:_ ]*)\s*")
_SAMPLE_LINES = 300
_BLOCK_ROWS = 500  # small enough that the rows are freed before the garbage collector has to look at them
_BLOCKS_PER_PACK = 100


def split_text(text: bytes, separator: Separator | None) -> Grid:
    """The cells of UTF-8 text. Blank lines stay as empty rows, since they help to find the header."""
    line_count = max(text.count(b"\n"), text.count(b"\r"))
    if line_count > MAX_ROWS:
        check_size(line_count, 1)
    lines = list(io.TextIOWrapper(io.BytesIO(text), encoding="utf-8"))
    declared = _DECLARATION.fullmatch(lines[0]) if lines else None
    if declared:
        lines[0] = "\n"
    _blank_out_rules(lines)
    sample = [line[:20_000] for line in islice((line for line in lines if line.strip()), _SAMPLE_LINES)]
    if len(sample) == 1 and (values := _values_on_one_line(sample[0])):
        columns, widths = to_columns([pack([[value] for value in values])])
        return Grid(columns, np.ones(len(values), int), widths, _NO_SEPARATOR)
    character = _CHARACTERS[separator] if separator else declared[1] if declared else _find_separator(sample)
    if character == " ":
        lines = [line.strip() + "\n" for line in lines]
    blocks, numbers = [], []
    parts = _read_blocks(lines, character)
    while batch := [(pack(rows), starts) for rows, starts in islice(parts, _BLOCKS_PER_PACK)]:
        blocks.append(pa.concat_arrays([packed for packed, _ in batch]))
        numbers += [starts for _, starts in batch]
    ends_abruptly = bool(lines) and not lines[-1].endswith("\n")
    if ends_abruptly and lines[-1].count('"') % 2 and re.search(rf'(^|{re.escape(character)})"[^"]*$', lines[-1]):
        raise InputError(f"The file is truncated: line {len(lines):,} ends inside a quoted cell. Export it again.")
    del lines, parts
    columns, widths = to_columns(blocks)
    return Grid(columns, np.concatenate(numbers or [np.zeros(0, int)]), widths, character, ends_abruptly)


def _blank_out_rules(lines: list[str]) -> None:
    """Code fences, and the ruled lines of Markdown tables and SAP lists, are decoration."""
    if any(_RULE.fullmatch(line[:1000]) for line in lines[:20]):
        lines[:] = ["\n" if _RULE.fullmatch(line[:1000]) else line for line in lines]


def _values_on_one_line(line: str) -> list[str]:
    values = re.split(r"[;\t ]+" if re.search(r"[;\t]|\d \d", line) else r", *", line.strip(" ,;\t\n"))
    return values if len(values) > 3 and len(line) < 20_000 and all(map(is_value, values)) else []


def _read_blocks(lines: list[str], separator: str) -> Iterator[tuple[list[list[str]], np.ndarray]]:
    """Blocks of rows, each with the lines on which its rows start."""
    done = 0
    while done < len(lines):
        first = done
        remaining = map(lines.__getitem__, range(first, len(lines)))
        reader = csv.reader(remaining, delimiter=separator, skipinitialspace=True, strict=True)
        broken = False
        while not broken and done < len(lines):
            rows: list[list[str]] = []
            try:
                rows.extend(islice(reader, _BLOCK_ROWS))
            except csv.Error:
                broken = True
            spans = np.ones(len(rows), int)
            if first + reader.line_num - done != len(rows):
                spans += np.array(["".join(row).count("\n") for row in rows], int)
            yield rows, done + 1 + np.cumsum(spans) - spans
            done += int(spans.sum())
        if broken:
            yield [_split_alone(lines[done], separator, done + 1)], np.array([done + 1])
            done += 1


def _split_alone(line: str, separator: str, number: int) -> list[str]:
    """A line with a stray quote, which must not swallow the lines after it."""
    if len(line) > csv.field_size_limit():
        raise InputError(
            f"Line {number:,} has {len(line):,} characters, so this is not a table with a row on each line."
        )
    if line.count('"') % 2:
        return line.split(separator)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))


def _find_separator(sample: list[str]) -> str:
    scores = {character: _regularity(sample, character) for character in "\t;|,"}
    best = max(scores, key=lambda character: round(scores[character], 1))
    if not scores[best]:
        spaced = [line.strip() for line in sample]
        is_split = _regularity(spaced, " ") >= 0.9 and sum(map(is_value, spaced)) < len(spaced) / 2
        return " " if is_split else _NO_SEPARATOR
    return _NO_SEPARATOR if best == "," and _commas_are_in_numbers(sample) else best


def _regularity(sample: list[str], separator: str) -> float:
    """The share of rows with the usual number of cells, plus a half if a row of names has that number too."""
    rows = [row for block, _ in _read_blocks(sample, separator) for row in block]
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return 0.0
    width = max(widths, key=lambda width: (widths[width], width))
    named = any(len(row) >= width and not any(map(is_value, row)) for row in rows[:30])
    if widths.total() < len(rows) / 3 and not (named and len(rows[-1]) > 1):
        return 0.0
    with_values = any(is_value(cell.strip()) for row in rows[-5:] for cell in row[:50])
    return widths[width] / len(rows) + named / 2 + with_values / 2


def _commas_are_in_numbers(sample: list[str]) -> bool:
    """Whether lines such as 12,5 are one number each. The header tells; without one, only the user can."""
    numeric = [is_value(line.strip()) for line in sample]
    if sum(numeric) < 0.7 * (len(sample) - numeric.index(True) if any(numeric) else 1):
        return False
    first = numeric.index(True)
    if first:
        return "," not in sample[first - 1].strip().strip(",")
    if not all("," in line for line in sample):
        return True
    if all(re.search(r",[01]\s*$", line) for line in sample):
        return False
    raise OpenQuestion(
        f"With no header, “{sample[0].strip()}” could be one number or two columns.",
        "separator",
        {"none": "One number on each line", "comma": "Two columns"},
    )
