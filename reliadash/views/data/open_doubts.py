"""The unanswered doubts about a file, as they stand beside a result on another screen."""

from contextlib import suppress
from dataclasses import replace

from reliadash.errors import InputError
from reliadash.formatting import counted
from reliadash.names import name_words
from reliadash.reading.doubts import Doubt, Subject
from reliadash.reading.source import reading
from reliadash.study.document import Study
from reliadash.views.blocks import Answer, Caution, Fix

# These answer from the file whenever there is one. A plant may not, so its views say when it does.
_OF_THE_FILE = ("fleet", "fit", "trend")
_UNAFFECTED: dict[str, tuple[Subject, ...]] = {"fit": ("costs",), "trend": ("repairs",), "system": ("costs",)}


def with_doubts_apart(answer: Answer, study: Study, screen: str) -> tuple[Answer, list[Caution]]:
    """The answer without the doubts, which it would fold away, and one caution that names all that affect it."""
    doubts: tuple[Doubt, ...] = ()
    with suppress(InputError):
        doubts = reading(study.source).questions if study.source.content else ()
    messages = {doubt.message for doubt in doubts}
    own = tuple(caution for caution in answer.cautions if caution not in messages)
    if screen not in _OF_THE_FILE and own == answer.cautions:
        return answer, []
    affecting = [doubt for doubt in doubts if doubt.subject not in _UNAFFECTED.get(screen, ())]
    if not affecting:
        return replace(answer, cautions=own), []
    first, *others = sorted(affecting, key=lambda doubt: not doubt.could_overturn)
    line = first.message
    if others:
        columns = name_words(list(dict.fromkeys(doubt.column for doubt in others)))
        line += (
            f" There {'is' if len(others) == 1 else 'are'} {counted(len(others), 'more question')}, about {columns}."
        )
    return replace(answer, cautions=own), [Caution(line, "", first.could_overturn, Fix("Answer", screen="data"))]
