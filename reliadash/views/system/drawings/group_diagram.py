"""The block diagram of a plant with groups: members in series side by side, and members in parallel stacked."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from reliadash import formatting
from reliadash.distributions.logspace import Array
from reliadash.plant.groups import Block, Group
from reliadash.plant.model import Plant
from reliadash.views import theme
from reliadash.views.system.answer import layout

Path = list[tuple[float | None, float | None]]
GAP = (None, None)
# Sizes are in cells, one of which holds a subsystem. Heights grow downward.
_HALF_WIDTH, _HALF_HEIGHT = 0.42, 0.39
_SIDE, _TITLE, _FOOT = 0.12, 0.42, 0.08
_ROW_WIDTH, _LETTERS_ACROSS = 7.5, 92


@dataclass
class Drawing:
    """`labels` hold a place, a text and a hover text, all escaped."""

    width: float = 0.0
    height: float = 0.0
    wires: Path = field(default_factory=list)
    frames: Path = field(default_factory=list)
    boxes: Path = field(default_factory=list)
    weakest: Path = field(default_factory=list)
    titles: list[tuple[float, float, str]] = field(default_factory=list)
    labels: list[tuple[float, float, str, str]] = field(default_factory=list)


def group_layout(group: Group) -> str:
    """Such as "1 of 2 needed"."""
    return f"{len(group.members) - group.spares} of {len(group.members)} needed" if _is_stacked(group) else ""


def drawn_groups(plant: Plant, shares: Array) -> Drawing:
    """Blocks that do not fit in one row go on in the next."""
    rows: list[list[Block]] = [[]]
    for block in plant.diagram:
        if rows[-1] and sum(_size(each)[0] for each in (*rows[-1], block)) > _ROW_WIDTH:
            rows.append([])
        rows[-1].append(block)
    drawing = Drawing(width=max(sum(_size(block)[0] for block in row) for row in rows))
    letters = max(int(_LETTERS_ACROSS / max(drawing.width, 4)), 6)
    names = theme.labels((part.name for part in plant.subsystems), letters)
    worst = int(shares.argmax()) if shares.any() else None

    def draw(block: Block, left: float, y: float, capacity: str = "") -> None:
        width, above, below = _size(block)
        if isinstance(block, int):
            part, x = plant.subsystems[block], left + 0.5
            box = _rectangle(x - _HALF_WIDTH, y - _HALF_HEIGHT, x + _HALF_WIDTH, y + _HALF_HEIGHT)
            (drawing.weakest if block == worst else drawing.boxes).extend(box)
            drawing.wires += [(left, y), (x - _HALF_WIDTH, y), GAP, (x + _HALF_WIDTH, y), (left + 1, y), GAP]
            share = formatting.percent(shares[block]) if shares[block] >= 1e-3 or not shares[block] else "< 0.1 %"
            units = f" ({part.needed:,}/{part.units:,})" if part.units > 1 else ""
            second = f"<b>Weakest: {share}</b>" if block == worst else f"{share} of loss"
            hover = f"{theme.text(part.name, 80)}: {layout(part)}{capacity}, {share} of loss"
            drawing.labels.append((x, y, f"<b>{names[block]}</b>{units}<br>{second}", hover))
            return
        drawing.frames += _rectangle(
            left + _SIDE / 3, y - above + _FOOT / 2, left + width - _SIDE / 3, y + below - _FOOT / 2
        )
        needed = group_layout(block)
        title = theme.text(block.name, int(letters * width * 0.6)) + (f": {needed}" if needed else "") + capacity
        drawing.titles.append((left + 1.5 * _SIDE, y - above + 0.55 * _TITLE, title))
        inner, outer = left + _SIDE, left + width - _SIDE
        drawing.wires += [(left, y), (inner, y), GAP, (outer, y), (left + width, y), GAP]
        if not _is_stacked(block):
            in_series(block.members, inner, y)
            return
        top, levels = y - above + _TITLE, []
        for position, member in enumerate(block.members):
            own_width, own_above, own_below = _size(member)
            levels.append(level := top + own_above)
            start, top = left + (width - own_width) / 2, level + own_below
            drawing.wires += [(inner, level), (start, level), GAP, (start + own_width, level), (outer, level), GAP]
            draw(
                member, start, level, f", capacity {100 * block.capacities[position]:.3g} %" if block.capacities else ""
            )
        for x in (inner, outer):
            drawing.wires += [(x, min(levels[0], y)), (x, max(levels[-1], y)), GAP]

    def in_series(blocks: Sequence[Block], left: float, y: float) -> None:
        for block in blocks:
            draw(block, left, y)
            left += _size(block)[0]

    for row in rows:
        _, above, below = map(max, zip(*map(_size, row), strict=True))
        in_series(row, 0.0, drawing.height + above)
        drawing.height += above + below
    return drawing


def _is_stacked(group: Group) -> bool:
    return bool(group.spares or group.capacities)


def _size(block: Block) -> tuple[float, float, float]:
    """Its width, and its height above and below the wire that enters it."""
    if isinstance(block, int):
        return 1.0, 0.5, 0.5
    widths, aboves, belows = zip(*map(_size, block.members), strict=True)
    if _is_stacked(block):
        half = (sum(aboves) + sum(belows)) / 2
        return max(widths) + 3 * _SIDE, half + _TITLE, half + _FOOT
    return sum(widths) + 2 * _SIDE, max(aboves) + _TITLE, max(belows) + _FOOT


def _rectangle(left: float, top: float, right: float, bottom: float) -> Path:
    return [(left, top), (right, top), (right, bottom), (left, bottom), (left, top), GAP]
