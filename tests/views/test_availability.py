"""An asset manager's month, from raw files. Expected figures follow from the planted truth."""

import io
import json
import shutil
import subprocess

import openpyxl
import pandas as pd
import pytest
from pptx import Presentation

import reliadash as rd
from data.synthetic_inverters import SyntheticSite
from reliadash.cli import main
from reliadash.economics.statement.terms import SiteTerms
from reliadash.errors import MissingInput
from reliadash.export.slides.deck import pack_bytes
from reliadash.export.statement import statement_workbook
from reliadash.reading.source import DataFile, log_of, reading
from reliadash.study import archive
from reliadash.study.document import Study
from reliadash.study.edits import contracts, meter
from reliadash.study.edits.reading import checked, corrected
from reliadash.study.edits.uploads import with_uploads
from reliadash.study.examples import LEAD
from reliadash.study.settings.availability import MeterFile
from reliadash.study.statement import account_of
from reliadash.views.availability.guarantee import losses_table
from reliadash.views.availability.pack import monthly_pack
from reliadash.views.availability.screen import AVAILABILITY
from reliadash.views.blocks import Chart
from reliadash.views.report import report_of
from tests.screens import assert_sound, open_screen, words
from tests.views.shown import Shown, close_to

NORTH, SOUTH = (
    SyntheticSite(seed, [100] * 4, days=61, minutes=30, name=name) for seed, name in enumerate(("North", "=South*"))
)
TICKETED = NORTH.derate(0, "2024-05-06 10:00", "2024-05-10 12:00")
STORM = NORTH.derate(range(4), "2024-05-20 09:00", "2024-05-21 15:00")
UNSEEN = SOUTH.derate(2, "2024-05-12 11:00", "2024-05-25 13:00")
DELIVERED = [site.actual[:, site.during("2024-05-01", "2024-06-01")].sum() / 2 for site in (NORTH, SOUTH)]
FILES = {
    "meter.csv": pd.concat([NORTH.long(), SOUTH.long()]).to_csv(index=False).encode(),
    "tickets.csv": b"Work order,Site,Component,Unit,Start,End,Cause\n"
    b"WO-1,North,Inverter,Inverter 1,2024-05-07 09:00,2024-05-14 09:00,IGBT\n"
    b"WO-2,=South*,Inverter,INV-01,2024-05-02 09:00,2024-05-04 09:00,Fan\n"
    b"WO-3,=South*,Inverter,INV-02,2024-04-02 09:00,2024-04-04 09:00,Fan\n",
    "contracts.csv": b"Site,Guarantee,LD rate (USD/MWh),Cap,Excused\nNorth,99%,80,,Storm\n=South*,98%,100,150,Storm\n",
}


def file(name):
    return MeterFile(name=name, content=FILES[name])


def owed(counted, delivered, guarantee, rate):
    return max(0, guarantee - delivered / (delivered + counted)) * (delivered + counted) * rate


@pytest.fixture(scope="module")
def alone():
    return meter.with_meter_files(Study(), [file("meter.csv")])


@pytest.fixture(scope="module")
def study(alone):
    with_log = meter.with_tickets(alone, checked("tickets.csv", FILES["tickets.csv"]))
    assert meter.is_meter_register(with_log, file("contracts.csv"))
    return meter.with_meter_register(with_log, file("contracts.csv"))


def with_the_storm_excused(study):
    statement = account_of(study).statement
    frame = losses_table(statement).frame
    frame.loc[frame["Unit"] == "4 inverters", "Cause"] = "Storm"
    return contracts.with_attributions(study, statement.incidents, frame)


def test_each_upload_goes_to_its_place(alone):
    assert [meter.is_meter_data(alone, content) for content in FILES.values()] == [True, False, False]
    assert not meter.is_meter_register(alone, file("tickets.csv"))
    year = SyntheticSite(0, [100], "2023-01-01", 365, 60).wide().iloc[:, :2].to_csv(index=False).encode()
    assert meter.is_meter_data(Study(), year)
    assert not meter.is_meter_data(Study(source=checked("tickets.csv", FILES["tickets.csv"])), year)


