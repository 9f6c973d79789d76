"""How long an asset was watched, and how long it was down. The expected values are worked out by hand."""

import pandas as pd
import pytest

from tests.reading.files import by_name


@pytest.mark.parametrize("thousand", ["1000", '"1,000"'])
def test_a_system_is_watched_from_its_start_row(thousand):
    rows = "1,500,S 1,600,F 1,900,F 1,1000,E 2,0,S 2,300,F 2,700,F 2,1000,E 3,800,S 3,950,F 3,1000,E"
    (whole,) = by_name("System,Hours,Event\n" + rows.replace(" ", "\n").replace("1000", thousand)).values()
    assert (whole.failures, whole.exposure) == (5, 500 + 1000 + 200)


def test_a_timetables_hours_run_past_midnight():
    spans = ["23:10,24:30", "24:15,24:50", "10:15,11:50", "12:15,13:50", "25:15,25:50", "05:15,05:50"]
    text = "".join(f"2024-0{at + 1}-05,{'AB'[at % 2]},{span}\n" for at, span in enumerate(spans))
    (whole,) = by_name("Date,Line,Start time,End time\n" + text).values()
    assert whole.mttr == pytest.approx((80 + 35 + 95 + 95 + 35 + 35) / 6 / 60)


def states(rows):
    """The same rows on each of 20 days."""
    days = pd.date_range("2024-01-01", periods=20)
    lines = [f"M1,{day + pd.Timedelta(hours=hour)},{state},{part}" for day in days for hour, state, part in rows]
    roles = (("Machine", "asset"), ("Time", "start"), ("State", "state"), ("Part", "component"))
    found = by_name("\n".join(["Machine,Time,State,Part", *lines]), table_shape="states", roles=roles)
    return {name: each.mttr for name, each in found.items()}


@pytest.mark.parametrize("while_running", ["", "None"])
def test_a_stop_that_names_its_part_ends_when_the_machine_runs(while_running):
    rows = [(1, "Fault", "Motor"), (3, "Running", while_running), (9, "Fault", "Belt"), (10, "Running", while_running)]
    assert states(rows) == {"Belt": 1, "Motor": 2}


def test_parts_with_states_of_their_own_end_only_their_own_stops():
    rows = [(1, "Fault", "Motor"), (2, "Fault", "Belt"), (3, "Running", "Belt"), (6, "Running", "Motor")]
    assert states(rows) == {"Belt": 1, "Motor": 5}
