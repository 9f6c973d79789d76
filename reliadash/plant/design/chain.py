"""From a free-form chain as it was typed to one that can be solved."""

from pydantic import ValidationError

from reliadash.cache import remembered
from reliadash.errors import InputError, explain_validation
from reliadash.plant.design.schema import ChainDesign, ChainRow
from reliadash.plant.markov.chain import MOST_TRANSITIONS, Chain, Transition
from reliadash.units import HOURS_IN


@remembered
def chain_of(design: ChainDesign) -> Chain:
    """In hours."""
    numbered = [(number, row) for number, row in enumerate(design.rows, start=1) if row != ChainRow()]
    if not 1 <= len(numbered) <= MOST_TRANSITIONS:
        raise InputError(f"A chain has from 1 to {MOST_TRANSITIONS:,} transitions.")
    transitions = tuple(_transition(number, row, HOURS_IN[design.unit]) for number, row in numbered)
    down = tuple(name.strip() for name in design.down.split(",") if name.strip())
    try:
        return Chain.model_validate(
            {"transitions": transitions, "down": down}, context={"rows": [number for number, _ in numbered]}
        )
    except ValidationError as error:
        message = explain_validation(error)
        raise InputError(message[0].upper() + message[1:]) from None


def _transition(number: int, row: ChainRow, hours: float) -> Transition:
    source, target = (row.source or "").strip(), (row.target or "").strip()
    for label, name in (("From", source), ("To", target)):
        if not name or "," in name:
            raise InputError(f"Row {number}, {label}: name the state, without a comma.")
    if row.rate is None:
        raise InputError(f"Row {number}, Rate: it is empty; give the rate of this transition.")
    try:
        return Transition(source=source, target=target, rate=row.rate / hours)
    except ValidationError as error:
        fault = error.errors()[0]
        problem = fault["msg"].removeprefix("Value error, ")
        raise InputError(f"Row {number}, {'Rate' if fault['loc'] else 'To'}: {problem}.") from None