def test_with_no_tickets_the_stops_are_the_log_and_follow_a_correction(alone):
    assert log_of(alone.source).tickets["component"].tolist() == ["Inverter", "Inverter", "Site"]
    later = meter.with_meter_recipe(alone, 0, lambda recipe: recipe.updated(hours_to_local=2))
    assert str(log_of(later.source).tickets["start"][0]) == "2024-05-06 12:00:00"
    assert meter.without_meter_file(alone, alone.meter.files[0]).source == Study().source


def test_the_month_against_the_guarantee(study):
    shown = Shown(AVAILABILITY, "overview", study)
    assert shown.sentence.endswith("in May 2024; 2 of 2 sites missed the guarantee.")
    assert shown["Lost in stops"] == close_to(TICKETED + STORM + UNSEEN, rel=0.02)
    assert shown["Damages"][:1] == close_to(owed(TICKETED + STORM, DELIVERED[0], 0.99, 0.08) + 150, rel=0.02)


def test_one_loss_is_excused_by_itself(study):
    shown = Shown(AVAILABILITY, "statement", with_the_storm_excused(study))
    assert shown["Damages"][:1] == close_to(owed(TICKETED, DELIVERED[0], 0.99, 0.08) + 150, rel=0.02)


def test_a_tick_excuses_one_loss_and_can_be_taken_back(study):
    def ticked(study, is_excused):
        statement = account_of(study).statement
        frame = losses_table(statement).frame
        frame.loc[frame["Unit"] == "4 inverters", "Excused"] = is_excused
        return contracts.with_attributions(study, statement.incidents, frame)

    excused = ticked(study, True)
    assert account_of(excused).statement.total["excused_kwh"] == pytest.approx(STORM, rel=0.02)
    assert contracts.with_rulings(excused, contracts.rulings_frame(excused)) == excused
    assert ticked(excused, False) == study
    assert account_of(ticked(with_the_storm_excused(study), False)).statement.total["excused_kwh"] == 0


def test_a_party_is_given_to_every_loss_of_a_cause_and_can_be_cleared(study):
    def typed(study, party):
        before = contracts.parties_frame(study, account_of(study).statement.incidents)
        return contracts.with_parties(study, before, before.assign(Party=[party]))

    changed = typed(typed(study, "Owner"), "Maker")
    assert account_of(changed).statement.incidents.groupby("party")["kwh"].sum().to_dict() == pytest.approx(
        {"Maker": TICKETED, "": STORM + UNSEEN}, rel=0.02
    )
    assert typed(changed, None) == study


def with_daily_tickets(alone, first, last):
    days = pd.date_range(first, last)
    rows = {"Site": "North", "Component": "Tracker", "Start": days, "End": days + pd.Timedelta(hours=1)}
    return meter.with_tickets(alone, checked("tickets.csv", pd.DataFrame(rows).to_csv(index=False).encode()))


@pytest.mark.parametrize(("first", "last"), [("2024-01-01", "2024-04-10"), ("2024-07-01", "2024-09-01")])
def test_stops_outside_the_log_are_not_said_to_have_had_no_ticket(alone, first, last):
    study = with_daily_tickets(alone, first, last)
    with pytest.raises(MissingInput, match="cannot give the ticket or the cause of 3 stops"):
        Shown(AVAILABILITY, "unticketed", study)
    answer = Shown(AVAILABILITY, "overview", study).blocks[0]
    assert any(each.could_overturn for each in answer.cautions if "The log runs from" in str(each))


def test_only_the_stops_within_the_log_are_judged(alone):
    shown = Shown(AVAILABILITY, "unticketed", with_daily_tickets(alone, "2024-01-01", "2024-05-08"))
    assert shown.sentence.startswith("1 of 1 stop that the log covers had no ticket")
    assert shown["Lost with no ticket"] == close_to(TICKETED, 1, rel=0.02)


