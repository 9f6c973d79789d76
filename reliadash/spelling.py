"""Which name in one file is likely another file's spelling of it. These are offered to the user, and never applied."""

import re
from collections.abc import Iterable

from rapidfuzz import fuzz, process

from reliadash.names import quoted, site_key

_ALIKE, _CLEARLY_BETTER = 85, 5  # on rapidfuzz's scale of 100
_MOST_NAMES, _MOST_SHOWN = 500, 6
_ROMAN = {word: str(at) for at, word in enumerate(("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"), 1)}


def likely_spellings(names: Iterable[str], known: Iterable[str]) -> dict[str, str]:
    """For each name that has one, the known name that is clearly the nearest. Their numbers and letters must agree."""
    alike: dict[tuple[str, ...], dict[str, str]] = {}
    for name in known:
        marks, words = _parts(name)
        alike.setdefault(marks, {})[name] = words
    found = {}
    for name in list(names)[:_MOST_NAMES]:
        marks, words = _parts(name)
        best = process.extract(words, alike.get(marks, {}), scorer=fuzz.ratio, limit=2)
        if best and best[0][1] >= _ALIKE and all(best[0][1] - other[1] >= _CLEARLY_BETTER for other in best[1:]):
            found[name] = best[0][2]
    return found


def spellings_text(found: dict[str, str]) -> str:
    pairs = [f"{quoted(name)} may be {quoted(known)}" for name, known in found.items()]
    return "; ".join(pairs[:_MOST_SHOWN]) + (
        f"; and {len(pairs) - _MOST_SHOWN:,} more." if pairs[_MOST_SHOWN:] else "."
    )


def _parts(name: str) -> tuple[tuple[str, ...], str]:
    """What tells sister sites apart, as in "Park II" and "Park B", and the rest."""
    words = [_ROMAN.get(word, word.lstrip("0") or word) for word in re.findall(r"\d+|[^\W\d]+", site_key(name))]
    marks = tuple(word for word in words if word.isdecimal() or len(word) == 1)
    return marks, " ".join(word for word in words if word not in marks)
