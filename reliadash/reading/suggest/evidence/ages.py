"""Evidence for the times of a log that is kept by age."""

from reliadash.reading.suggest.evidence.lives import time_score
from reliadash.reading.suggest.evidence.slots import (
    SURE,
    Sign,
    Slot,
    is_number,
)

AGE = Slot(
    "age",
    "the age at each repair",
    is_number,
    (
        Sign(1, "it holds times", lambda c, s: time_score(c)),
        Sign(1.25, "it is a meter’s reading", lambda c, s: c.hint("meter")),
        Sign(0.5, "it is a start", lambda c, s: c.hints("beginning", "one_is_failed")),
        Sign(-1.25, "it is a duration", lambda c, s: c.hint("duration") > 0),
    ),
    is_required=True,
)
END_AGE = Slot(
    "end",
    "the end of the downtime",
    lambda c, s: c.is_number and not c.is_flag,
    (Sign(SURE, "its heading says so", lambda c, s: c.hints("end", "stop")),),
    "repairs",
)