def test_damages_that_rest_on_a_rough_loss_are_withheld_until_it_is_accepted():
    site = SyntheticSite(3, [100] * 4, days=30, minutes=60)
    site.derate(range(4), "2024-04-10 09:00", "2024-04-12 15:00")
    no_sensor = MeterFile(name="meter.csv", content=site.wide().iloc[:, :5].to_csv(index=False).encode())
    terms = SiteTerms(guarantee=0.99, rate=0.1)
    study = meter.with_meter_files(Study(), [no_sensor]).changed("availability.contracts.every", terms)
    answer = Shown(AVAILABILITY, "statement", study).blocks[0]
    assert answer.sentence.startswith("Damages are withheld for lack of the irradiance")
    fix = next(each.fix for each in answer.cautions if "rough" in str(each))
    statement = account_of(fix.edit(study)).statement
    total = statement.total
    assert statement.damages == pytest.approx(owed(total["lost_kwh"], total["delivered_kwh"], 0.99, 0.1))
    assert statement.damages > 0


def test_what_is_known_of_the_damages_is_stated_while_the_rest_is_withheld(study):
    listed = MeterFile(name="contracts.csv", content=FILES["contracts.csv"].replace(b",80,", b",,"))
    shown = Shown(AVAILABILITY, "statement", meter.with_meter_register(study, listed))
    assert shown.sentence == "Damages come to at least $150, and are withheld at 1 site for lack of a rate."


def one_file_for_each_site(*names):
    sites = zip(names, (NORTH, SOUTH), strict=True)
    files = [DataFile(name=name, content=site.wide().to_csv(index=False).encode()) for name, site in sites]
    tickets = FILES["tickets.csv"].replace(b"North", b"Alder Creek").replace(b"=South*", b"Dunmore")
    terms = b"Site,kWp,No. of inverters,Guarantee,LD rate (USD/MWh)\nAlder Creek,480,4,99,80\nDunmore,480,3,98,100\n"
    files += [DataFile(name="tickets.csv", content=tickets), DataFile(name="sites.csv", content=terms)]
    return with_uploads(Study(), files).study


BOTH_OWE = owed(TICKETED + STORM, DELIVERED[0], 0.99, 0.08) + owed(UNSEEN, DELIVERED[1], 0.98, 0.1)


@pytest.mark.parametrize("name", ["Alder_Creek_2024-04-01_2024-05-31.csv", "alder-creek May 2024.csv"])
def test_a_site_is_found_by_its_files_name(name):
    study = one_file_for_each_site(name, "Dunmore.csv")
    assert study.source.register_file.name == "sites.csv"
    assert account_of(study).statement.damages == pytest.approx(BOTH_OWE, rel=0.03)
    assert Shown(AVAILABILITY, "unticketed", study).sentence.startswith("2 of 3 stops")


def test_a_site_that_no_other_file_knows_is_said_to_be_so_and_is_renamed_alone():
    study = one_file_for_each_site("AC1.csv", "Dunmore.csv")
    answer = Shown(AVAILABILITY, "overview", study.changed("availability.period", "metered")).answer
    assert "“AC1”, since the log has no such asset" in str(next(c for c in answer.cautions if c.could_overturn))
    assert Shown(AVAILABILITY, "unticketed", study).sentence.startswith("1 of 1 stop that the log covers")
    renamed = meter.with_meter_recipe(study, 0, lambda recipe: recipe.updated(site="Alder Creek", hours_to_local=1))
    assert [(r.site, r.hours_to_local) for file in renamed.meter.files for r in file.recipes] == [
        ("Alder Creek", 1),
        ("Dunmore", 1),
    ]
    assert account_of(renamed).statement.damages == pytest.approx(BOTH_OWE, rel=0.03)


def uploaded(*contents):
    return with_uploads(Study(), [DataFile(name=f"{at}.csv", content=each) for at, each in enumerate(contents)]).study


def test_names_that_are_spelt_differently_are_joined_by_one_answer_and_one_fix():
    files = (FILES[name].replace(b"North", b"Los Alamos II") for name in ("tickets.csv", "meter.csv"))
    sites = b"Site,kWp,Guarantee,LD rate (USD/MWh)\nLOS ALAMOS 2,480,99,80\nLos Alamos 3,480,,\n"
    study = uploaded(*(each.replace(b"=South*", b"De-Peel") for each in files), sites + b"De Peel,480,98,100\n")
    doubt = next(each for each in reading(study.source).questions if each.question == "Are they the same?")
    study = study.changed("source", corrected(study.source, **doubt.answers[0].changes))
    assert sorted(log_of(study.source).assets.index) == ["De Peel", "LOS ALAMOS 2", "Los Alamos 3"]
    cautions = Shown(AVAILABILITY, "overview", study).answer.cautions
    study = next(each.fix for each in cautions if "may be “LOS ALAMOS 2”" in str(each)).edit(study)
    assert account_of(study).statement.damages == pytest.approx(BOTH_OWE, rel=0.03)
    assert_sound(open_screen("data", study.with_open_view("data", "meter")))


