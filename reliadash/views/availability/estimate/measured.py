"""The availability that is estimated from the tickets, and what they lost."""

import math
from collections.abc import Callable, Iterator
from functools import partial

from reliadash import formatting
from reliadash.economics.risk.inputs import Input, widened
from reliadash.errors import MissingInput
from reliadash.fleet.replay.totals import MeasuredLosses
from reliadash.progress import Progress
from reliadash.reading.source import reading
from reliadash.study.document import Study
from reliadash.study.edits.plant import for_the_log, with_typical_values
from reliadash.study.measured import Measurement, filter_sets_period, measurement
from reliadash.study.meter import registers_of
from reliadash.study.plant import with_logs_plant
from reliadash.units import HOURS_PER_YEAR
from reliadash.views.availability.estimate.details import (
    breakdown_tables,
    clock_finding,
    energy_unit,
    measured_cautions,
    measured_chart,
    no_end_note,
    production_note,
    window_text,
)
from reliadash.views.availability.estimate.impacts import IMPACT_RULE, impacts_table, labels_of, own_impact_note
from reliadash.views.basis import file_label
from reliadash.views.blocks import Answer, Block, Chart, Fold, Headline, Note, Offer, notes
from reliadash.views.system.asking import PRICE_NAMES, TYPICAL, joined, typical_price
from reliadash.views.system.terms import terms_for
from reliadash.views.wording import listed, share_kept, short

_ENERGY_HELP = "The share of expected energy that was delivered. By time, every hour counts alike, the night’s too."
_CONTRACT_HELP = "Energy delivered, over what would have been delivered with the excused tickets alone."
_RESTS_ON: dict[str, tuple[Input, ...]] = {
    "lost_kwh": ("capacity", "specific_yield"),
    "lost_revenue": ("capacity", "specific_yield", "tariff", "hour_down"),
}
_METHOD = (
    "The tickets are replayed second by second, with no model of failure. A site delivers the product of its "
    "components’ outputs, and tickets that are open together share the loss in proportion to their own. No conformity "
    "with IEC 63019 is claimed."
)


def measured_blocks(study: Study, _: Progress | None, in_money: bool = False) -> Iterator[Block]:
    measured, currency = measurement(study), study.money.prices.currency
    losses = measured.losses
    if not losses.replay.expected.any():
        yield Answer(
            "No energy was expected in that period, so it has no availability.", basis=file_label(study.source)
        )
        return
    if measured.production.clock_doubt:
        asked = "To measure what was lost, type in the sidebar the hours from the log’s times to local time."
        yield Answer(asked, cautions=(clock_finding(measured.production),), basis=file_label(study.source))
        local = partial(Study.changed, path="plant.design.sunlight.hours_to_local", value=0.0)
        yield from [] if in_money else [Offer("Or, if the log has the sites’ own times:", "They are local", local)]
        return
    sentence, headlines = (_money_answer if in_money else _availability_answer)(study, measured)
    cautions = (*reading(study.source).doubts, *measured_cautions(losses))
    yield Answer(
        sentence,
        headlines,
        cautions,
        f"{file_label(study.source)} · estimated from tickets · {window_text(losses)}{_assumed(study, measured)}",
    )
    offers = [] if in_money else list(_offers(study, measured))  # the view in money folds away under the other
    yield from offers[:1]
    yield Chart(
        "Lost revenue, estimated from tickets" if in_money else "What was lost, estimated from tickets",
        measured_chart(losses, currency, in_money, bool(offers)),
    )
    yield from offers[1:]
    if in_money:
        return
    yield from notes("note", no_end_note(losses, study.plant.design.rules.no_end))
    yield Fold()
    yield from breakdown_tables(losses, currency)
    yield impacts_table(losses.impacts)
    yield from notes(
        "assumption", production_note(measured.production), f"{IMPACT_RULE} {own_impact_note(losses.impacts)}".strip()
    )
    yield Note(_METHOD, "method")


def has_measurement(study: Study) -> bool:
    """For an export, which leaves out a view that can only ask."""
    measured = measurement(study)
    if measured.production.clock_doubt:
        raise MissingInput(clock_finding(measured.production))
    if _withheld(study, measured):
        impacts = measured.losses.impacts
        raise MissingInput(f"It is not known what a fault of {labels_of(impacts.unanswered or impacts.assumed)} stops.")
    return True


