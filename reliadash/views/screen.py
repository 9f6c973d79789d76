"""What a screen declares: its views, each assembled once for the screen and for every export."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from reliadash.progress import Progress
from reliadash.study.document import Study
from reliadash.views.blocks import Block


@dataclass(frozen=True)
class View:
    """`blocks` begins with the view's Answer. It raises InputError, with the reason, where there is none.

    A view with a `heading` is exported under it, if `is_exported` allows. Views with one heading share a section.
    Views of one `group` share a button, with a list beside it.
    """

    label: str
    blocks: Callable[[Study, Progress | None], Iterable[Block]]
    heading: str = ""
    is_exported: Callable[[Study], bool] = lambda study: True
    group: str = ""


@dataclass(frozen=True)
class Screen:
    """`name` is the URL path and the page's script. A screen with a `topic` can be chosen for a report."""

    name: str
    views: Callable[[Study], Mapping[str, View]] = lambda study: {}
    topic: str = ""
    follows_filter: bool = True  # it shows the log, or what follows from it

    def open_view(self, study: Study) -> str:
        """The key of the view that the study has open, or of the first where this screen lacks that one."""
        views = self.views(study)
        return key if (key := study.open_view(self.name)) in views and key else next(iter(views), "")


def has_file(study: Study) -> bool:
    """With none, a screen shows an example, which is no part of the user's report."""
    return bool(study.source.content)
