"""Money rests on a size and a tariff. For the user's own plant they are asked for, and never silently assumed."""

from collections.abc import Callable, Iterable, Iterator

from reliadash import formatting
from reliadash.errors import MissingInput
from reliadash.plant.design.build import plant_of, used_rows
from reliadash.plant.markov.weakness import steady
from reliadash.progress import Progress
from reliadash.study.document import Study
from reliadash.study.plant import design_of, solvable_design
from reliadash.units import HOURS_PER_YEAR
from reliadash.views.blocks import Answer, Block, Chart, Headline, Offer
from reliadash.views.profit.amounts import amounts_in
from reliadash.views.screen import View
from reliadash.views.system.answer import PRODUCTION_HELP, plant_basis, plant_cautions
from reliadash.views.system.diagrams import block_diagram
from reliadash.views.system.following import with_live_cautions
from reliadash.views.wording import share_kept

Blocks = Callable[[Study, Progress | None], Iterable[Block]]


def lacks_prices(study: Study) -> bool:
    is_example = not study.source.content or study.source.is_example or study.plant.design.kind == "example"
    return not is_example and bool(study.money.prices.lacks)


def priced_view(
    label: str, blocks: Blocks, heading: str = "", is_exported: Callable[[Study], bool] = lambda study: True
) -> View:
    """A view that asks for the missing prices in place of its answer, and is exported only once it has them."""

    def asked_first(study: Study, progress: Progress | None) -> Iterator[Block]:
        solvable_design(study)
        answer, *rest = _question(study) if lacks_prices(study) else blocks(study, progress)
        yield with_live_cautions(answer, study) if isinstance(answer, Answer) else answer
        yield from rest

    def has_answer(study: Study) -> bool:
        solvable_design(study)
        if lacks_prices(study):
            raise MissingInput(f"It needs the plant’s {_lacking(study)}.")
        return is_exported(study)

    return View(label, asked_first, heading, has_answer)


def _lacking(study: Study) -> str:
    return " and ".join(study.money.prices.lacks)


def _question(study: Study) -> Iterator[Block]:
    design, prices = design_of(study), study.money.prices
    plant = plant_of(design)
    steady_state, rows = steady(plant), used_rows(design)
    yearly_repairs = steady_state.repairs * HOURS_PER_YEAR
    headlines = [
        Headline("Energy delivered", share_kept(steady_state.loss), "of what is possible", PRODUCTION_HELP),
        Headline("Repairs", f"{formatting.number(yearly_repairs.sum())} a year"),
    ]
    costs = [row.repair_cost for row in rows if row.repair_cost is not None]
    if len(costs) == len(rows):
        headlines.append(Headline("Repair bill", amounts_in(prices.currency)(float(yearly_repairs @ costs)), "a year"))
    sentence = f"To put this in money, give the plant’s {_lacking(study)} in the sidebar."
    yield Answer(sentence, tuple(headlines), plant_cautions(design), plant_basis(design))
    typical = {
        "capacity": f"{formatting.number(prices.capacity)} kWp",
        "tariff": f"{formatting.money(prices.tariff, prices.currency)} a kWh",
    }
    yield Offer(
        f"Or go on with {' and '.join(typical[name] for name in prices.lacks)}, labelled as assumed.",
        "Use typical values",
        lambda current: current.changed("money.prices.accepted", True),
        is_primary=True,
    )
    yield Chart("The plant, with its weakest block", block_diagram(plant))