def is_asking(study: Study) -> bool:
    """Whether the estimate has no single figure until the user has answered."""
    measured = measurement(study)
    return bool(measured.production.clock_doubt or _withheld(study, measured) or _is_open(study, measured))


def period_text(study: Study, losses: MeasuredLosses) -> str:
    is_short = losses.replay.hours.max() < 0.97 * HOURS_PER_YEAR
    if filter_sets_period(study) or study.plant.measured_over == "all" or is_short:
        return f"over {formatting.duration(float(losses.replay.hours.max()), 3)}"
    return f"in the {study.plant.measured_over}"


def _is_open(study: Study, measured: Measurement) -> bool:
    """Whether the figures rest on something typical that has not been accepted."""
    return bool(measured.losses.impacts.assumed) and not (study.plant.design.accepted or study.source.is_example)


def _figure(study: Study, measured: Measurement, name: str, show: Callable[[float], str]) -> tuple[str, str]:
    """A figure and its range over what is assumed. Until the counts of units are accepted, there is only the range."""
    value = show(getattr(measured.losses, name))
    bounds = sorted(getattr(case, name) for case in measured.count_cases)
    if name in _RESTS_ON and not _is_open(study, measured) and not study.source.is_example:
        assumed = [each for each in _RESTS_ON[name] if each in measured.losses.assumed]
        bounds = widened(getattr(measured.losses, name), bounds, assumed)
    ends = [show(each) for each in bounds]
    if not ends or ends[0] == ends[1]:
        return value, ""
    span = f"{ends[0].removesuffix(' %')} to {ends[1]}"
    return (span, "") if _is_open(study, measured) else (value, span)


def _share(availability: float) -> str:
    return share_kept(1 - availability) if math.isfinite(availability) else formatting.MISSING


def _withheld(study: Study, measured: Measurement) -> str:
    """Why there is no figure at all, if so."""
    impacts = measured.losses.impacts
    if impacts.unanswered and not measured.losses.replay.lost.any():
        return f"To measure what was lost, say what a fault of {labels_of(impacts.unanswered)} stops."
    if _is_open(study, measured) and not measured.count_cases:
        return f"To measure what was lost, confirm what a fault of {labels_of(impacts.assumed)} stops."
    return ""


def _blame(losses: MeasuredLosses) -> str:
    shares = losses.by_component()["share_of_loss"]
    named = shares[[name not in losses.log.catch_alls for name in shares.index]]
    if len(shares) < 2 or not len(named) or not named.iloc[0] > 0:
        return ""
    return f"; {short(named.index[0])} tickets caused {formatting.percent(named.iloc[0])} of the loss"


def _amount(study: Study, measured: Measurement) -> Headline:
    losses, prices = measured.losses, study.money.prices
    label = terms_for(losses.impacts.is_solar).lost_money
    if lacking := _lacking(losses):
        return Headline(label, formatting.MISSING, f"needs {joined([PRICE_NAMES[name] for name in lacking])}")
    value, span = _figure(study, measured, "lost_revenue", partial(formatting.money, currency=prices.currency))
    return Headline(label, value, span, "Each site’s lost output, at its own price.")


def _output(study: Study, measured: Measurement) -> Headline:
    if math.isnan(measured.losses.lost_kwh):
        return Headline("Lost energy", formatting.MISSING, "needs the capacity")
    per_unit, unit = energy_unit(measured.losses)
    value, span = _figure(study, measured, "lost_kwh", lambda kwh: formatting.number(kwh / per_unit))
    if not measured.losses.impacts.is_solar:
        return Headline("Time down", f"{value} h", span, "Over all the assets. Part of an asset counts in part.")
    return Headline("Lost energy", f"{value} {unit}", span)


def _excused_text(study: Study) -> str:
    """Only the statement knows each site's own contract."""
    excused, typed = study.plant.design.rules.excused, study.availability.contracts.sites
    if any(each.excused for each in typed) or any("excused" in each.headings for each in registers_of(study)):
        return "before each site’s own exclusions"
    return f"excusing {listed(list(excused))}" if excused else "nothing is excused"