def test_a_ticket_that_is_still_open_explains_a_stop_that_was_under_way():
    site = SyntheticSite(1, [100] * 4, days=20, minutes=60, name="North")
    site.derate(2, "2024-04-01 00:00", "2024-04-09 12:00")
    starts = ["2024-02-02 09:00", "2024-03-27 09:00", "2023-03-01 09:00"]
    tickets = {"Ticket": ["WO-1", "WO-2", "WO-3"], "Site": "North", "Component": "Inverter", "Unit": "INV-03"}
    tickets = pd.DataFrame(tickets | {"Start": starts, "End": ["2024-02-03 09:00", None, None]})
    assert rd.read_production(site.long(), log=tickets).events["tickets"].tolist() == [["WO-2"]]


def test_an_open_ticket_of_a_site_with_no_meter_loses_until_the_month_ends():
    """One of two inverters is down for the last three days of May, whose clear days differ by under 5 %."""
    tickets = FILES["tickets.csv"] + b"WO-4,West,Inverter,INV-01,2024-05-29 00:00,,Fan\n"
    study = uploaded(tickets, FILES["meter.csv"], b"Site,kWp,Inverters\nNorth,480,4\n=South*,480,4\nWest,480,2\n")
    west = account_of(study.changed("plant.design.rules.no_end", "open")).statement.sites.loc["West"]
    assert west["past"] == pd.Timestamp("2024-06-01")
    assert 1 - west["contract_availability"] == pytest.approx(1.5 / 31, rel=0.05)


def test_a_dawn_trip_that_a_lone_meter_cannot_judge_is_not_called_normal_output(field):
    """The counter of R23 stands still during ticket 108, with no irradiance. Ticket 3 is a lost link."""
    found = rd.read_production(field / "meter" / "pv_work_orders_meter.csv", log=field / "logs" / "pv_work_orders.csv")
    assert found.tickets_without_loss == ["3"]


def test_typed_terms_stand_before_the_registers(study):
    before = contracts.terms_frame(study)
    typed = contracts.with_terms(study, before, before.assign(Cap=[1e6, None]))
    damages = account_of(typed).statement.sites["damages"]["=South*"]
    assert damages == pytest.approx(owed(UNSEEN, DELIVERED[1], 0.98, 0.1), rel=0.02)


def test_stops_with_no_ticket_and_tickets_with_no_loss(study):
    shown = Shown(AVAILABILITY, "unticketed", study)
    assert shown["Lost with no ticket"] == close_to(STORM + UNSEEN, 2, rel=0.02)
    assert shown.table("Tickets with no loss")["Ticket"].tolist() == ["WO-2"]
    assert (shown["Time to notice"][0], shown["Time to repair"][0]) == (23, 75)


def test_a_click_on_the_map_opens_that_event(study):
    chart = next(block for block in Shown(AVAILABILITY, "inverters", study).blocks if isinstance(block, Chart))
    cells = [cell for row in chart.figure.data[0].text for cell in row]
    assert len(cells) <= 4000
    assert chart.tickets(0, cells.index("No event")) is None
    detail = chart.tickets(0, cells.index("Stopped"))
    expected, actual = (trace.y.sum() / 2 for trace in detail.figure.data)
    assert expected - actual == pytest.approx(UNSEEN, rel=0.03)


