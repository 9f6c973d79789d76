"""Names as people type them: telling two spellings of one name, and quoting one in a message."""

import re
import unicodedata

_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\u200b\u200e\u200f\u2060\ufeff]")


def tidy(text: str) -> str:
    if not (text.isascii() and text.isprintable()):
        text = _INVISIBLE.sub("", unicodedata.normalize("NFKC", text))
    return " ".join(text.split())


def label_key(name: str) -> str:
    """What two spellings of one name have in common."""
    key = tidy(name).casefold().rstrip(". ")
    return key[0] if re.fullmatch(r"\d[.,]0+(e\+?0+)?", key) else key


def site_key(name: str) -> str:
    """As `label_key`, for a name that passes between systems: a portal writes "Alder Creek" as Alder_Creek."""
    plain = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFD", label_key(name)))
    return " ".join(re.split(r"[\s_-]+", plain))


def quoted(text: str) -> str:
    """A user's words within a message, cut to a readable length."""
    return f"“{text if len(text) <= 60 else text[:59] + '…'}”"


def name_words(words: tuple[str, ...] | list[str]) -> str:
    return ", ".join(map(quoted, words[:8])) + (f" and {len(words) - 8:,} more" if len(words) > 8 else "")
