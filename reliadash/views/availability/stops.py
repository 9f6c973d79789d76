"""What the meter shows: each inverter's events, and how they compare with the tickets."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from reliadash import formatting
from reliadash.economics.statement.ledger import METER
from reliadash.errors import MissingInput
from reliadash.fleet.spans import Span
from reliadash.formatting import counted, percent
from reliadash.meter.production import MeterProduction, with_availability
from reliadash.progress import Progress
from reliadash.study.document import Study
from reliadash.study.meter import production_of
from reliadash.study.statement import account_of, evidence_in
from reliadash.views import theme
from reliadash.views.availability import account as words
from reliadash.views.availability import charts, findings
from reliadash.views.availability.findings import energy, site_label
from reliadash.views.availability.inverter_charts import KIND_LABELS, event_detail, event_map
from reliadash.views.blocks import Answer, Block, Caution, Chart, Fold, Headline, Note, Row, Table
from reliadash.views.columns import DURATION, Column
from reliadash.views.glossary import GLOSSARY
from reliadash.views.wording import short

_KWH, _AVAILABILITY = Column("count", "kWh"), Column("share", digits=3)
_MOST_BARS, _MOST_ROWS = 8, 10
_METHOD = (
    "A unit is stopped when it makes next to nothing while a few percent of full power is expected, or is silent while "
    "its counter stands still. It is reduced when it makes well under its usual output for about a day or more. A "
    "gap is a lost link if the counter rises across it, and is otherwise unknown."
)


def shown_site(study: Study, production: MeterProduction) -> str:
    if study.availability.site in production.by_name:
        return str(study.availability.site)
    return str(production.by_unit().groupby(level="asset")["lost_kwh"].sum().idxmax())


def inverter_blocks(study: Study, progress: Progress | None) -> Iterator[Block]:
    production_of(study, progress)
    evidence = evidence_in(study)
    if not (evidence.production and evidence.matches):
        raise MissingInput("None of these sites has meter data.")
    name = shown_site(study, evidence.production)
    site, units = evidence.production.by_name[name], evidence.production.by_unit().loc[name]
    own, events = MeterProduction((site,)), evidence.matches.matched_events.query("asset == @name")
    total, stops = with_availability(units.sum().to_frame().T).iloc[0], events[events["kind"] == "stopped"]
    first, past = own.windows[name]
    when, place = Span(pd.Timestamp(first), pd.Timestamp(past)).phrase, short(site_label(name))
    sentence = f"{place} had no stop {when}."
    if total["lost_kwh"] > 0:
        worst = f"; {short(units['lost_kwh'].idxmax())} lost the most" if len(units) > 1 else ""
        sentence = f"{place} lost {energy(total['lost_kwh'])} in stops {when}{worst}."
    count = f"{counted(stops['incident'].nunique(), 'stop')}"
    headlines = (
        Headline(
            "Energy availability", words.share(total["energy_availability"]), "from the meter", GLOSSARY["Availability"]
        ),
        Headline("Lost in stops", energy(total["lost_kwh"]), count, "Inverters that stop together count as one stop."),
        Headline("Reduced output", energy(total["reduced_kwh"]), "apart from availability"),
        Headline("Unknown", percent(total["unknown_share"]), "of the expected energy", GLOSSARY["Unknown energy"]),
    )
    cautions = (
        *words.meter_cautions(study, own, events),
        *map(
            Caution,
            filter(
                None, [findings.rough_finding(events["lost_kwh"], events["basis"]), findings.unknown_finding(total)]
            ),
        ),
    )
    basis = f"{words.files_text(study)} · {counted(len(units), 'unit')}, every {findings.step_text(site.step_s)}"
    yield Answer(sentence, headlines, cautions, basis)
    drawn = event_map(site, theme.TALL_IN_ROW)

    def detail(_: int, point: int) -> Chart | None:
        at = drawn.event.flat[point]
        return event_detail(site, site.events.iloc[at]) if at >= 0 else None

    which = (
        f", at the {len(drawn.units)} of {len(units):,} units that missed the most"
        if len(drawn.units) < len(units)
        else ""
    )
    yield Row((Chart(f"Every stop and gap{which}", drawn.figure, detail),))
    yield Note("Click an event for its actual and expected power.", "hint")
    yield Fold()
    yield _event_table(events)
    yield _unit_table(with_availability(units))
    yield Note(f"{_METHOD} {findings.rests_on(own)}", "method")


def unticketed_blocks(study: Study, progress: Progress | None) -> Iterator[Block]:
    account = account_of(study, progress)
    statement, matches = account.statement, account.evidence.matches
    incidents, sites = statement.incidents, statement.sites[statement.sites["source"] != "tickets"]
    if matches is None or not len(sites):
        raise MissingInput("There is no meter data in this period.", "Choose another period.")
    metered = incidents[incidents["source"] == METER]
    stops = metered[metered["is_logged"]]
    if len(metered) and not len(stops):
        if unmatched := findings.matching_caution(matches):
            raise MissingInput(unmatched, words.NAME_SITE)
        unlogged = findings.unlogged_finding(matches, words.lost_rows(statement))
        raise MissingInput(unlogged or "The log has no ticket with a date.", words.ADD_EXPORT)
    when = words.when(account) if len(stops) == len(metered) else "that the log covers"
    missing, idle = stops[stops["tickets"] == ""], matches.tickets_without_loss
    idle = idle[
        (idle["start"] >= sites["first"].reindex(idle["site"]).to_numpy())
        & (idle["start"] < sites["past"].reindex(idle["site"]).to_numpy())
    ]
    events = matches.matched_events
    timed = (
        events[events["incident"].isin(stops["incident"])]
        .groupby("incident")[["hours_to_notice", "hours_to_repair"]]
        .min()
        .dropna()
    )
    sentence = f"The meter shows no stop {words.when(account)}."
    if len(missing):
        part = percent(missing["kwh"].sum() / stops["kwh"].sum())
        how_many = f"{len(missing):,} of {counted(len(stops), 'stop')}"
        sentence = f"{how_many} {when} had no ticket, with {part} of the metered loss."
    elif len(stops):
        sentence = f"Every stop that the meter shows {when} has a ticket."
    median = f"median of {counted(len(timed), 'stop')}"
    headlines = (
        Headline("Lost with no ticket", energy(missing["kwh"].sum()), counted(len(missing), "stop")),
        Headline("Tickets with no loss", f"{len(idle):,}", "output was normal"),
        Headline(
            "Time to notice",
            formatting.duration(timed["hours_to_notice"].median()),
            median,
            "From the stop to its ticket.",
        ),
        Headline(
            "Time to repair",
            formatting.duration(timed["hours_to_repair"].median()),
            median,
            "From the ticket until output is back.",
        ),
    )
    yield Answer(
        sentence,
        headlines,
        words.cautions_of(study, account),
        f"{words.files_text(study)} · {counted(len(sites), 'metered site')}",
    )
    columns = {
        "Ticket": idle["ticket"],
        "Site": idle["site"].map(site_label),
        "Unit": idle["unit"].mask(idle["unit"] == "", idle["component"]),
        "Start": idle["start"],
    }
    table = Table("Tickets with no loss", pd.DataFrame(columns))
    bars = (
        [charts.loss_bars("The largest stops with no ticket", account, missing.head(_MOST_BARS), False)]
        if len(missing)
        else []
    )
    shown: list[Chart | Table] = [*bars, *([table] if 0 < len(idle) <= _MOST_ROWS else [])]
    if shown:
        yield Row(tuple(shown))
    yield Fold()
    if len(idle) > _MOST_ROWS:
        yield table
    if len(missing):
        listed = {
            "Site": missing["asset"].map(site_label),
            "Unit": words.unit_labels(missing),
            "Start": missing["start"],
            "End": missing["end"],
            "Lost": missing["kwh"],
        }
        yield Table("Stops with no ticket", pd.DataFrame(listed), {"Lost": _KWH})
    yield Note("A ticket belongs to an event of its unit or site that it overlaps, or follows within a day.", "method")


def _event_table(events: pd.DataFrame) -> Table:
    columns = {
        "Unit": events["unit"],
        "Kind": events["kind"].map(KIND_LABELS),
        "Start": events["start"],
        "End": events["end"],
        "Lost": events["lost_kwh"],
        "Unknown": events["unknown_kwh"].replace(0, np.nan),
        "Expected from": events["basis"].replace({"rough": "nearby days (rough)"}),
        "Tickets": events["tickets"].map(", ".join).replace("", None),
        "Time to notice": events["hours_to_notice"],
        "Time to repair": events["hours_to_repair"],
        "Note": events["note"].replace("", None),
    }
    frame = pd.DataFrame(columns).sort_values("Lost", ascending=False, kind="stable")
    kinds = {"Lost": _KWH, "Unknown": _KWH, "Time to notice": DURATION, "Time to repair": DURATION}
    return Table("Events", frame.dropna(axis=1, how="all") if len(frame) else frame, kinds)


def _unit_table(units: pd.DataFrame) -> Table:
    labels = {"energy_availability": "Energy availability", "delivered_kwh": "Delivered", "lost_kwh": "Lost in stops"}
    labels |= {"reduced_kwh": "Reduced output", "unknown_kwh": "Unknown"}
    frame = (
        units[list(labels)].rename(columns=labels).rename_axis("Unit").sort_values("Energy availability").reset_index()
    )
    return Table(
        "By unit, lowest first", frame, dict.fromkeys(labels.values(), _KWH) | {"Energy availability": _AVAILABILITY}
    )
