"""Tables as other tools lay them out. The figures are those of the shared cases, or are counted by hand."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

import reliadash as rd
from reliadash.cli import main
from reliadash.errors import InputError
from reliadash.reading.resolve import settled
from reliadash.reading.source import Source, reading, triangle_in
from reliadash.study.edits.reading import corrected, with_answer

FOLDER = Path(__file__).parents[1] / "cases" / "layouts"
CASES = json.loads((FOLDER / "cases.json").read_text())
# Minitab's published example, with its three shipments' returns by calendar month and by age.
DOWN = "Month,Shipped,February,March,April,May\nJanuary,10000,50,60,100,300\nFebruary,15000,,78,130,200\n"
DOWN += "March,23000,,,275,600\nApril,32000,,,,400\n"
ACROSS = "10000,15000,23000,32000\n50,78,275,400\n60,130,600,*\n100,200,*,*\n300,*,*,*\n"


def source(text, **choices):
    return Source(name="table.csv", content=text.encode(), **choices)


def counts(text, **choices):
    table = reading(source(text, **choices)).content
    return table.counts.sum(), table.counts[np.isfinite(table.upper)].sum()


def run(capsys, *arguments):
    assert main([*map(str, arguments), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_the_shared_cases(case, capsys):
    path, expected = FOLDER / case["file"], case["expect"]
    if "log" in expected:
        (found,) = run(capsys, "log", path)["components"]
        assert (found["failures"], found["exposure_hours"]) == tuple(expected["log"].values())
    elif "growth" in expected:
        found = run(capsys, "fit", path)["growth"]
        assert {name: found[name] for name in expected["growth"]} == pytest.approx(expected["growth"], rel=1e-5)
    else:
        lives = rd.read_lives(path)
        assert (lives.units, lives.failures) == (expected["units"], expected["failures"])
        if "shape" in expected:
            assert rd.fit(lives, "weibull").parameters["shape"] == pytest.approx(expected["shape"], rel=1e-4)


@pytest.mark.parametrize(
    "text",
    [
        DOWN,
        "C1,C2,C3,C4\n" + ACROSS,
        "C1,C2,C3,C4\n" + re.sub(r"(\d\d)000", r'"\1,000"', ACROSS),
        DOWN.replace("10000", '"10,000"'),
        "Jan,Feb,Mar,Apr\n" + ACROSS,
        ",Jan 24,Feb 24,Mar 24,Apr 24\nSold,10000,15000,23000,32000\nFeb 24,50,,,\nMar 24,60,78,,\n"
        "Apr 24,100,130,275,\nMay 24,300,200,600,400\n",
    ],
)
def test_one_triangle_reads_alike_down_or_across(text):
    found = triangle_in(source(text))
    assert found.shipped.tolist() == [10000, 15000, 23000, 32000]
    assert np.nansum(found.returns, axis=0).tolist() == [803, 790, 300, 300]
    assert np.isfinite(found.returns).sum(axis=1).tolist() == [4, 3, 2, 1]


def test_one_dead_on_arrival_moves_no_other_age():
    plain, early = (rd.read_lives(FOLDER / name) for name in ("warranty_with_ship_month.csv", "warranty_one_doa.csv"))
    assert (early.failures - plain.failures, early.last) == (1, plain.last)
    at_once = rd.read_lives(FOLDER / "warranty_one_doa.csv", service_starts="at once")
    assert at_once.last == plain.last + 1


def test_the_cover_is_a_decision_and_ends_the_forecast():
    text = (FOLDER / "triangle_with_limited_cover.csv").read_text()
    assert settled(source(text)).recipe.cover == 12
    assert reading(corrected(source(text), cover=0)).content.lower.max() == 17
    lives = rd.read_lives(FOLDER / "triangle_with_limited_cover.csv")
    fit, forecast = rd.fit(lives, "weibull").distribution, rd.summarize(lives).forecast(12)
    young = lives.in_service & (lives.lower < 12)
    assert forecast.survivors == lives.counts[young].sum()
    assert forecast.expected == pytest.approx(
        (1 - fit.sf(12) / fit.sf(lives.lower[young])) @ lives.counts[young], rel=0.03
    )
    # A thousand more at the start of each month run for 12, 11, ... 1 months.
    planned = rd.summarize(lives).forecast(12, 12, shipments=1000)
    assert planned.expected - forecast.expected == pytest.approx(1000 * fit.cdf(np.arange(1, 13)).sum(), rel=0.03)


def test_noughts_after_the_cover_raise_a_question():
    head, *rows = (FOLDER / "triangle_with_limited_cover.csv").read_text().splitlines()
    filled = [row.rstrip(",") + ",0" * (len(row) - len(row.rstrip(","))) for row in rows]
    read = reading(source("\n".join([head, *filled])))
    assert (read.recipe.cover, [each.topic for each in read.questions]) == (12, ["cover"])


def test_too_many_returns_name_their_cell():
    account = reading(source(DOWN.replace("15000", "200"))).account
    assert (list(account.lines), list(account.reasons)) == (
        [3],
        ["More units were returned than were shipped: 208 of 200, by “April”."],
    )


def test_a_column_of_lives_for_each_stress():
    lives = rd.read_lives(FOLDER / "alt_wide.csv")
    table = np.loadtxt(FOLDER / "alt_wide.csv", delimiter=",", skiprows=1)
    # For complete lognormal lives, the activation energy is the least-squares slope.
    slope = np.polyfit(np.tile(11604.518 / (np.array([85, 105, 125]) + 273.15), len(table)), np.log(table).ravel(), 1)[
        0
    ]
    assert rd.summarize(lives).covariates == {"Temperature": "arrhenius"}
    assert rd.regress(lives, {"Temperature": "arrhenius"}, "lognormal").coefficients["Temperature"] == pytest.approx(
        slope, rel=1e-5
    )
    assert rd.read_lives(FOLDER / "alt_wide.csv", time="105 C").units == len(table)


@pytest.mark.parametrize(
    ("text", "units", "failures"),
    [
        ("Temp80,State80,Temp100,State100\n50,F,21,F\n61,F,35,F\n99,S,40,S\n99,S,*,*\n", 7, 4),
        ("failures,number of failures,right censored,number of right censored\n10,1,50,20\n25,2,60,7\n31,1,,\n", 31, 4),
        (
            "failures,failure_stresses,right_censored,right_censored_stresses\n"
            "10,400,50,350\n25,400,60,350\n31,350,,\n",
            5,
            3,
        ),
        ("event time,censor code,number of events\n10,F,1\n25,F,2\n60,C,9\n", 12, 3),
        ("category,time,quantity\nF,24,1\nF,29,2\nC,40,30\n", 33, 3),
        (
            "Number in State,Last Inspected,State F or S,State End Time,Subset ID\n"
            "2,0,F,10,A\n3,10,F,20,A\n9,20,S,20,A\n"
            "1,0,F,10,B\n4,10,F,20,B\n6,20,S,20,B\n",
            25,
            10,
        ),
        ("Hours,State,Wt\n120,F,1\n340,F,2\n410,F,1\n520,F,1\n600,S,35\n", 40, 5),
    ],
)
def test_the_layouts_of_other_tools(text, units, failures):
    assert counts(text) == (units, failures)


def test_two_ages_of_one_unit_are_not_two_samples():
    assert reading(source("Time 1,Time 2\n0,10\n10,20\n20,30\n10,20\n")).table.layout == "rows"


@pytest.mark.parametrize(("repair", "end", "heading"), [(1, 0, "Flag"), (0, 1, "End of service")])
def test_a_flag_that_closes_each_system(repair, end, heading):
    rows = [
        (120, 1, repair),
        (410, 1, repair),
        (900, 1, end),
        (75, 2, repair),
        (800, 2, end),
        (260, 3, repair),
        (700, 3, end),
    ]
    log = reading(source(f"Hours,Machine,{heading}\n" + "\n".join(",".join(map(str, row)) for row in rows))).content
    assert (log.outages.failed.sum(), log.window.lengths.sum()) == (4, 2400)


def test_a_rising_column_is_asked_about():
    rising = source("Failure,Hours\n" + "\n".join(f"{at},{at**2 * 3}" for at in range(1, 9)))
    (doubt,) = [each for each in reading(rising).questions if each.topic == "growth"]
    answered = reading(with_answer(rising, doubt, doubt.answers[1]))
    assert (answered.recipe.shape, answered.content.failures, answered.questions) == ("growth", 8, ())


def test_cumulative_times_that_fall_name_their_cell():
    with pytest.raises(InputError, match=r"On line 4, “Cumulative test time” is 8, which is less than the 19"):
        reading(source("Cumulative test time\n3\n19\n8\n40\n77\n"))


def lines(head, rows):
    return "\n".join([head, *(",".join(map(str, row)) for row in rows)])


def topics(text, **choices):
    return [each.topic for each in reading(source(text, **choices)).questions]


def answered(text, topic):
    """The reading after the answer that changes it."""
    (doubt,) = [each for each in reading(source(text)).questions if each.topic == topic]
    return reading(with_answer(source(text), doubt, doubt.answers[1]))


@pytest.mark.parametrize(
    ("heading", "failed", "last", "failures", "is_asked"),
    [
        ("Censor", 0, 100, 5, False),  # JMP, with two units at the end of the test
        ("Censor", 1, 100, 5, True),  # Minitab
        ("Censor", 1, 120, 2, True),  # nothing tells which
        ("Censored", 0, 120, 5, False),
        ("Censored", 1, 100, 2, True),  # the heading and the structure disagree
        ("Censor (1 = failed)", 1, 100, 5, False),
    ],
)
def test_a_censoring_code_is_told_by_the_end_of_the_test_or_asked(heading, failed, last, failures, is_asked):
    text = lines(
        f"Hours,{heading}", [(t, failed) for t in (31, 12, 77, 45, 58)] + [(100, 1 - failed), (last, 1 - failed)]
    )
    assert (counts(text), topics(text)) == ((7, failures), ["censoring"] * is_asked)
    assert topics(text, statuses=(("1", "failed"), ("0", "suspended"))) == []
    if is_asked:
        other = answered(text, "censoring")
        assert (np.isfinite(other.content.upper).sum(), other.questions) == (7 - failures, ())


def test_minitabs_unstacked_censoring_columns():
    text = "Temp80,Cens80,Temp100,Cens100\n50,1,21,1\n61,1,35,1\n74,1,38,1\n99,0,40,0\n99,0,*,*\n"
    assert (counts(text), topics(text)) == ((9, 6), ["censoring"])


def test_counts_of_intervals_under_the_heading_of_an_identifier():
    assert counts("From,To,Obs\n*,10,3\n10,20,7\n20,30,12\n30,40,9\n40,*,69\n") == (100, 31)


@pytest.mark.parametrize(
    "months", ["Jan 2024,Feb 2024,Mar 2024,Apr 2024", "2024-01-01,2024-02-01,2024-03-01,2024-04-01"]
)
@pytest.mark.parametrize("is_last", [False, True])
def test_shipments_across_under_dates_in_the_first_row_or_the_last(months, is_last):
    shipped, *returns = ACROSS.splitlines()
    rows = [f"{age},{row}" for age, row in enumerate(returns, 1)]
    rows.insert(len(rows) * is_last, f"Built,{shipped}")
    found = triangle_in(source("\n".join([f"Age,{months}", *rows])))
    assert found.shipped.tolist() == [10000, 15000, 23000, 32000]
    assert np.nansum(found.returns, axis=0).tolist() == [803, 790, 300, 300]


REPAIRS = [(120, 1, 1), (410, 1, 1), (900, 1, 0), (75, 2, 1), (380, 2, 1), (800, 2, 0), (260, 3, 1), (700, 3, 0)]


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        (lines("Time,System,Retirement", REPAIRS[:5] + REPAIRS[6:]), 1980),  # the second ends at its failure
        (lines("Age,EngineID,Cost", REPAIRS), 2400),
        (lines("Age,EngineID,Cost", [(age, unit, paid * (90 + age % 37)) for age, unit, paid in REPAIRS]), 2400),
        (
            lines(
                "Time to Event,System ID,Event",
                [(0, unit, "S") for unit in (1, 2, 3)] + [(age, unit, "EF"[flag]) for age, unit, flag in REPAIRS],
            ),
            2400,
        ),
    ],
)
def test_other_ways_to_end_a_systems_record(text, hours):
    log = reading(source(text)).content
    assert (log.outages.failed.sum(), log.window.lengths.sum()) == (5, hours)


TIMES = [5, 40, 43, 175, 389, 712, 747, 795, 1299, 1478]
ENDS, COUNTED = [100, 200, 300, 400, 500, 600], [14, 9, 6, 7, 0, 3]


@pytest.mark.parametrize("word", ["End", "Test stopped", ""])
def test_a_last_row_that_ends_a_growth_test_with_no_status_column(word):
    test = reading(source(lines("Failure,Cumulative hours", [*enumerate(TIMES, 1), (word, 1500)]))).content
    assert (test.failures, test.stopped_at) == (10, 1500)


def test_a_growth_test_of_failures_and_an_end():
    test = answered(lines("Event,Time to Event", [*(("F", each) for each in TIMES), ("E", 1500)]), "growth").content
    assert (test.failures, test.stopped_at) == (10, 1500)


def test_a_growth_tests_counts_under_any_heading():
    assert reading(source(lines("Cumulative miles,Snags", zip(ENDS, COUNTED, strict=True)))).content.failures == 39


@pytest.mark.parametrize("head", ["From,To,Failures", "Hours,Failures"])
def test_counts_that_fall_from_the_start_are_asked_about(head):
    def table(failures):
        return lines(head, [(end - 100, end, n)[-1 - head.count(",") :] for end, n in zip(ENDS, failures, strict=True)])

    test = answered(table(COUNTED), "growth").content
    assert (test.times.tolist(), test.counts.tolist()) == (ENDS, COUNTED)
    assert "growth" not in topics(table([2, 6, 14, 9, 5, 3]))


def test_a_short_growth_test_whose_times_fall_is_not_read_as_lives():
    with pytest.raises(InputError, match=r"On line 4, “Cum. hours” is 33"):
        reading(source("Cum. hours\n5\n40\n33\n175\n389\n712\n"))