def _availability_answer(study: Study, measured: Measurement) -> tuple[str, tuple[Headline, ...]]:
    losses = measured.losses
    if withheld := _withheld(study, measured):
        return withheld, ()
    energy, span = _figure(study, measured, "energy_availability", _share)
    contract, _ = _figure(study, measured, "contract_availability", _share)
    label = "Energy availability" if losses.impacts.is_solar else "Availability"
    by_time = (
        ""
        if _is_open(study, measured) or not losses.impacts.is_solar
        else f"{_share(losses.time_availability)} by time"
    )
    said = f"at most {energy.split(' to ')[-1]}" if losses.is_lower_bound else energy
    headlines = (
        Headline(label, energy, "; ".join(filter(None, (span, by_time))), _ENERGY_HELP),
        Headline("Contract availability", contract, _excused_text(study), _CONTRACT_HELP),
        _output(study, measured),
        _amount(study, measured),
    )
    return f"{label} was {said} {period_text(study, losses)}{_blame(losses)}.", headlines


def _money_answer(study: Study, measured: Measurement) -> tuple[str, tuple[Headline, ...]]:
    losses, currency = measured.losses, study.money.prices.currency
    if withheld := _withheld(study, measured):
        return withheld, ()
    amount, (energy, span) = _amount(study, measured), _figure(study, measured, "energy_availability", _share)
    said = f"at least {amount.value.split(' to ')[0]}" if losses.is_lower_bound else amount.value
    sentence = f"Downtime cost {said} {period_text(study, losses)}{_blame(losses)}."
    if lacking := _lacking(losses):
        sentence = f"To put last year’s losses in money, give {joined([PRICE_NAMES[name] for name in lacking])}."
    costs = losses.log.tickets["cost"]
    headlines = (
        amount,
        Headline(
            "Repair bill",
            formatting.money(losses.repair_cost, currency),
            f"on {costs.count():,} of {formatting.counted(len(costs), 'ticket')}",
            "As the log has it, planned work included.",
        ),
        _output(study, measured),
        Headline("Energy availability" if losses.impacts.is_solar else "Availability", energy, span, _ENERGY_HELP),
    )
    return sentence, headlines


def _lacking(losses: MeasuredLosses) -> list[str]:
    price = "tariff" if losses.impacts.is_solar else "hour_down"
    return [name for name, value in (("capacity", losses.lost_kwh), (price, losses.tariffs[0])) if math.isnan(value)]


def _assumed(study: Study, measured: Measurement) -> str:
    losses, names = measured.losses, {"specific_yield": "yield", "hour_down": "cost of an hour down"}
    assumed = [names.get(name, name) for name in losses.assumed]
    assumed += [
        f"{names.get(name, name)} of {formatting.counted(int(is_blank.sum()), 'site')}"
        for name, is_blank in losses.from_peers.items()
    ]
    assumed += ["units per site"] if measured.count_cases else []
    assumed += ["latitude"] if measured.production.origin == "assumed latitude" else []
    return f" · assumed: {', '.join(assumed)}" if assumed else ""


def _offers(study: Study, measured: Measurement) -> Iterator[Offer]:
    losses, impacts = measured.losses, measured.losses.impacts
    typical = [typical_price(with_logs_plant(study), name) for name in _lacking(losses)]
    if _is_open(study, measured):
        typical.append(
            f"typical units per site for {labels_of(impacts.assumed)}"
            if impacts.is_solar
            else "each fault stopping its asset"
        )
    if typical:
        explained = "They stay labelled as assumed. Or give your own in the sidebar, and under “From tickets”."
        yield Offer(
            f"Go on with {joined(typical)}.",
            TYPICAL,
            partial(for_the_log, edit=partial(with_typical_values, prices_too=True)),
            explained,
            is_primary=True,
        )
    if losses.replay.is_unreplayed.any():
        still_down = partial(Study.changed, path="plant.design.rules.no_end", value="status")
        lower = _share(measurement(still_down(study)).losses.energy_availability)
        yield Offer(
            f"If the equipment of the open tickets is still down, availability was {lower}.", "It is down", still_down
        )
    if impacts.unanswered:
        yield Offer(f"What does a fault of {labels_of(impacts.unanswered)} stop?", "Answer", _asked)
    causes = losses.by_cause()
    outside = tuple(name for name in causes.index[causes["share_of_loss"] > 0] if name in losses.log.external_causes)
    if outside and not study.plant.design.rules.excused:
        excuse = partial(Study.changed, path="plant.design.rules.excused", value=outside)
        yield Offer(
            f"Contracts often excuse {listed(list(outside))}.", "Excuse them", excuse, "Choose others in the sidebar."
        )


def _asked(study: Study) -> Study:
    return study.with_open_view("availability", "impacts")
