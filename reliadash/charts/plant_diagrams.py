"""The block diagram and the state diagram."""

import math
from typing import Any

import numpy as np
import plotly.graph_objects as go
from scipy.sparse import csgraph

from reliadash import formatting
from reliadash.charts import theme
from reliadash.charts.plant import HEIGHT
from reliadash.study.plant_answer import layout, steady, weakest
from reliadash.study.plant_chain import chain_limit
from reliadash.system.chain import Chain
from reliadash.system.model import Plant, Subsystem

_PER_ROW, _ROW_HEIGHT = 7, 150
_HALF_WIDTH, _HALF_HEIGHT, _PITCH = 0.2, 0.05, 0.135
_BEND = 0.07
_MOST_LABELLED = 12

Path = list[tuple[float | None, float | None]]
_GAP = (None, None)


def block_diagram(plant: Plant) -> go.Figure:
    """Subsystems in series, with up to three of their units in parallel. The weakest is red."""
    parts, shares = plant.subsystems, steady(plant).loss_shares
    worst = weakest(plant) if shares.any() else None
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
    names = [f"<b>{theme.text(part.name, max(105 // columns, 15))}</b>" for part in parts]
    hover = [f"{theme.text(part.name, 80)}: {layout(part)}, {loss}" for part, loss in zip(parts, losses, strict=True)]
    traces.append({"x": x, "y": y + 0.31, "mode": "text", "text": names, "hoverinfo": "skip"})
    traces.append({"x": x, "y": y - 0.38, "mode": "text", "text": below, "hovertext": hover, "hoverinfo": "text"})
    margin = max(3 - columns, 0) / 2 + 0.5
    return _canvas(traces, (-margin, columns - 1 + margin), (0.42 - rows, 0.42), rows * _ROW_HEIGHT)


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
    rates, states, down = chain.rates, chain.states, chain.is_down
    places = _places(rates)
    arcs: Path = []
    heads: Path = []
    labels = []
    for source, target in zip(*np.nonzero(rates), strict=True):
        arc = _arc(places[source], places[target])
        arcs += [*map(tuple, arc), _GAP]
        heads += map(tuple, arc[6:8])
        rate = formatting.number(rates[source, target])
        labels += ["", f"{theme.text(states[source], 40)} to {theme.text(states[target], 40)}: {rate} an hour"]
    arrows = {
        "symbol": "arrow",
        "angleref": "previous",
        "size": [0, 12] * (len(heads) // 2),
        "color": theme.GREY,
        "opacity": 1,
    }
    chances = chain_limit(chain).probabilities
    nodes = {
        "x": places[:, 0],
        "y": places[:, 1],
        "mode": "markers+text",
        "text": [f"<b>{theme.text(state, 24)}</b>" for state in states],
        "textposition": "top center",
        "marker": {
            "size": 15,
            "color": np.where(down, theme.LOSS, theme.MODEL),
            "symbol": np.where(down, "square", "circle"),
        },
        "hovertext": [
            f"{theme.text(s, 80)}: probability {formatting.number(p)}" for s, p in zip(states, chances, strict=True)
        ],
        "hoverinfo": "text",
    }
    lines = _path(arcs, theme.faded(theme.GREY, 0.8), width=1.2)
    traces = [lines, _path(heads, theme.GREY, mode="markers", marker=arrows, hovertext=labels, hoverinfo="text"), nodes]
    if len(labels) <= 2 * _MOST_LABELLED:
        written = [formatting.number(rate) for rate in rates[np.nonzero(rates)]]
        traces.append(_path(heads[1::2], theme.GREY, mode="text", text=written, textposition="top center"))
    return _canvas(traces, (-0.08, 1.1), (-0.04, 1.04), HEIGHT + 20)


def _places(rates: np.ndarray) -> np.ndarray:
    """In the unit square. Within a column, a state sits near those that lead to it."""
    depths = csgraph.shortest_path(rates > 0, unweighted=True, indices=0).astype(int)
    heights = np.full(len(rates), 0.5)
    for depth in range(1, depths.max() + 1):
        column, earlier = np.flatnonzero(depths == depth), depths == depth - 1
        feeds = rates[earlier][:, column] > 0
        order = np.argsort(-heights[earlier] @ feeds / feeds.sum(axis=0), kind="stable")
        heights[column[order]] = 1 - (np.arange(len(column)) + 0.5) / len(column)
    return np.column_stack([depths / depths.max(), heights])


def _arc(start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """Bent to its left, so that a failure and its repair do not overlap."""
    along = np.linspace(0, 1, 11)[:, None]
    normal = np.array([(start[1] - end[1]) * 0.35, (end[0] - start[0]) * 2.2])  # the canvas is wider than it is tall
    return start + along * (end - start) + 4 * _BEND * along * (1 - along) * normal


def _path(points: Path, colour: str, width: float = 2, **trace: Any) -> dict[str, Any]:
    x, y = zip(*points, strict=True)
    return {"x": x, "y": y, "mode": "lines", "line": {"color": colour, "width": width}, "hoverinfo": "skip"} | trace


def _canvas(
    traces: list[dict[str, Any]], across: tuple[float, float], up: tuple[float, float], height: int
) -> go.Figure:
    hidden = {"visible": False, "fixedrange": True}
    layout = {
        "template": {},
        "height": height,
        "font": {"size": theme.FONT_SIZE},
        "showlegend": False,
        "margin": {"l": 0, "r": 0, "t": 0, "b": 0},
        "xaxis": hidden | {"range": across},
        "yaxis": hidden | {"range": up},
    }
    return go.Figure(traces, layout)
