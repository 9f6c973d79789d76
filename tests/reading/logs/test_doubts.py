"""Each check of a result: that it names the likely column, and that its answer puts the reading right."""

import json
import shlex
from datetime import datetime, timedelta

import pytest

import reliadash as rd
from reliadash.cli import main
from reliadash.errors import InputError
from reliadash.locations import DATA_FOLDER
from reliadash.reading.source import DataFile, Source, recipe_of
from reliadash.reading.source import reading as reading_of
from reliadash.study.edits.reading import checked, corrected, with_answer
from tests.reading.files import delimited, reading, workbook
from tests.reading.stops import MTTR_OF_ALL, STOPS, outcome, written

MANY = [
    stop._replace(n=stop.n + 36 * lap, start=stop.start + timedelta(220 * (lap - 7)))
    for lap in range(8)
    for stop in STOPS
]
IMPORTED = datetime(2021, 5, 5, 12, 51)


def only_doubt(text):
    (doubt,) = reading(text).questions
    assert f"“{doubt.column}”" in doubt.message
    return doubt


CHECKS = {
    "many merge": (
        written("Site,Bay,Date", lambda s: [("A", bay, s.start.date()) for bay in ("North", "South")]),
        "Bay",
        72,
    ),
    "many drop": (
        written("Machine,Start,Logged", lambda s: (s.machine, s.start if s.n % 12 else "tbd", "")).replace(
            "K-3", "", 9
        ),
        "Machine",
        None,
    ),
    "absurd availability": (
        written("Machine,Start,Downtime (h)", lambda s: (s.machine, s.start, s.minutes * 2)),
        "Downtime (h)",
        36,
    ),
    "most ends unusable": (
        written("Machine,Start,End", lambda s: (s.machine, s.start, "" if s.n % 4 else s.end)),
        "End",
        36,
    ),
    "labour is not downtime": (
        written("Machine,Start,Time spent", lambda s: (s.machine, s.start, s.n + 0.5)),
        "Time spent",
        36,
    ),
    "one minute": (
        written(
            "Site,Start",
            lambda s: (s.n % 97, IMPORTED + timedelta(seconds=s.n % 50) if s.n % 4 == 0 else s.start),
            MANY,
        ),
        "Start",
        216,
    ),
    "placeholder hour": (
        written("Machine,Start", lambda s: (s.machine, s.start.replace(hour=9, minute=0) if s.n % 4 else s.start)),
        "Start",
        36,
    ),
    "twins": (
        written("Site,Start", lambda s: [(site, s.start) for site in (("A", "B") if s.n % 2 else ("C",))]),
        "Site",
        36,
    ),
    "chatter": (
        written("Machine,Start", lambda s: [(s.machine, s.start + timedelta(minutes=2 * at)) for at in range(4)]),
        "Start",
        36,
    ),
    "a mistyped year": (
        written("Machine,Start", lambda s: (s.machine, s.start.replace(year=2003) if s.n == 5 else s.start)),
        "Start",
        36,
    ),
    "a thin beginning": (
        written("Machine,Start", lambda s: (s.machine, s.start - timedelta(230 * (7 - s.n) * (s.n < 7))), MANY),
        "Start",
        None,
    ),
    "the length disagrees": (
        written("Machine,Start,End,Downtime (min)", lambda s: (s.machine, s.start, s.end, 15 + s.n % 7)),
        "End",
        36,
    ),
    "more sheets": (
        workbook(
            **{
                name: [("Machine", "Start"), *((s.machine, s.start) for s in STOPS[at::2])]
                for at, name in enumerate("AB")
            }
        ),
        "Machine",
        36,
    ),
}


@pytest.mark.parametrize("name", CHECKS)
def test_a_check_names_its_column_and_each_answer_closes_it(name):
    text, column, failures = CHECKS[name]
    doubt = only_doubt(text)
    assert doubt.column == column
    source = Source(content=text if isinstance(text, bytes) else text.encode())
    reads = [reading_of(with_answer(source, doubt, answer)) for answer in doubt.answers]
    assert not any(doubt.key == other.key for read in reads for other in read.questions)
    assert (reads[0].doubts, reads[0].account.used) == ((), reading(text).account.used)
    assert failures in (None, reads[-1].content.outages.failed.sum())


def test_a_mistyped_year_does_not_stretch_the_period_watched():
    log = reading(CHECKS["a mistyped year"][0]).content
    assert log.window.lengths[0] == pytest.approx((STOPS[-1].start - STOPS[0].start) / timedelta(hours=1))


