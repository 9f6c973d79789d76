"""What happened, what did it cost, and which assets are worst? It shows only what was measured."""

from collections.abc import Iterator

from reliadash.errors import MissingInput
from reliadash.formatting import counted
from reliadash.names import quoted
from reliadash.progress import Progress
from reliadash.reading.source import Source, log_of, whole_log_of
from reliadash.study.document import Study
from reliadash.study.examples import or_example
from reliadash.views.basis import file_basis
from reliadash.views.blocks import Answer, Block, notes
from reliadash.views.fleet.assets import worst_assets
from reliadash.views.fleet.changes import what_changed
from reliadash.views.fleet.components import the_log
from reliadash.views.fleet.groups import column_labels, comparison
from reliadash.views.fleet.overview import by_component, overview
from reliadash.views.fleet.tickets import searched, tickets_of
from reliadash.views.screen import Screen, View, has_file

_METHODS = (
    "Tickets are one outage only if they are the same unit’s. One unit’s merge if they overlap or touch, and those "
    "of several unnamed units only if they start together.",
    "Exposure is the time watched less downtime, and includes assets with no ticket for the component. MTBF is "
    "exposure over failures, with bounds that allow for the spread between assets. MTTR is the mean length of the "
    "failures with a usable end.",
)

_BOTH = "Changes and tickets"


def logged_source(study: Study) -> Source:
    """The study's log, or the example where it has no file."""
    source = or_example(study.source)
    if whole_log_of(source) is None:
        raise MissingInput(
            f"This screen needs a maintenance log, with a row for each repair. {source.name} is not one."
        )
    return source


def _overview(study: Study, _: Progress | None) -> Iterator[Block]:
    yield from overview(logged_source(study))
    yield from notes("method", _METHODS[0])


def _components(study: Study, _: Progress | None) -> Iterator[Block]:
    yield from by_component(logged_source(study))
    yield from notes("method", *_METHODS)


def _tickets(study: Study, _: Progress | None) -> Iterator[Block]:
    source, words = logged_source(study), study.open_view("fleet search") or ""
    log = the_log(source)
    table = searched(tickets_of(log), words)
    sentence = (
        f"{len(table.frame):,} of {counted(len(log.tickets), 'ticket')} hold {quoted(words)}."
        if words.strip()
        else f"{counted(len(log.tickets), 'ticket')}, the latest first."
    )
    yield from (Answer(sentence, basis=file_basis(source)), table)


def _has_groups_of_assets(study: Study) -> bool:
    log = log_of(study.source)
    return log is not None and (
        study.fleet.compared is not None or any(name in log.assets for name in column_labels(log))
    )


def _has_several_assets(study: Study) -> bool:
    log = log_of(study.source)
    return log is not None and len(log.assets) > 1


def _views(study: Study) -> dict[str, View]:
    views = {
        "overview": View("What happened?", _overview, "The fleet", has_file),
        "assets": View(
            "Which assets are worst?",
            lambda study, _: worst_assets(logged_source(study), study.open_view("fleet measure")),
            "The worst assets",
            _has_several_assets,
        ),
        "components": View("Which components?", _components, "Components", has_file),
        "groups": View(
            "Do groups differ?",
            lambda study, _: comparison(logged_source(study), study.fleet.compared),
            "Groups of assets",
            _has_groups_of_assets,
        ),
    }
    if not or_example(study.source).later_exports:
        return views | {"tickets": View("Tickets", _tickets)}
    changes = View(
        "What changed?", lambda study, _: what_changed(logged_source(study)), "The latest export", has_file, _BOTH
    )
    return views | {"changes": changes, "tickets": View("All tickets", _tickets, group=_BOTH)}


FLEET = Screen("fleet", _views, "The fleet")
