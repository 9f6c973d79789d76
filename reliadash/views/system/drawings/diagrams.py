"""The block diagram and the state diagram."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import NDArray
from scipy.sparse import csgraph

from reliadash import formatting
from reliadash.distributions.logspace import Array
from reliadash.plant.markov.chain import Chain
from reliadash.plant.markov.joint import SubsystemChain
from reliadash.plant.markov.weakness import steady
from reliadash.plant.model import Plant, Subsystem
from reliadash.views import theme
from reliadash.views.panels import Panel
from reliadash.views.system.answer import layout
from reliadash.views.system.drawings.charts import HEIGHT
from reliadash.views.system.drawings.group_diagram import Drawing, drawn_groups
from reliadash.views.system.free_form.chain import chain_limit
from reliadash.views.system.terms import small_share

_PER_ROW, _ROW_HEIGHT = 7, 150
_CELL_HEIGHT, _FEWEST_CELLS = 58, 5
_HALF_WIDTH, _HALF_HEIGHT, _PITCH = 0.2, 0.05, 0.135
_BEND = 0.07
_MOST_LABELLED = 12
_HIDDEN = {"visible": False, "fixedrange": True}

Path = list[tuple[float | None, float | None]]
_GAP = (None, None)


def block_diagram(plant: Plant, shares: Array | None = None) -> go.Figure:
    """Subsystems in series, with up to three of their units in parallel. The weakest is red.

    `shares` are each one's of the loss, by default in the long run.
    """
    parts, shares = plant.subsystems, steady(plant).loss_shares if shares is None else shares
    if plant.diagram:
        return _group_figure(drawn_groups(plant, shares))
    worst = int(shares.argmax()) if shares.any() else None
    rows = math.ceil(len(parts) / _PER_ROW)
    columns = math.ceil(len(parts) / rows)
    x, y = np.arange(len(parts)) % columns, -(np.arange(len(parts)) // columns)
    wires: Path = []
    boxes: dict[str, Path] = {theme.MODEL: [], theme.LOSS: []}
    for index, part in enumerate(parts):
        _draw_block(part, x[index], y[index], wires, boxes[theme.LOSS if index == worst else theme.MODEL])
    traces = [_path(wires, theme.GREY)]
    traces += [
        _path(path, colour, fill="toself", fillcolor=theme.faded(colour, 0.45))
        for colour, path in boxes.items()
        if path
    ]
    losses = [f"{formatting.percent(share) if share >= 1e-3 or not share else '< 0.1 %'} of loss" for share in shares]
    below = [
        f"{layout(part)}<br>"
        + (f"<b>Weakest: {formatting.percent(shares[index])}</b>" if index == worst else losses[index])
        for index, part in enumerate(parts)
    ]
    names = [f"<b>{name}</b>" for name in theme.labels((part.name for part in parts), max(105 // columns, 15))]
    hover = [f"{theme.text(part.name, 80)}: {layout(part)}, {loss}" for part, loss in zip(parts, losses, strict=True)]
    traces.append({"x": x, "y": y + 0.31, "mode": "text", "text": names, "hoverinfo": "skip"})
    traces.append({"x": x, "y": y - 0.38, "mode": "text", "text": below, "hovertext": hover, "hoverinfo": "text"})
    margin = max(3 - columns, 0) / 2 + 0.5
    return _canvas(traces, (-margin, columns - 1 + margin), (0.42 - rows, 0.42), rows * _ROW_HEIGHT)


def _group_figure(drawing: Drawing) -> go.Figure:
    traces = [_path(drawing.frames, theme.faded(theme.GREY, 0.5), width=1), _path(drawing.wires, theme.GREY)]
    for colour, path in ((theme.MODEL, drawing.boxes), (theme.LOSS, drawing.weakest)):
        traces += [_path(path, colour, fill="toself", fillcolor=theme.faded(colour, 0.25))] if path else []
    x, y, titles = zip(*drawing.titles, strict=True)
    traces.append({"x": x, "y": y, "mode": "text", "text": titles, "textposition": "middle right", "hoverinfo": "skip"})
    x, y, labels, hover = zip(*drawing.labels, strict=True)
    traces.append({"x": x, "y": y, "mode": "text", "text": labels, "hovertext": hover, "hoverinfo": "text"})
    margin = max(_FEWEST_CELLS - drawing.width, 0) / 2
    return _canvas(traces, (-margin, drawing.width + margin), (drawing.height, 0), round(_CELL_HEIGHT * drawing.height))


def _draw_block(part: Subsystem, x: float, y: float, wires: Path, boxes: Path) -> None:
    drawn = min(part.units, 3)
    levels = y + _PITCH * (np.arange(drawn) - (drawn - 1) / 2)
    for side in (-1, 1):
        bus = x + side * (_HALF_WIDTH + 0.08)
        wires += [(x + side * 0.5, y), (bus, y), _GAP, (bus, levels[0]), (bus, levels[-1]), _GAP]
        for level in levels:
            wires += [(bus, level), (x + side * _HALF_WIDTH, level), _GAP]
    for level in levels:
        corners = ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))
        boxes += [*((x + across * _HALF_WIDTH, level + up * _HALF_HEIGHT) for across, up in corners), _GAP]


def state_diagram(chain: Chain) -> go.Figure:
    """States in columns, by the fewest transitions from the start."""
    rates, names = chain.rates, theme.labels(chain.states, 24)
    chances = chain_limit(chain).probabilities
    hover = [f"{name}: probability {formatting.number(chance)}" for name, chance in zip(names, chances, strict=True)]
    traces = _graph(_places(rates), rates, chain.is_down, names, hover, len(chain.transitions) <= _MOST_LABELLED, _BEND)
    return _canvas(traces, (-0.08, 1.1), (-0.04, 1.04), HEIGHT)


def subsystem_diagram(title: str, chain: SubsystemChain, unit_hours: float) -> Panel:
    """One subsystem's states in a row, with failures above and repairs below. Rates are per `unit_hours`."""
    x, arcs = np.arange(len(chain.counts)), []
    middle = (float(x[-1]) + 0.4 * chain.goes_on) / 2
    words: list[tuple[float, float, str]] = [(middle, 0.88, "Units down (red: too few work)")]
    for at in np.flatnonzero(np.diff(chain.counts) == 1):
        moves = ((chain.failure_rates[at], at, at + 1, "λ"), (chain.repair_rates[at + 1], at + 1, at, "μ"))
        for rate, start, end, symbol in (move for move in moves if move[0]):
            arcs.append(_arc(np.array([start, 0.0]), np.array([end, 0.0]), 0.16))
            words.append((at + 0.5, 1.4 * arcs[-1][5, 1], f"{symbol} {formatting.number(rate * unit_hours)}"))
    if chain.probabilities is not None:
        words.append((middle, -0.8, "Long-run share of time"))
        words += [(at, -0.98, f"<b>{small_share(each)}</b>") for at, each in enumerate(chain.probabilities)]
    traces = [
        *_gaps(chain, 0),
        _path([each[:2] for each in words], theme.GREY, mode="text", text=[w[2] for w in words]),
    ]
    if arcs:
        traces += [
            _path([point for arc in arcs for point in (*map(tuple, arc), _GAP)], theme.GREY),
            _arrowheads(arcs, 16),
        ]
    marker = {"size": 44, "opacity": 1, "color": np.where(chain.is_down, theme.LOSS, theme.MODEL)}
    marker["symbol"] = np.where(chain.is_down, "square", "circle")
    text = {"text": [f"<b>{count:,}</b>" for count in chain.counts], "textfont": {"color": "white", "size": 15}}
    traces.append({"x": x, "y": 0 * x, "mode": "markers+text", "marker": marker, "hoverinfo": "skip"} | text)
    half = max(middle + 0.45, 1.1)
    return Panel(title, _HIDDEN | {"range": (middle - half, middle + half)}, _HIDDEN | {"range": (-1.1, 1.05)}, traces)


