"""A study's exported views, gathered into sections. No export reads where the user was looking."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from reliadash.cache import remembered
from reliadash.errors import InputError, MissingInput
from reliadash.progress import Progress
from reliadash.reading.source import log_of
from reliadash.study.document import Study
from reliadash.views.blocks import Answer, Block, Chart, Note, NoteKind, Table
from reliadash.views.registry import SCREENS
from reliadash.views.screen import Screen

TOPICS = {screen.name: screen.topic for screen in SCREENS if screen.topic}


@dataclass(frozen=True, eq=False)
class Section:
    """The blocks of the views that share a heading. Its answer is the first view's."""

    title: str
    answer: Answer
    blocks: tuple[Block, ...] = ()

    @property
    def body(self) -> list[Chart | Table | Note]:
        """What stands under the heading; the rest is gathered across sections."""
        return [
            block
            for block in self.blocks
            if isinstance(block, Chart)
            or (isinstance(block, Table) and not block.is_row_account)
            or (isinstance(block, Note) and block.kind in ("note", "caution"))
        ]

    @property
    def charts(self) -> list[Chart]:
        return [block for block in self.blocks if isinstance(block, Chart)]

    @property
    def tables(self) -> list[Table]:
        return [block for block in self.blocks if isinstance(block, Table)]

    @property
    def account(self) -> list[Table]:
        return [table for table in self.tables if table.is_row_account]

    def lines(self, kind: NoteKind) -> list[str]:
        return [block.text for block in self.blocks if isinstance(block, Note) and block.kind == kind]


@dataclass(frozen=True, eq=False)
class Report:
    title: str
    sections: tuple[Section, ...]
    omissions: tuple[str, ...]  # what has no answer, each with the reason

    @property
    def tables(self) -> list[Table]:
        return [table for section in self.sections for table in section.tables]

    @property
    def charts(self) -> list[Chart]:
        return [chart for section in self.sections for chart in section.charts]


def report_of(study: Study, *, progress: Progress | None = None) -> Report:
    return _report_of(study.without_view_state(), progress=progress)


@remembered
def _report_of(study: Study, *, progress: Progress | None = None) -> Report:
    chosen = [screen for screen in SCREENS if screen.topic and screen.name in (study.report.topics or TOPICS)]
    gathered: dict[str, list[Block]] = {}
    omissions: dict[str, str] = {}
    for done, screen in enumerate(chosen):
        if progress:
            progress(done / len(chosen))
        for heading, outcome in _exported(screen, study):
            if not isinstance(outcome, InputError):
                gathered.setdefault(heading, []).extend(outcome)
            elif _is_worth_saying(outcome, study):
                omissions.setdefault(str(outcome), heading)
    title = study.report.title or (f"Reliability of {study.source.name}" if study.source.name else "Reliability study")
    left_out = tuple(f"{heading} is left out. {reason}" for reason, heading in omissions.items())
    return Report(title, tuple(_sections(gathered)), left_out)


def _exported(screen: Screen, study: Study) -> Iterator[tuple[str, list[Block] | InputError]]:
    """Each view's blocks or its fault, so that a simulation that is refused does not take the exact results with it."""
    try:
        views = [view for view in screen.views(study).values() if view.heading]
    except InputError as error:
        yield screen.topic, error
        return
    for view in views:
        try:
            if view.is_exported(study):
                yield view.heading, list(view.blocks(study, None))
        except InputError as error:
            yield view.heading, error


def _is_worth_saying(error: InputError, study: Study) -> bool:
    """That a life table has no trend and no plant is no news, unless the report was asked for them."""
    return not isinstance(error, MissingInput) or bool(study.report.topics) or log_of(study.source) is not None


def _sections(gathered: dict[str, list[Block]]) -> Iterator[Section]:
    """A caution is given once in a report, and any other block once in a section."""
    said: set[str] = set()
    for heading, blocks in gathered.items():
        answer = next(block for block in blocks if isinstance(block, Answer))
        answer = replace(answer, cautions=tuple(caution for caution in answer.cautions if caution not in said))
        said.update(answer.cautions)
        distinct: dict[object, Block] = {}
        for block in blocks:
            if isinstance(block, Chart | Table | Note):
                distinct.setdefault(block if isinstance(block, Note) else (type(block), block.title), block)
        yield Section(heading, answer, tuple(distinct.values()))
