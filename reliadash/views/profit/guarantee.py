"""Will the plant meet its guarantee, and what would a miss cost?"""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from reliadash import formatting
from reliadash.economics.appraisal import appraisal
from reliadash.economics.questions import assumed_rows, why_not_projected
from reliadash.economics.risk.guarantee import contract_year, excused_share, guarantee_risk, later_years, missed
from reliadash.economics.risk.outcomes import EXCEEDANCE_LEVELS
from reliadash.progress import Progress
from reliadash.study.document import Study
from reliadash.study.measured import can_be_measured, measurement
from reliadash.study.plant import design_of
from reliadash.units import HOURS_PER_YEAR
from reliadash.views.availability.estimate.measured import period_text
from reliadash.views.blocks import Answer, Block, Caution, Chart, Fix, Fold, Headline, Note, Table
from reliadash.views.columns import SHARE
from reliadash.views.profit import charts
from reliadash.views.profit.amounts import amounts_in
from reliadash.views.profit.cash import money_basis
from reliadash.views.profit.uncertainty import CONVENTION
from reliadash.views.system.answer import plant_basis, plant_cautions
from reliadash.views.system.asking import PRICE_NAMES, joined, lacking_prices
from reliadash.views.system.simulation import rarity_cautions
from reliadash.views.system.terms import terms_for
from reliadash.views.wording import listed, share_kept

_RESOLUTION = 0.005


def promised_text(guarantee: float) -> str:
    return f"{formatting.number(100 * guarantee, 6)} %"


def chance_text(chance: float) -> str:
    """To the whole point, which is all that a simulation of a few thousand years can tell."""
    return "under 1 %" if chance < _RESOLUTION else "over 99 %" if chance > 1 - _RESOLUTION else f"{100 * chance:.0f} %"


def guarantee_blocks(study: Study, progress: Progress | None) -> Iterator[Block]:
    design, prices, sampling, promised = (
        design_of(study),
        study.money.prices,
        study.plant.sampling,
        study.money.guarantee,
    )
    year, risk = (
        contract_year(design, prices, sampling),
        guarantee_risk(design, prices, sampling, promised, study.money.penalty),
    )
    later = later_years(design, prices, sampling, progress=progress)
    terms, lacking = terms_for(design.facts.is_solar), lacking_prices(study)
    when = "next year" if design.is_operating else "in its first year"
    who = (
        f"a typical {terms.asset}" if design.facts.sites > 1 else f"the {'plant' if design.facts.is_solar else 'asset'}"
    )
    chance = ("at least " if assumed_rows(design).left_out and risk.chance >= _RESOLUTION else "") + chance_text(
        risk.chance
    )
    sentence = f"The chance that {who} misses a guarantee of {promised_text(promised)} {when} is {chance}"
    if design.facts.sites > 1:
        expected = f": about {design.facts.sites * risk.chance:,.0f} of the {design.facts.sites:,}"
        sentence += _measured_misses(study, promised) or expected
    if (left_out := assumed_rows(design).left_out) and risk.chance < _RESOLUTION:
        sentence += f", not counting {listed([row.name or '' for row in left_out])}"
    cost = Headline(
        "Expected cost", formatting.MISSING, f"needs {joined([PRICE_NAMES[name] for name in lacking] or [''])}"
    )
    if not lacking:
        cash = amounts_in(prices.currency, 2)
        explained = "The revenue of the shortfall, times the penalty, averaged over good and bad years."
        cost = Headline(
            "Expected cost",
            cash(risk.expected_cost),
            f"{cash(risk.expected_cost / risk.chance)} in a year that misses" if risk.chance else "",
            explained,
        )
    margin = f"The Monte Carlo error is ± {formatting.number(100 * risk.margin, 1)} points."
    headlines: tuple[Headline, ...] = (
        Headline(
            "Chance of a miss",
            chance_text(risk.chance),
            f"{chance_text(risk.by_chance_alone)} if the inputs were exact",
            f"It allows for random variation and uncertain inputs. {margin}",
        ),
        cost,
        Headline("A bad year (P90)", share_kept(risk.p90_loss), "9 years in 10 are better", CONVENTION),
        Headline(
            "Missed at least once",
            chance_text(
                max(missed(later, promised).any(axis=1).mean(), risk.chance) if later.shape[1] > 1 else risk.chance
            ),
            f"in {formatting.counted(appraisal(design, prices).finance.years, 'year')}",
        ),
    )
    is_one_year = bool(why_not_projected(design, "life")) and not design.facts.trails_off
    headlines = headlines[:3] if is_one_year else headlines
    basis = plant_basis(design) if lacking else money_basis(design, prices)
    yield Answer(f"{sentence}.", headlines, rarity_cautions(year.simulation) + plant_cautions(design), basis)
    yield from _guarantee_notes(study)
    yield Chart("Simulated years against the guarantee", charts.guarantee_chart(year, promised, terms.delivered))
    names = (
        design.rules.excused if design.facts.sites else [r.name or "" for r in design.rows if excused_share(design, r)]
    )
    excused = f"{listed(list(names)) if names else 'nothing'} excused"
    yield Note(f"The guarantee is on a year’s output, with {excused}. {len(year.with_doubt):,} years were simulated.")
    yield from (Fold(), _by_year([year.with_doubt, *([] if is_one_year else later.T[1:])], promised))


def _guarantee_notes(study: Study) -> Iterator[Caution | Note]:
    promised, contracted = study.money.guarantee, study.availability.contracts.every.guarantee
    if contracted and contracted != promised:
        adopt = partial(Study.changed, path="money.guarantee", value=contracted)
        fact = f"The contract on the Availability screen guarantees {promised_text(contracted)}."
        yield Caution(fact, "", True, Fix(f"Use {promised_text(contracted)}", adopt))
    elif not contracted and promised == Study().money.guarantee:
        fact = f"The guarantee of {promised_text(promised)} is a typical value."
        yield Note(fact, "assumption", action="Type your contract’s in the sidebar, if it differs.")


def _measured_misses(study: Study, promised: float) -> str:
    """A small or a troubled site misses more often than a typical one, which the record shows and the model cannot."""
    if not can_be_measured(study):
        return ""
    measured = measurement(study)
    losses = measured.losses
    is_a_year = abs(losses.replay.hours.max() / HOURS_PER_YEAR - 1) < 0.02
    if not is_a_year or measured.count_cases or measured.production.clock_doubt:
        return ""
    delivered = losses.by_asset()["contract_availability"].dropna()
    misses = int((delivered < promised).sum())
    count = f"{'at least ' if losses.is_lower_bound else ''}{misses:,}" if misses else "none"
    return f"; {count} of the {len(delivered):,} missed it {period_text(study, losses)}"


def _by_year(years: list[np.ndarray], guarantee: float) -> Table:
    columns = {"Chance of a miss": [missed(losses, guarantee).mean() for losses in years]}
    for name, level in EXCEEDANCE_LEVELS.items():
        columns[f"Delivered, {name}"] = [1 - np.quantile(losses, level) for losses in years]
    frame = pd.DataFrame({"Year": np.arange(1, len(years) + 1), **columns})
    explained = {
        "Delivered, P90": CONVENTION,
        "Chance of a miss": "A difference of one or two points is simulation noise.",
    }
    return Table("The guarantee, year by year", frame, dict.fromkeys(columns, SHARE), explained)