def ladder_diagram(chains: Sequence[SubsystemChain], unit_hours: float) -> go.Figure:
    """A row for each subsystem's own chain. Rates are per `unit_hours`."""
    traces, longest = [], max(4, *(len(chain.counts) for chain in chains))
    for row, chain in enumerate(chains):
        is_next, names = np.diff(chain.counts) == 1, [f"{count:,}" for count in chain.counts]
        rates = np.diag(chain.failure_rates[:-1] * is_next, 1) + np.diag(chain.repair_rates[1:] * is_next, -1)
        places = np.column_stack([np.arange(len(names)), np.full(len(names), -row)])
        hover = [f"{name} down" for name in names]
        traces += [*_gaps(chain, -row), *_graph(places, rates * unit_hours, chain.is_down, names, hover, True, 0.04)]
    names = [f"<b>{name}</b>" for name in theme.labels((chain.name for chain in chains), 20)]
    rows = {"x": [-0.02 * longest] * len(names), "y": -np.arange(len(names)), "text": names, "hoverinfo": "skip"}
    traces.append(rows | {"mode": "text", "textposition": "middle left"})
    return _canvas(traces, (-0.2 * longest, longest - 0.4), (0.5 - len(chains), 0.5), max(74 * len(chains), 100))


def _gaps(chain: SubsystemChain, y: float) -> list[dict[str, Any]]:
    """Dots where states are left out."""
    places = [*(np.flatnonzero(np.diff(chain.counts) > 1) + 0.5), *[len(chain.counts) - 0.45] * int(chain.goes_on)]
    return [_path([(x, y)], theme.GREY, mode="text", text=["<b>· · ·</b>"]) for x in places]


