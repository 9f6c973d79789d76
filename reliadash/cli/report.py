"""`reliadash report`: a saved study as one HTML file."""

import argparse
from pathlib import Path
from typing import Any

from reliadash.cli.output import warn
from reliadash.errors import InputError
from reliadash.reading.options import read_bytes


def register(subcommands: Any) -> None:
    parser = subcommands.add_parser("report", help="write a saved study's report")
    parser.add_argument("study", metavar="STUDY", help="a .reliadash file")
    parser.add_argument("--output", required=True, metavar="FILE", help="FILE.html, or FILE.xlsx for the tables")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    # Plotly is slow to import, and the other commands do not need it.
    from reliadash.export.document import excel_bytes, html_bytes
    from reliadash.study import archive
    from reliadash.views.report import report_of

    output = Path(arguments.output)
    if output.resolve() == Path(arguments.study).resolve():
        raise InputError("--output names the study itself. Give the report another name, ending in .html.")
    report = report_of(archive.load(read_bytes(arguments.study)))
    for omission in report.omissions:
        warn(omission)
    try:
        output.write_bytes(excel_bytes(report) if output.suffix.lower() == ".xlsx" else html_bytes(report))
    except OSError as error:
        raise InputError(f"Cannot write {output}: {error.strerror}.") from None
