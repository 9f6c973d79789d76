"""A plot as the two files of a PowerPoint chart: its XML, and the workbook that "Edit Data" opens.

python-pptx's own writers have no error bars and no lines over bars, and their workbook takes some names for formulas.
"""

import io
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_col_to_name

from reliadash.export.markup import TEMPLATES
from reliadash.export.slides.plots import Plot
from reliadash.export.slides.traces import Series
from reliadash.export.workbook import write_cell

_MOST_CATEGORY_LABELS = 20
_LEGEND_LETTERS = 80  # across a chart


@dataclass(frozen=True)
class Column:
    letter: str
    header: str
    values: Sequence[Any]

    @property
    def header_cell(self) -> str:
        return f"Sheet1!${self.letter}$1"

    @property
    def cells(self) -> str:
        return f"Sheet1!${self.letter}$2:${self.letter}${len(self.values) + 1}"

    @property
    def points(self) -> list[tuple[int, Any]]:
        return [(at, value) for at, value in enumerate(self.values) if isinstance(value, str) or math.isfinite(value)]


@dataclass(frozen=True)
class SeriesColumns:
    position: int
    style: Series
    x: Column
    y: Column
    errors: dict[str, tuple[Column, Column]]


class NativeChart:
    """It has the two members that python-pptx asks of a chart's data."""

    def __init__(self, plot: Plot) -> None:
        self.plot = plot
        self.columns: list[Column] = []
        categories = self._column(plot.x.title, plot.categories) if plot.categories else None
        pairs = [
            (
                categories or self._column(plot.x.title, each.x.tolist()),
                self._column(each.name or plot.y.title, each.y.tolist()),
            )
            for each in plot.series
        ]
        self.series = [
            SeriesColumns(position, each, *pairs[position], self._error_columns(each))
            for position, each in enumerate(plot.series)
        ]

    def _column(self, header: str, values: Sequence[Any]) -> Column:
        # All are of one length, or LibreOffice loses a series that comes before a longer one.
        blanks = [math.nan] * (max(len(each.x) for each in self.plot.series) - len(values))
        self.columns.append(Column(xl_col_to_name(len(self.columns)), header, [*values, *blanks]))
        return self.columns[-1]

    def _error_columns(self, series: Series) -> dict[str, tuple[Column, Column]]:
        return {
            direction: (
                self._column(f"{series.name}: down to the lower bound", below.tolist()),
                self._column(f"{series.name}: up to the upper bound", above.tolist()),
            )
            for direction, (below, above) in series.errors.items()
        }

    def xml_bytes(self, chart_type: object = None) -> bytes:
        plot = self.plot
        skip = 1
        if not plot.is_horizontal and len(plot.categories) > _MOST_CATEGORY_LABELS:
            needed = len(plot.categories) / 10
            skip = next((step for step in (2, 3, 6, 12, 24) if step >= needed), math.ceil(needed))
            skip = 5 if skip in (3, 6) and plot.categories[0].isdigit() else skip
        longest = max(map(len, plot.y.ticks.values()), default=0)
        margin = min(0.08 + 0.012 * longest, 0.4) if longest else None
        names = [len(each.name) for each in plot.series if each.is_in_legend and plot.has_legend]
        legend_rows = math.ceil(len(names) / max(_LEGEND_LETTERS // (max(names, default=0) + 8), 1))
        margins = {"left_margin": margin, "top_margin": min(0.05 + 0.06 * max(legend_rows, 1), 0.45)}
        template = TEMPLATES.get_template("chart.xml")
        return template.render(plot=plot, series=self.series, label_skip=skip, **margins).encode()

    @property
    def xlsx_blob(self) -> bytes:
        buffer = io.BytesIO()
        with xlsxwriter.Workbook(buffer, {"in_memory": True}) as workbook:
            sheet = workbook.add_worksheet("Sheet1")
            sheet.set_column(0, len(self.columns), 18)
            for place, column in enumerate(self.columns):
                write_cell(sheet, 0, place, column.header)
                for row, value in column.points:
                    write_cell(sheet, row + 1, place, value)
        return buffer.getvalue()
