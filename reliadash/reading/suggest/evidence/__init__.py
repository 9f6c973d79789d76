"""The table of evidence: for each shape of table, its roles in the order in which they are filled."""

from reliadash.reading.recipe.shapes import Shape
from reliadash.reading.suggest.evidence import (
    ages,
    amounts,
    equipment,
    facts,
    growth,
    lengths,
    life_pairs,
    lives,
    starts,
    work,
)
from reliadash.reading.suggest.evidence.slots import Slot

_PLACE = (
    equipment.DEVICES,
    equipment.COMPONENT,
    equipment.UNIT,
    equipment.ASSET,
    equipment.SITE,
    equipment.FAILED_PART,
)
_START = (starts.COMMISSIONED, starts.START, starts.START_TIME)
_LENGTH = (lengths.END, lengths.END_TIME, lengths.DURATION, lengths.DURATION_UNIT)
_WORK = (work.ORDER_STATUS, work.WORK_TYPE, work.SECOND_WORK_TYPE)
_COST = (amounts.COST, *[amounts.COST_PART] * amounts.MOST_PARTS)
_DETAILS = (amounts.KEY, amounts.CAUSE, amounts.PARTY, amounts.IMPACT, amounts.LOST_POWER, amounts.SECOND_IMPACT)
_OUTCOME = (lives.MODE, lives.STATUS)
_LAST = (lives.UNNAMED_STATUS, lives.TIME_UNIT, lives.GROUP)

FIRST_LOOK = (*_PLACE, *_START, *_LENGTH)  # enough to tell the shapes of dated tables apart
SLOTS: dict[Shape, tuple[Slot, ...]] = {
    "tickets": (
        *_PLACE,
        *_WORK,
        *_START,
        starts.REPORTED,
        starts.HOUR_METER,
        *_LENGTH,
        *_COST,
        amounts.COUNT,
        *_DETAILS,
        *facts.OF_ASSETS,
    ),
    "states": (*_PLACE, *_WORK, *_START, *_COST, *_DETAILS[1:], *facts.OF_ASSETS),
    "alarms": (*_PLACE, *_WORK, *_START, *_COST, *_DETAILS[1:], *facts.OF_ASSETS),
    "ages": (
        *(ages.AGE, ages.END_AGE, lengths.DURATION, lengths.DURATION_UNIT, amounts.COUNT),
        *(*_PLACE, *_COST, work.WORK_TYPE, amounts.REPAIRS_AT_ONCE, facts.SIZE),
    ),
    "lives": (
        *life_pairs.PAIRED,
        lives.ENTRY,
        *_OUTCOME,
        lives.NAMED_COUNT,
        lives.TIME,
        lives.COUNT,
        lives.LATE_ENTRY,
        *_LAST,
    ),
    "inspections": (lives.GROUP,),
    "fittings": (*lives.DATES, *_OUTCOME, lives.NAMED_COUNT, lives.GROUP),
    "warranty": (lives.GROUP,),
    "reliability": (lives.RELIABILITY, lives.TIME),
    "growth": (lives.STATUS, growth.FAILURES, growth.TIME),
    "sites": (facts.NAME, facts.COMMISSIONED, *facts.OF_ASSETS),
    "production": facts.OF_A_PROFILE,
    "readings": (),
}
