"""Phrases that several screens share."""

import math

from reliadash import formatting

_LONGEST_NAME = 40


def short(name: str, longest: int = _LONGEST_NAME) -> str:
    """A name, cut to fit in a sentence."""
    return name if len(name) <= longest else name[: longest - 1] + "…"


def share_kept(loss: float) -> str:
    """1 - loss as a percentage, which reads 100 % only if nothing at all is lost."""
    return formatting.percent(1 - max(loss, 1e-12) if loss > 0 else 1.0)


def span_or_never(hours: float | None) -> str:
    return formatting.duration(hours, 3) if hours is not None and math.isfinite(hours) else "Never"


def listed(names: list[str]) -> str:
    shown = [short(name) for name in names[:3]]
    if len(names) > 3:
        shown.append(f"{len(names) - 3} more")
    return " and ".join([", ".join(shown[:-1]), shown[-1]]) if len(shown) > 1 else shown[0]
