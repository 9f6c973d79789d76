"""A Plotly axis in PowerPoint's terms."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from reliadash.distributions.logspace import Array
from reliadash.export.slides.traces import Scale, plain

_TICKS = 6


@dataclass
class Axis:
    """A limit of None is left to PowerPoint, so that the axis follows edited data."""

    title: str = ""
    low: float | None = None
    high: float | None = None
    step: float | None = None
    log_base: int | None = None
    number_format: str = "General"
    is_reversed: bool = False
    is_visible: bool = True
    ticks: dict[float, str] = field(default_factory=dict)  # labels that are not the axis's own numbers


def named_ticks(layout: Any, scale: Scale) -> dict[float, str]:
    if scale.names:
        return {float(at): name for name, at in scale.names.items()}
    if layout.ticktext is None or layout.tickvals is None or layout.type == "log":
        return {}
    return dict(zip(scale.numbers(layout.tickvals).tolist(), map(plain, layout.ticktext), strict=True))


def axis_of(layout: Any, scale: Scale, values: Array, *, is_fixed: bool = False) -> Axis:
    """`values` are all that the axis must show. With `is_fixed` it gets limits even where the figure sets none."""
    axis = Axis(
        title=plain(layout.title.text),
        is_reversed=layout.autorange == "reversed",
        is_visible=layout.visible is not False,
        ticks=named_ticks(layout, scale),
    )
    is_log = layout.type == "log"
    values = values[np.isfinite(values) & ((values > 0) | (not is_log))]
    low, high = (float(values.min()), float(values.max())) if values.size else (1.0, 1.0)
    if has_range := layout.range is not None and all(end is not None for end in layout.range):
        ends = 10 ** np.array(layout.range, float) if is_log else scale.numbers(layout.range)
        axis.is_reversed, low, high = bool(ends[0] > ends[1]), float(ends.min()), float(ends.max())
    elif layout.rangemode == "tozero" and not is_log:
        low, high = min(low, 0), max(high, 0)
        axis.low = 0 if low == 0 else None
    if is_log:
        # PowerPoint labels only the powers of the base, so ratios near 1 get a finer one.
        axis.log_base = base = 2 if low >= 1 / 8 and high <= 32 else 10
        first = math.floor(math.log(low, base) + (1e-9 if has_range else -0.01))
        axis.low, axis.high = base**first, base ** max(math.ceil(math.log(high, base) - 1e-9), first + 1)
        axis.number_format = "#,##0" if axis.low >= 1 and axis.high < 1e10 else "General"
        axis.step, step = base, float(axis.low)
    elif axis.ticks or not axis.is_visible or scale.is_dated:
        margin = 0 if has_range else 0.04 * (high - low) or 0.5
        axis.low, axis.high, step = low - margin, high + margin, 1
    else:
        step = _round_step((high - low) or abs(high) / 10 or 1)
        is_far_from_zero = 0 < high - low < abs(high) / 5
        if has_range or is_fixed or is_far_from_zero:
            axis.low = step * math.floor(low / step + 0.05)
            axis.high = max(high if has_range else step * math.ceil(high / step - 1e-9), axis.low + step)
            axis.low -= step * (axis.low > low and not has_range)
            axis.step = step
        if max(abs(low), abs(high)) >= 1000 and step >= 1:
            axis.number_format = "0" if layout.tickformat == "d" or 1900 <= low <= high <= 2200 else "#,##0"
    if scale.is_dated:
        axis.number_format = "mmm yyyy" if high - low > 180 else "d mmm yyyy"
    elif "%" in (layout.tickformat or ""):
        decimals = max(-math.floor(math.log10(100 * step) + 1e-9), 0)
        axis.number_format = f"0{'.' + '0' * decimals if decimals else ''}%"
        if not is_log and 0.8 < high <= 1 and axis.high is None:
            axis.high = 1
    return axis


def _round_step(span: float) -> float:
    power = 10.0 ** math.floor(math.log10(span / _TICKS))
    return next(power * factor for factor in (1, 2, 5, 10, 20) if power * factor * (_TICKS + 1) >= span)
