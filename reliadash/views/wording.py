"""Phrases that several screens share."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from os.path import commonprefix

from reliadash import formatting

_LONGEST_NAME, _LONGEST_LIST = 40, 70


def short(name: str, longest: int = _LONGEST_NAME) -> str:
    """A name that fits in a sentence. The middle is cut, since similar names tend to differ at the end."""
    if len(name) <= longest:
        return name
    tail = (longest - 1) * 2 // 5
    return f"{name[: longest - 1 - tail]}…{name[len(name) - tail :]}"


def short_names(names: Iterable[object], longest: int = _LONGEST_NAME) -> list[str]:
    """Names of at most `longest` characters, in the same order. Names that differ still differ."""
    full = [str(name) for name in names]
    alike: dict[str, list[str]] = {}
    for name in dict.fromkeys(full):
        alike.setdefault(short(name, longest), []).append(name)
    labels = {}
    for label, group in alike.items():
        # Keep the start, and the part from the word where the group's names begin to differ.
        shared = commonprefix(group)  # noqa: RUF071 (these are names, not paths)
        start, head = max(shared.rfind(" ") + 1, len(shared) - longest // 4), longest // 3
        for name in group:
            is_kept = len(group) == 1 or len(name) <= longest or start <= head
            labels[name] = label if is_kept else f"{name[:head]}…{name[start:]}"
            if len(labels[name]) > longest:
                labels[name] = labels[name][: longest - 1] + "…"
    uses, taken, number = Counter(labels.values()), set(labels.values()), 0
    for name, label in labels.items():
        if uses[label] > 1 and label != name:
            while labels[name] in taken:
                number += 1
                labels[name] = f"{short(name, longest - len(str(number)) - 3)} ({number})"
            taken.add(labels[name])
    return [labels[name] for name in full]


def share_kept(loss: float) -> str:
    """1 - loss as a percentage, which reads 100 % only if nothing at all is lost."""
    digits = 3 if 0.1 <= loss < 0.5 else 2  # so that 89.8 % does not read as 90 % beside 90.8 %
    return formatting.percent(1 - max(loss, 1e-12) if loss > 0 else 1.0, digits)


def span_or_never(hours: float | None) -> str:
    return formatting.duration(hours, 3) if hours is not None and math.isfinite(hours) else "Never"


def listed(names: Sequence[str], most: int = 3) -> str:
    """Such as "A, B and C", or "A, B, C and 2 more". Beyond three, long names are counted so that a line holds it."""
    shown = short_names(names[:most])
    while len(shown) > 3 and sum(map(len, shown)) > _LONGEST_LIST:
        shown.pop()
    if len(names) > len(shown):
        shown.append(f"{len(names) - len(shown):,} more")
    return " and ".join([", ".join(shown[:-1]), shown[-1]]) if len(shown) > 1 else shown[0]
