"""A reliability engineer's review: from coded work orders to bad actors, lives, an age for replacement,
and the availability of two parallel trains.
"""

import re

import pytest

from reliadash.study.archive import save
from reliadash.views.wording import share_kept
from tests.browser.test_fleet import click_at, opened_tickets
from tests.fleet.test_lives import RULES
from tests.views.test_bad_actors import coded
from tests.views.test_groups import AVAILABILITY, ENDS, TRAINS, up

GROUP = 7  # columns to the right of the name


def test_from_bad_actors_to_the_plants_lives(visit):
    user = visit().upload(("orders.reliadash", save(coded(RULES[RULES["to"] != "minor"]))))
    user.go("fleet").click("Bad actors").sees("Track accounts for 67 % of the cost.")
    bars, cells, _ = user.main.locator(".js-plotly-plot").all()
    click_at(user, bars.locator(".trace.bars .point path").first, 0.5, 0.5)
    assert opened_tickets(user) == "Tickets of Track: 447 tickets"  # as in the case's truth.json
    click_at(user, cells.locator(".nsewdrag"), 0.05, 0.5)
    assert opened_tickets(user).startswith("Tickets of Pump, EX-")

    user.go("fit").click("Weibull table").sees("look like many small jobs")
    user.click("Count them as minor").click("Assume 3 times").sees("Track and Pump wear out. Replacing Track at")
    user.click("Use in the plant").page.wait_for_url("**/system")
    user.settle().click("Use typical values")
    one = unavailability(user)
    user.select("Add a parallel train", "The whole plant").sees("Trains: 1 of 2 needed")
    assert unavailability(user) == pytest.approx(one**2, rel=0.06)  # both are shown to two figures


def unavailability(user):
    return 1 - float(re.search(r"(?:available|deliver) ([\d.]+)", user.answer())[1]) / 100


def test_the_pumping_lines_diagram_follows_its_table(visit):
    user = visit("system").select("Open an example", "Pumping line, two trains").click("Plant forecast")
    user.sees(f"available {share_kept(1 - AVAILABILITY)}").sees("Pumping: 1 of 2 needed").sees("Weakest")
    feeder = up((0.2, 0.5))
    user.type_in_cell("Pumping", 0, GROUP).sees("Pumping: 1 of 3 needed")
    user.sees(f"available {share_kept(1 - ENDS / feeder * (1 - (1 - feeder) * (1 - TRAINS[0]) * (1 - TRAINS[1])))}")
