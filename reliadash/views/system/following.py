"""How a plant stands to the files that it follows, in words."""

from dataclasses import replace

from reliadash.plant.design.build import FIELD_LABELS
from reliadash.reading.source import reading
from reliadash.study.document import Study
from reliadash.study.plant import live_plant
from reliadash.views.blocks import Answer
from reliadash.views.wording import listed, short


def typed_over_lines(study: Study) -> list[str]:
    live, lines = live_plant(study.plant.design, study.source), []
    cells = [
        f"{short(name)} ({', '.join(FIELD_LABELS[field] for field in fields if not field.endswith('_unit'))})"
        for name, fields in live.typed_over
    ]
    if cells:
        lines.append(f"Typed over, and so no longer following the data: {'; '.join(cells)}.")
    if live.design.kind == "log" and live.design.removed:
        lines.append(f"In the log, but deleted from the plant: {listed(list(live.design.removed))}.")
    if live.unused:
        lines.append(
            f"What was typed for {listed(list(live.unused))} is kept but not used, since the log now has none."
        )
    return lines


def with_live_cautions(answer: Answer, study: Study) -> Answer:
    """With what could make the plant's figures wrong upstream: doubts about the reading, and fits that are lost."""
    live = live_plant(study.plant.design, study.source)
    lost = [f"{short(name)} followed a fit that cannot be made now. {why}" for name, why in live.lost_fits]
    if live.lost_site:
        lost.append(f"The log, as it is filtered, has no {short(live.lost_site)}, so a typical one is shown.")
    follows = any(row.component or row.life_fit or row.repair_fit for row in live.design.rows)
    doubts = reading(study.source).doubts if follows else ()
    return replace(answer, cautions=(*lost, *doubts, *answer.cautions))
