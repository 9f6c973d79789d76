"""No export tells its reader how to work the app."""

import ast
import re
from pathlib import Path

import pytest

import reliadash
from reliadash.export.document import html_bytes
from reliadash.reading.source import Source
from reliadash.study.document import Study
from reliadash.study.examples import EXAMPLES
from reliadash.views.blocks import Answer
from reliadash.views.readership import answer_for_reader, for_reader
from reliadash.views.report import report_of
from tests.reading.test_logs import WORKED

# Wider than the rule under test, and written apart from it: words that only make sense in front of the app.
INSTRUCTION = re.compile(
    r"(?<![\w-])--[a-z]|\b(sidebar|screen|click|button|upload|untick|switch (on|off)|type (in|the|it|their|yours)|"
    r"(give|set|choose|enter|type|change|add)\b[^.]* below|yours|download)\b",
    re.IGNORECASE,
)


@pytest.mark.parametrize(
    ("said", "read"),
    [
        ("Tickets stop early. If they left, switch on “Own period” (--own-window).", "Tickets stop early."),
        (
            "Repair times are assumed. Availability rests on them: type in yours.",
            "Repair times are assumed. Availability rests on them.",
        ),
        (
            "If tickets are missing, rates are too low: set the period watched.",
            "If tickets are missing, rates are too low.",
        ),
        ("12 rows left out: the data screen says why.", "12 rows left out."),
        ("Days are read first (--day-first).", "Days are read first."),
        ("The sizes are not known, so give them below.", "The sizes are not known."),
        ("Choose one in the sidebar.", ""),
        ("This screen needs a log.", "It needs a log."),
    ],
)
def test_the_fact_stays_and_the_instruction_goes(said, read):
    assert for_reader(said) == read


@pytest.mark.parametrize(
    "text",
    [
        "Check valve (2 units). Failure rate: a--b.csv: 4 failures.",
        "Switch gear: 3 failures. Type 2 inverter: none. Vibrating screen: 1.",
        "In “Work”, read “Done. Check the fuse; see --notes” as failure.",
        "Did they fail then? 1.5 % did.",
    ],
)
def test_equipment_and_quoted_words_are_not_taken_for_instructions(text):
    assert for_reader(text) == text


def test_a_finding_may_advise_its_reader():
    assert answer_for_reader(Answer("Add a second inverter.")).sentence == "Add a second inverter."


def sentences_in(path):
    """Each string of a module that ends as a sentence, but for docstrings, hints and offers, which no export has."""
    tree, skipped = ast.parse(path.read_text(encoding="utf-8")), set()
    for node in ast.walk(tree):
        is_call = isinstance(node, ast.Call)
        is_hint = is_call and any(getattr(argument, "value", None) == "hint" for argument in node.args)
        if is_hint or (is_call and getattr(node.func, "id", "") == "Offer"):
            skipped.update(ast.walk(node))
        elif isinstance(node, ast.Expr):
            skipped.add(node.value)
        elif isinstance(node, ast.JoinedStr):
            skipped.update(node.values)
    for node in ast.walk(tree):
        parts = node.values if isinstance(node, ast.JoinedStr) else [node] if isinstance(node, ast.Constant) else []
        text = "".join(str(part.value) if isinstance(part, ast.Constant) else "X" for part in parts)
        if node not in skipped and text.endswith((".", "?")):
            yield re.sub(r"^X (?=[A-Z])", "", text.strip())  # an earlier sentence


def test_no_sentence_in_any_exported_view_leaves_an_instruction():
    views = Path(reliadash.__file__).parent / "views"
    screens = ("data", "fleet", "fit", "trend", "system", "profit", "decisions")
    sentences = [text for name in screens for path in (views / name).rglob("*.py") for text in sentences_in(path)]
    assert sum(bool(INSTRUCTION.search(text)) for text in sentences) > 10
    assert [text for text in sentences if INSTRUCTION.search(for_reader(text))] == []


def instructions_in(study):
    page = re.sub(r"(?s)<(script|style|button).*?</\1>", "", html_bytes(report_of(study)).decode())
    own_words = study.source.content.decode(errors="ignore")  # a ticket may say "upload" too
    phrases = (page[match.start() : match.end() + 12] for match in INSTRUCTION.finditer(page))
    return [phrase for phrase in phrases if phrase not in own_words]


def test_no_report_has_an_instruction():
    asked_for_a_plant = EXAMPLES[1].study().changed("report.topics", ("fleet", "trend", "system", "profit"))
    for study in (
        *(each.study() for each in EXAMPLES),
        Study(source=Source(content=WORKED.encode())),
        asked_for_a_plant,
    ):
        assert instructions_in(study) == []


@pytest.mark.parametrize("name", ["pv_work_orders.csv", "wind_turbine_failures.csv", "valve_seats.csv"])
def test_no_report_on_a_real_log_has_an_instruction(field, name):
    assert instructions_in(Study(source=Source(name=name, content=(field / "logs" / name).read_bytes()))) == []