def test_a_saved_study_keeps_its_meter_data_and_its_rulings(study):
    ruled = with_the_storm_excused(study)
    opened = archive.load(archive.save(ruled))
    assert (opened.meter, opened.availability) == (ruled.meter, ruled.availability)
    assert opened.meter.files[0].recipes[0].roles["AC power (kW)"] == "power"


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_the_workbooks_formulas_give_our_figures_and_follow_an_edit(study, tmp_path):
    def recalculated(statement, edit=lambda events: None):
        book = openpyxl.load_workbook(io.BytesIO(statement_workbook(statement, "May", "$")))  # it drops stored values
        edit(book["Events"])
        book.save(tmp_path / "in.xlsx")
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        words = ["soffice", profile, "--headless", "--convert-to", "csv", "--outdir", tmp_path, tmp_path / "in.xlsx"]
        subprocess.run(words, check=True, capture_output=True, timeout=200)
        return pd.read_csv(tmp_path / "in.csv", header=1, thousands=",")["Damages ($)"].tolist()

    def excuse_the_storm(events):
        for row in events.iter_rows(min_row=3):
            row[12].value = "yes" if row[4].value.day == 20 else "no"

    for statement, edit in (
        (account_of(LEAD.study()).statement, ()),
        (account_of(study).statement, [excuse_the_storm]),
    ):
        ours = account_of(with_the_storm_excused(study)).statement if edit else statement
        assert recalculated(statement, *edit) == pytest.approx([*ours.sites["damages"], ours.damages], abs=0.006)


def test_the_pack_has_four_slides_and_the_report_has_the_statement(study, alone):
    for each in (study, alone):
        slides = Presentation(io.BytesIO(pack_bytes(monthly_pack(each)))).slides
        assert [any(shape.has_chart or shape.has_table for shape in slide.shapes) for slide in slides] == [True] * 4
    titles = [section.title for section in report_of(study.changed("report.topics", ("availability",))).sections]
    assert {"Guarantee statement", "Stops with no ticket"} <= set(titles)


@pytest.mark.parametrize("view", ["overview", "inverters", "unticketed", "responsibility", "statement", "tickets"])
def test_the_page_draws(study, view):
    assert_sound(open_screen("availability", study.with_open_view("availability", view)))


@pytest.mark.parametrize(
    "screen", ["data", "availability", "fleet", "trend", "fit", "system", "profit", "decisions", "report"]
)
@pytest.mark.parametrize("has_stops", [True, False])
def test_every_screen_answers_from_meter_data_alone(alone, screen, has_stops):
    healthy = MeterFile(name="healthy.csv", content=SyntheticSite(0, [100] * 3).wide().to_csv(index=False).encode())
    app = open_screen(screen, alone if has_stops else meter.with_meter_files(Study(), [healthy]))
    assert_sound(app)
    assert "Example" not in words(app)


def test_the_command_line_gives_the_same_damages(study, tmp_path, capsys):
    for name, content in FILES.items():
        (tmp_path / name).write_bytes(content)
    flags = [
        "--meter",
        str(tmp_path / "meter.csv"),
        "--guarantee",
        "0.99",
        "--tariff",
        "0.1",
        "--cap",
        "5000",
        "--json",
    ]
    assert main(["availability", str(tmp_path / "tickets.csv"), *flags, "--excuse", "IGBT"]) == 0
    damages = {each["name"]: each["damages"] for each in json.loads(capsys.readouterr().out)["assets"]}
    truth = {
        site.name: owed(lost, site.actual.sum() / 2, 0.99, 0.1) for site, lost in ((NORTH, STORM), (SOUTH, UNSEEN))
    }
    assert damages == pytest.approx(truth, rel=0.04)


def test_meter_data_never_becomes_a_log_and_has_a_recipe_of_its_own(tmp_path):
    rows = SOUTH.long().query("Inverter == 'INV-03'")[["Site", "Timestamp", "Total yield (kWh)"]]
    rows.to_csv(path := tmp_path / "counter.csv", index=False)
    with pytest.raises(rd.InputError, match="is meter data"):
        rd.read_log(path)
    recipe = tmp_path / "recipe.json"
    assert main(["recipe", str(path), "--output", str(recipe)]) == 0
    recipe.write_text(recipe.read_text().replace('"unit": "kWh"', '"unit": "Wh"'))
    assert rd.read_production(path, recipe=recipe).lost_kwh == pytest.approx(
        rd.read_production(path).lost_kwh / 1000, rel=1e-3
    )
