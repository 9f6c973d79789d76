"""Why should I believe these numbers?"""

from collections.abc import Callable, Iterator
from functools import partial

from reliadash.progress import Progress
from reliadash.study.document import Study
from reliadash.views.blocks import Block, Chart, Fold, notes
from reliadash.views.screen import Screen, View
from reliadash.views.validation import charts
from reliadash.views.validation.cross_checks import cross_check_answer, cross_check_table, cross_checks
from reliadash.views.validation.papers import PAPERS, Paper


def _references(study: Study, _: Progress | None) -> Iterator[Block]:
    yield cross_check_answer()
    yield Chart("Figures that agree", charts.agreement(cross_checks()))
    yield cross_check_table()


def _paper(work_out: Callable[[], Paper], study: Study, _: Progress | None) -> Iterator[Block]:
    paper = work_out()
    yield from (paper.answer(), Fold())  # the page puts the paper's figures here
    yield Chart("Printed and computed", charts.printed_and_computed(paper))
    yield from notes("note", *paper.notes)
    yield paper.table()


_VIEWS = {"references": View("Independent references", _references)} | {
    key: View(label, partial(_paper, work_out)) for key, (label, work_out) in PAPERS.items()
}
VALIDATION = Screen("validation", lambda study: _VIEWS, follows_filter=False)