def test_survivors_with_no_time():
    rows = [(1000 * at if at % 3 == 0 else "", int(at % 3 == 0)) for at in range(1, 19)]
    assert "Every survivor had to be left out" in only_doubt(delimited([("Miles", "Failed"), *rows])).message


def test_many_equal_last_times_may_be_survivors():
    text = "Hours\n" + "\n".join(map(str, [120, 340, 410, 560, 770, *[1000] * 10]))
    assert reading(text, **only_doubt(text).others[0].changes).content.life_data().failures == 5


def test_the_pv_fleet_has_just_its_two_doubts(field):
    twins, shared = reading((field / "logs" / "pv_fleet_tickets.csv").read_bytes()).doubts
    assert "“EventStart”, 4,383 tickets (8 %) share one minute" in shared
    assert "“randid”, “318” and “319”" in twins


def test_no_doubt_is_raised_on_a_clean_file(field):
    files = [*DATA_FOLDER.glob("*.csv"), *field.glob("life/*.csv"), *field.glob("regression/*.csv")]
    files += [field / "logs" / name for name in ("pv_work_orders.csv", "wind_turbine_failures.csv", "grampus.csv")]
    files.remove(DATA_FOLDER / "synthetic_pump_orders.csv")  # by design, only its text says which rows are failures
    doubted = {
        path.name
        for path in files
        if "register" not in path.name and "sites" not in path.name and reading(path.read_bytes()).doubts
    }
    assert doubted <= {"template_dated_lives.csv"}  # six units are too few to show when the record ended


@pytest.mark.parametrize("name", ["many merge", "one minute", "twins", "placeholder hour", "absurd availability"])
def test_the_command_line_and_python_give_the_doubts_and_the_flags_that_answer_them(name, tmp_path, capsys):
    (path := tmp_path / "log.csv").write_text(CHECKS[name][0])
    assert main(["log", str(path), "--json"]) == 0
    printed = capsys.readouterr()
    assert (
        json.loads(printed.out)["data"]["doubts"] == rd.read_log(path).doubts == [only_doubt(CHECKS[name][0]).message]
    )
    flags = printed.err.split("Doubt: ")[1].splitlines()[0].split(", add ")[1].split(". For ")[0].removesuffix(".")
    assert main(["log", str(path), "--json", *shlex.split(flags)]) == 0
    answered = json.loads(capsys.readouterr().out)
    # Once told apart, the two bays are seen to have the very same tickets.
    left = ["In “Bay”, “A / North” and “A / South” have the same 36 tickets. Are they separate assets?"]
    assert answered["data"]["doubts"] == (left if name == "many merge" else [])
    assert answered["components"][0]["failures"] == CHECKS[name][2]


def test_answers_serve_only_a_file_with_the_same_columns_and_never_carry_facts_of_the_fleet():
    text = written("Machine,Start,Duration", lambda s: (s.machine, s.start, s.minutes)).encode()
    first = Source(name="first.csv", content=text, duration_unit="seconds", unlisted_assets=5, window_end="2023-03-01")
    second = checked("second.csv", text.replace(b"Machine", b"MACHINE"), [first])
    assert (second.recipe.column("Duration").unit, second.answers_from) == ("seconds", "first.csv")
    assert (second.recipe.unlisted_assets, second.recipe.window_end) == (0, None)
    assert checked("other.csv", text.replace(b"Machine", b"Asset"), [first]).recipe.column("Duration").unit == "minutes"


def test_changing_one_role_moves_no_other_and_hides_no_doubt():
    text = written("Machine,Line,Opened,Closed", lambda s: (s.machine, "L1", s.start, s.start + timedelta(9)))
    source = corrected(Source(content=text.encode()), roles=(("Machine", "unused"),))
    assert recipe_of(source).roles == {"Opened": "start"}
    assert [doubt.column for doubt in reading_of(source).questions] == ["Closed"]


def test_a_unit_that_nothing_proves_is_guessed_and_asked_about():
    failures, mttr, (doubt,) = outcome(written("Machine,Start,Duration", lambda s: (s.machine, s.start, s.minutes)))
    assert (failures, mttr) == (36, pytest.approx(MTTR_OF_ALL))
    assert "“Duration” does not state its unit, and was read as minutes" in doubt


def exports(*texts):
    first, *later = (DataFile(name=f"{at}.csv", content=text.encode()) for at, text in enumerate(texts))
    return reading_of(Source(**dict(first), later_exports=tuple(later)))


