"""Views that ask for missing inputs. A headline rests only on data, or on what the user typed or accepted."""

from collections.abc import Callable, Iterator
from functools import partial

from reliadash import formatting
from reliadash.economics.appraisal import operation_of
from reliadash.economics.questions import assumed_rows, uncosted_rows, why_not_projected
from reliadash.economics.risk.budget import repair_budget
from reliadash.errors import MissingInput
from reliadash.plant.design.build import plant_of, used_rows
from reliadash.plant.design.schema import Row
from reliadash.plant.model import names_of
from reliadash.progress import Progress
from reliadash.study.document import Study
from reliadash.study.edits.plant import with_typical_values
from reliadash.study.plant import design_of, prices_of, solvable_design
from reliadash.views.blocks import Answer, Block, Caution, Chart, Headline, Offer
from reliadash.views.budget import BUDGET_HELP, amount_headline
from reliadash.views.screen import View
from reliadash.views.system.answer import PRODUCTION_HELP, plant_basis
from reliadash.views.system.drawings.charts import subsystem_bars
from reliadash.views.system.earlier import Blocks
from reliadash.views.system.following import with_live_cautions
from reliadash.views.system.terms import terms_for
from reliadash.views.wording import listed, share_kept, short

PRICE_NAMES = {"capacity": "the capacity", "tariff": "the tariff", "hour_down": "the cost of an hour down"}
TYPICAL = "Use typical values"


def is_example(study: Study) -> bool:
    return not study.source.content or study.source.is_example or study.plant.design.kind == "example"


def lacking_prices(study: Study) -> tuple[str, ...]:
    return () if is_example(study) else study.money.prices.lacks(design_of(study).facts)


def typical_price(study: Study, name: str) -> str:
    prices = prices_of(study)
    if name == "capacity":
        return f"{formatting.number(prices.capacity)} kWp"
    return (
        f"{formatting.money(getattr(prices, name), prices.currency)} {'a kWh' if name == 'tariff' else 'an hour down'}"
    )


def open_inputs(study: Study, with_prices: bool) -> dict[str, str]:
    """What is still needed, each with its typical value in words."""
    design, needed = solvable_design(study), {}
    if with_prices:
        needed = {PRICE_NAMES[name]: typical_price(study, name) for name in lacking_prices(study)}
    if is_example(study):
        return needed
    if design.facts.is_clock_in_doubt:
        raise MissingInput(
            "It is not known whether the log’s times are local.",
            "Set “Hours to local time” on Availability, under “From tickets”.",
        )
    rows = assumed_rows(design)
    if rows.left_out and not any(part.impact for part in plant_of(design).subsystems):
        names = listed([row.name or "" for row in rows.left_out])
        raise MissingInput(
            f"It is not known what a fault of {names} stops.",
            "Choose that under “What does a fault stop?” on Availability.",
        )
    if rows.repair_times and not design.accepted:
        times = _examples(rows.repair_times, lambda row: formatting.duration(row.repair))
        needed["the repair times"] = f"repair times ({times})"
    if rows.counts and not design.accepted:
        if design.facts.is_solar:
            needed["the units per site"] = f"units ({_examples(rows.counts, lambda row: formatting.number(row.units))})"
        else:
            needed["what each fault stops"] = "each fault stopping its asset, or its unit’s share"
    if with_prices and not study.money.prices.accepted and uncosted_rows(design, study.money.prices):
        needed["the cost of a repair"] = "typical repair costs"
    return needed


def asking_view(
    label: str,
    blocks: Blocks,
    heading: str = "",
    is_exported: Callable[[Study], bool] = lambda study: True,
    *,
    with_prices: bool = True,
) -> View:
    """A view that asks for what is missing in place of its answer, and is exported only once it has that."""

    def asked_first(study: Study, progress: Progress | None) -> Iterator[Block]:
        answer, *rest = _question(study, with_prices) if open_inputs(study, with_prices) else blocks(study, progress)
        yield with_live_cautions(answer, study) if isinstance(answer, Answer) else answer
        yield from rest

    def has_answer(study: Study) -> bool:
        if not is_exported(study):
            return False
        if needed := open_inputs(study, with_prices):
            raise MissingInput(f"It needs {joined(list(needed))}.")
        return True

    return View(label, asked_first, heading, has_answer)


def joined(phrases: list[str]) -> str:
    return " and ".join(filter(None, (", ".join(phrases[:-1]), phrases[-1])))


def budget_headline(study: Study) -> Headline:
    """For all the sites that the plant stands for, and at the same level as on Trend."""
    design, prices, confidence = design_of(study), study.money.prices, study.trend.confidence
    if why := why_not_projected(design, "year"):
        return Headline("Repair budget", formatting.MISSING, "the log gives no forecast", f"{why} {BUDGET_HELP}")
    budget, asset = repair_budget(design, prices, confidence), terms_for(design.facts.is_solar).asset
    label = "Repair budget" + (f", {formatting.counted(budget.sites, asset)}" if budget.sites > 1 else "")
    return amount_headline(label, (budget.expected[0], budget.lower[0], budget.upper[0]), confidence, prices.currency)


def _examples(rows: tuple[Row, ...], figure: Callable[[Row], str]) -> str:
    return ", ".join(f"{short(row.name or '')} {figure(row)}" for row in rows[:2]) + (", …" if rows[2:] else "")


def _question(study: Study, with_prices: bool) -> Iterator[Block]:
    """The request for the missing inputs, with the figures that do not need them."""
    design, needed = design_of(study), open_inputs(study, with_prices)
    run, terms = operation_of(design, prices_of(study)), terms_for(design.facts.is_solar)
    headlines = [Headline("Failures", f"{formatting.number(run.repairs[:, 0].sum())} a year", "over all subsystems")]
    if not open_inputs(study, with_prices=False):
        headlines.append(Headline(terms.delivered, share_kept(run.losses[:, 0].sum()), "next year", PRODUCTION_HELP))
    if all(row.repair_cost is not None for row in used_rows(design)):
        headlines.append(budget_headline(study))
    untimed = [row.name or "" for row in assumed_rows(design).repair_times if not design.accepted]
    cautions = (
        [Caution(f"The data have no repair times for {listed(untimed)}.", "Enter them in the table below.")]
        if untimed
        else []
    )
    purpose = "price these failures" if with_prices else "model the availability"
    sentence = f"To {purpose}, give {joined(list(needed))}."
    yield Answer(sentence, tuple(headlines), tuple(cautions), plant_basis(design), is_finding=False)
    yield Offer(
        f"Or continue with {joined(list(needed.values()))}.",
        TYPICAL,
        partial(with_typical_values, prices_too=with_prices),
        "They stay labelled as assumed, and widen every range.",
        is_primary=True,
    )
    failures = subsystem_bars(names_of(plant_of(design)), run.repairs[:, 0], "Failures a year", ",.3~r", height=250)
    yield Chart("Failures a year, by subsystem", failures)
