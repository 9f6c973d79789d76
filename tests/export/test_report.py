import csv
import io
import re

import openpyxl
import pandas as pd
import pytest

from reliadash.cli import main
from reliadash.export.document import excel_bytes, html_bytes, report_of
from reliadash.export.spreadsheets import csv_bytes
from reliadash.locations import DATA_FOLDER
from reliadash.study.examples import EXAMPLES
from tests.awkward import AWKWARD, awkward_study


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.name)
def test_every_example_has_a_whole_report(example, tmp_path):
    assert main(["report", str(DATA_FOLDER / f"{example.name}.reliadash"), "--output", str(tmp_path / "r.html")]) == 0
    page = re.sub(r"(?s)<script.*?</script>", "", (tmp_path / "r.html").read_text(encoding="utf-8"))
    assert re.findall("<h2>(.*?)</h2>", page) == [
        "Findings",
        "Charts and tables",
        "Assumptions",
        "Row account",
        "Methods",
    ]
    assert "<figure>" in page
    assert not re.search(r"\b(nan|NaN|inf)\b|is left out\. |(src|href)=", page)


def test_a_report_on_lives_leaves_the_example_plant_out():
    study = EXAMPLES[1].study()
    assert "Life distribution" in [section.title for section in report_of(study).sections]
    assert "Example: farm" not in html_bytes(report_of(study)).decode()
    assert "Example: farm" in html_bytes(report_of(study.changed("report.topics", ("fit", "system")))).decode()


def test_a_topic_with_bad_input_is_named_and_the_rest_is_reported():
    report = report_of(EXAMPLES[1].study().changed("fit.sample.units_on_test", 3))
    assert report.sections
    assert [omission.split(".")[0] for omission in report.omissions] == ["Life distribution is left out"]


def test_users_text_stays_text_in_the_workbook():
    report = report_of(awkward_study())
    workbook = openpyxl.load_workbook(io.BytesIO(excel_bytes(report)))
    cells = [cell for sheet in workbook for row in sheet.iter_rows() for cell in row]
    assert len(workbook.sheetnames) == 1 + len(report.tables)
    assert AWKWARD in {cell.value for cell in cells}
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]


def test_a_csv_defuses_formulas_and_leaves_numbers_alone():
    frame = pd.DataFrame({"=name": pd.Categorical(["=1+1", " @x", "-2+3", "plain"]), "value": [-1.5, 2, 3, 4]})
    rows = list(csv.reader(io.StringIO(csv_bytes(frame).decode("utf-8-sig"))))
    assert [row[0] for row in rows] == ["'=name", "'=1+1", "' @x", "'-2+3", "plain"]
    assert rows[1][1] == "-1.5"


@pytest.mark.parametrize(
    ("study", "output", "message"),
    [
        ("generator_fans.csv", "r.html", "not a Reliadash study"),
        ("generator_fans.reliadash", "no/r.html", "Cannot write"),
    ],
)
def test_bad_input_on_the_command_line(study, output, message, tmp_path, capsys):
    assert main(["report", str(DATA_FOLDER / study), "--output", str(tmp_path / output)]) == 2
    assert message in capsys.readouterr().err
