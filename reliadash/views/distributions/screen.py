"""What does this family look like as its parameters move?"""

from collections.abc import Iterator
from functools import partial

from reliadash.progress import Progress
from reliadash.study.document import Study
from reliadash.views.blocks import Block, Chart, Formula, Note
from reliadash.views.distributions.answer import curve_name, explorer_answer, summary_table
from reliadash.views.distributions.charts import FUNCTIONS, curves
from reliadash.views.screen import Screen, View


def _function(key: str, study: Study, _: Progress | None) -> Iterator[Block]:
    settings = study.explorer
    life, shown = settings.curve.life(), list(dict.fromkeys((settings.curve, *settings.kept)))
    yield explorer_answer(life)
    if figure := curves({curve_name(each): each.life() for each in shown}, key, settings.rank, settings.out_of):
        yield Chart(FUNCTIONS[key][0], figure)
    else:
        yield Note("This function has no finite value here: the tail of survivors is too long.", "caution")
    yield from (Formula(life.formula), summary_table(shown))


_VIEWS = {key: View(label, partial(_function, key)) for key, (label, _) in FUNCTIONS.items()}
DISTRIBUTIONS = Screen("distributions", lambda study: _VIEWS, follows_filter=False)