def _arrowheads(arcs: Sequence[Array], size: int) -> dict[str, Any]:
    """An arrowhead takes its angle from the point before it, which is not drawn."""
    heads = {"symbol": "arrow", "angleref": "previous", "size": [0, size] * len(arcs), "color": theme.GREY}
    points: Path = [tuple(point) for arc in arcs for point in arc[6:8]]
    return _path(points, theme.GREY, mode="markers", marker=heads | {"line_width": 0, "opacity": 1})


def _graph(
    places: Array,
    rates: Array,
    down: NDArray[np.bool_],
    names: list[str],
    hover: list[str],
    labelled: bool,
    bend: float,
) -> list[dict[str, Any]]:
    """States as dots, or squares if down, and transitions as arrows. `names` and `hover` are already escaped."""
    marker = {
        "size": 15,
        "color": np.where(down, theme.LOSS, theme.MODEL),
        "symbol": np.where(down, "square", "circle"),
    }
    text = {"text": [f"<b>{name}</b>" for name in names], "textposition": "top center", "hovertext": hover}
    nodes = {"x": places[:, 0], "y": places[:, 1], "mode": "markers+text", "marker": marker, "hoverinfo": "text"} | text
    moves = list(zip(*np.nonzero(rates), strict=True))
    if not moves:
        return [nodes]
    arcs = [_arc(places[source], places[target], bend) for source, target in moves]
    written = [formatting.number(rates[move]) for move in moves]
    notes = [f"{names[a]} to {names[b]}: rate {rate}" for (a, b), rate in zip(moves, written, strict=True)]
    traces = [
        _path([point for arc in arcs for point in (*map(tuple, arc), _GAP)], theme.faded(theme.GREY, 0.8), width=1.2),
        _arrowheads(arcs, 12) | {"hovertext": np.repeat(notes, 2), "hoverinfo": "text"},
    ]
    if labelled:
        sides = ["top center" if arc[-1, 0] >= arc[0, 0] else "bottom center" for arc in arcs]
        beside = [tuple(1.5 * arc[5] - (arc[0] + arc[-1]) / 4) for arc in arcs]
        traces.append(_path(beside, theme.GREY, mode="text", text=written, textposition=sides))
    return [*traces, nodes]


def _places(rates: Array) -> Array:
    """In the unit square. Within a column, a state sits near those that lead to it."""
    depths = csgraph.shortest_path(rates > 0, unweighted=True, indices=0).astype(int)
    heights = np.full(len(rates), 0.5)
    for depth in range(1, depths.max() + 1):
        column, earlier = np.flatnonzero(depths == depth), depths == depth - 1
        feeds = rates[earlier][:, column] > 0
        order = np.argsort(-heights[earlier] @ feeds / feeds.sum(axis=0), kind="stable")
        heights[column[order]] = 1 - (np.arange(len(column)) + 0.5) / len(column)
    return np.column_stack([depths / depths.max(), heights])


def _arc(start: Array, end: Array, bend: float) -> Array:
    """Bent to its left, so that a failure and its repair do not overlap."""
    along = np.linspace(0, 1, 11)[:, None]
    normal = np.array([(start[1] - end[1]) * 0.35, (end[0] - start[0]) * 2.2])  # the canvas is wider than it is tall
    return start + along * (end - start) + 4 * bend * along * (1 - along) * normal


def _path(points: Path, colour: str, width: float = 2, **trace: Any) -> dict[str, Any]:
    x, y = zip(*points, strict=True)
    return {"x": x, "y": y, "mode": "lines", "line": {"color": colour, "width": width}, "hoverinfo": "skip"} | trace


def _canvas(
    traces: list[dict[str, Any]], across: tuple[float, float], up: tuple[float, float], height: int
) -> go.Figure:
    layout = {
        "template": {},
        "height": height,
        "font": {"size": theme.FONT_SIZE},
        "showlegend": False,
        "margin": {"l": 0, "r": 0, "t": 0, "b": 0},
        "xaxis": _HIDDEN | {"range": across},
        "yaxis": _HIDDEN | {"range": up},
    }
    return go.Figure(traces, layout)