@pytest.mark.parametrize("moved", [lambda start: start.date(), lambda start: start + timedelta(hours=1)])
def test_a_ticket_is_known_by_its_number_though_a_later_export_writes_its_start_otherwise(moved):
    first = written("Ticket,Site,Start", lambda s: (700 + s.n, s.machine, s.start), STOPS[:24])
    later = written("Ticket,Site,Start", lambda s: (700 + s.n, s.machine, moved(s.start)), STOPS[12:])
    assert exports(first, later).content.outages.failed.sum() == 36


def test_a_later_export_can_cancel_a_ticket_that_the_first_closed():
    first = written("Ticket,Site,Start,Status", lambda s: (700 + s.n, s.machine, s.start, "Closed"), STOPS[:24])
    later = written(
        "Ticket,Site,Start,Status",
        lambda s: (700 + s.n, s.machine, s.start, "Cancelled" if s.n < 16 else "Closed"),
        STOPS[12:],
    )
    assert exports(first, later).content.outages.failed.sum() == 32


def test_a_busy_asset_that_only_a_later_export_has():
    first = written("Site,Start", lambda s: ("A", s.start), STOPS[:18])
    later = written("Site,Start", lambda s: [("A", s.start), ("B", s.end)], STOPS[18:])
    assert "“B” came only with a later export" in exports(first, later).doubts[0]


def test_one_ticket_closed_months_after_the_log_gives_no_repair_time():
    text = written("Site,Start,End", lambda s: (s.machine, s.start, s.end + timedelta(300 * (s.n == 35))))
    assert outcome(text) == (36, pytest.approx(sum(stop.minutes for stop in STOPS[:35]) / 35 / 60), ())


def test_much_overlap_asks_whether_an_asset_has_several_units():
    def rows(stop):
        return [("A", "Inverter", stop.start + timedelta(hours=at), stop.end + timedelta(hours=9)) for at in (0, 5)][
            : 1 + stop.failed
        ]

    text = written("Site,Component,Start,End", rows)
    assert "several units" in only_doubt(text).message
    assert outcome(text, units_per_asset=[("Inverters", 10)])[::2] == (48, ())
    assert "“Pump” is not used" in outcome(text, units_per_asset=[("Inverter", 10), ("Pump", 2)])[2][0]


@pytest.mark.parametrize(
    ("option", "words"), [({"units_per_asset": 10}, "takes pairs"), ({"window_start": "2022"}, "whole date")]
)
def test_a_keyword_of_the_wrong_form_gets_a_plain_message(option, words):
    with pytest.raises(InputError, match=words):
        rd.read_log(DATA_FOLDER / "template_log.csv", **option)


@pytest.mark.parametrize("header", ["Due date", "Maintenance date"])
def test_a_date_that_need_not_be_a_failures(header):
    assert only_doubt(written(f"Asset,{header}", lambda s: (s.machine, s.start.date()))).column == header


def test_the_rows_of_one_order_are_one_failure_though_they_have_no_time_of_day():
    def rows(stop):
        return [(f"WO-{stop.n}", stop.machine, stop.start.date(), stop.minutes, f"Spare {n}") for n in range(3)]

    text = written("Work order,Asset,Date,Downtime (min),Spares", rows)
    assert outcome(text)[:2] == (36, pytest.approx(MTTR_OF_ALL))


def test_sites_numbered_like_the_rows_are_asked_about():
    text = written("Site ID,Start,End", lambda stop: (stop.n + 1, stop.start, stop.end))
    assert only_doubt(text).column == "Site ID"


def test_other_reasons_are_asked_about_where_most_stops_are_no_failures():
    reasons = ["Mechanical fault"] * 12 + ["Changeover"] * 22 + ["Other"] * 2
    text = written("Machine,Start,End,Reason", lambda stop: (stop.machine, stop.start, stop.end, reasons[stop.n]))
    assert "not known: “Other”" in only_doubt(text).message


def test_failures_after_today_and_negative_costs_are_asked_about():
    ahead = datetime.now() - STOPS[-3].start + timedelta(days=3)
    text = written("Machine,Start,Cost", lambda s: (s.machine, s.start + ahead, -50 if s.n == 4 else 100))
    future, negative = reading(text).questions
    assert "3 failures are dated after today" in future.message and "“Cost” is negative on line 6" in negative.message
    assert reading(text, **future.others[0].changes).content.outages.failed.sum() == 33
    assert reading(text, **negative.others[0].changes).content.tickets["cost"].sum() == 3500
