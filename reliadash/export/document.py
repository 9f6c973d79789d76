"""A report as one HTML file that needs no network, and as one workbook."""

from datetime import date

import pandas as pd
import plotly.io
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from reliadash.export.markup import STYLE, TEMPLATES
from reliadash.export.spreadsheets import workbook_bytes
from reliadash.version import VERSION
from reliadash.views.blocks import Table
from reliadash.views.report import Report


def html_bytes(report: Report) -> bytes:
    page = TEMPLATES.get_template("report.html").render(
        report=report,
        made=f"Made with Reliadash {VERSION} on {date.today().isoformat()}.",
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
            *(("Assumption", assumption) for assumption in section.lines("assumption")),
        )
    ] + [("", "Left out", omission) for omission in report.omissions]
    return workbook_bytes([Table("Findings", pd.DataFrame(rows, columns=["Topic", "Item", "Value"])), *report.tables])
