"""A study as one HTML file that needs no network, and as one workbook."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from importlib import metadata

import pandas as pd
import plotly.graph_objects as go
import plotly.io
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from reliadash.cache import remembered
from reliadash.errors import InputError
from reliadash.export import data, decisions, fit, money, plant, trend
from reliadash.export.markup import STYLE, TEMPLATES
from reliadash.export.section import Section
from reliadash.export.spreadsheets import workbook_bytes
from reliadash.progress import Progress
from reliadash.study.document import Study
from reliadash.views.blocks import Table

TOPICS: dict[str, tuple[str, Callable[[Study], list[Section]]]] = {
    "data": ("The data", data.sections),
    "fit": ("Life distribution", fit.sections),
    "trend": ("Trend", trend.sections),
    "system": ("Availability", plant.sections),
    "profit": ("Profit", money.sections),
    "decisions": ("Decisions", decisions.sections),
}


@dataclass(frozen=True, eq=False)
class Report:
    title: str
    sections: tuple[Section, ...]
    omissions: tuple[str, ...]  # topics that have no answer, each with the reason

    @property
    def tables(self) -> list[Table]:
        return [table for section in self.sections for table in (*section.tables, *section.account)]

    @property
    def charts(self) -> list[tuple[str, go.Figure]]:
        return [chart for section in self.sections for chart in section.charts]


@remembered
def report_of(study: Study, *, progress: Progress | None = None) -> Report:
    sections, omissions, chosen = [], [], _topics(study)
    for done, (topic, build) in enumerate(TOPICS[key] for key in TOPICS if key in chosen):
        if progress:
            progress(done / len(chosen))
        try:
            sections += build(study)
        except InputError as error:
            omissions.append(f"{topic} is left out. {error}")
    title = study.report.title or (f"Reliability of {study.source.name}" if study.source.name else "Reliability study")
    return Report(title, tuple(sections), tuple(omissions))


def _topics(study: Study) -> tuple[str, ...]:
    """Someone who fitted their fans and never touched the example plant does not want it in their report."""
    blank = Study()
    own_plant = any(study.value(path) != blank.value(path) for path in ("plant.model", "plant.design", "money.prices"))
    return study.report.topics or tuple(TOPICS)[: None if own_plant or not study.source.content else 3]


def html_bytes(report: Report) -> bytes:
    page = TEMPLATES.get_template("report.html").render(
        report=report,
        made=f"Made with Reliadash {metadata.version('reliadash')} on {date.today().isoformat()}.",
        style=Markup(STYLE),
        library=Markup(get_plotlyjs()),
        # Plotly's encoder writes <, > and / as escapes, so no text in a chart can end the script that holds it.
        as_json=lambda figure: Markup(plotly.io.to_json(figure, engine="json")),
    )
    return page.encode()


def excel_bytes(report: Report) -> bytes:
    rows = [
        (section.title, label, words)
        for section in report.sections
        for label, words in (
            ("Finding", section.answer.sentence),
            *(
                (each.label, f"{each.value} ({each.detail})" if each.detail else each.value)
                for each in section.answer.headlines
            ),
            *(("Caution", caution) for caution in section.answer.cautions),
            *(("Assumption", assumption) for assumption in section.assumptions),
        )
    ] + [("", "Left out", omission) for omission in report.omissions]
    return workbook_bytes([Table("Findings", pd.DataFrame(rows, columns=["Topic", "Item", "Value"])), *report.tables])
