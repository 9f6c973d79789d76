"""Keeps one tab's work as it changes: in memory for a reload, and on disk for a restart."""

import errno
import threading
from collections.abc import Collection, Mapping
from time import monotonic

from cachetools import TTLCache

from reliadash.errors import InputError
from reliadash.study.document import Study
from reliadash.study.keeping.shelf import MOST_DAYS, Opened, Save
from reliadash.study.keeping.store import Store
from reliadash.study.keeping.workspace import Slot, Workspace

_HELD_BYTES, _BYTES_PER_TAB, _HELD_SECONDS = 1_500_000_000, 4_000_000, 24 * 3600
_QUICK_SECONDS, _PAUSE_PER_SECOND = 0.5, 20  # a slow failure is not repeated at every click

_held: TTLCache[tuple[str, str], tuple[Study, Workspace, Mapping[bytes, str]]] = TTLCache(
    _HELD_BYTES, _HELD_SECONDS, getsizeof=lambda tab: min(_BYTES_PER_TAB + tab[1].file_bytes(tab[0]), _HELD_BYTES)
)
_lock = threading.Lock()


class Autosave:
    """Everything is found through `browser_key`, a secret that only the browser has. With no `store`, memory alone."""

    def __init__(self, store: Store | None, browser_key: str) -> None:
        self.store, self._browser_key = store, browser_key
        self.shelf = store.shelf(browser_key) if store else None
        self.save_id = ""  # under which the tab's work will be found; none while there is no work
        self.failure = ""  # why the disk does not have the latest work
        self._written: tuple[str, Study] | None = None
        self._digests: Mapping[bytes, str] = {}
        self._keeping = threading.Lock()  # a redraw can begin while the last one is still saving
        self._retry_at = 0.0

    def keep(self, study: Study, workspace: Workspace) -> None:
        """Never raises for the disk's sake: see `failure`. It tries again when it is next called."""
        with self._keeping:
            self._keep(study, workspace)

    def _keep(self, study: Study, workspace: Workspace) -> None:
        slot, earlier_id = workspace.slot, self.save_id
        is_untouched = slot.id != earlier_id and study == Study() and not workspace.future
        self.save_id = "" if is_untouched else slot.id
        if is_untouched:
            self.failure = ""
        elif self._written != (slot.id, study) and monotonic() >= self._retry_at:
            self._write(study, slot)
        elif self._written == (slot.id, study):
            self.failure = ""
        with _lock:
            _held.pop((self._browser_key, earlier_id), None)
            if self.save_id:
                _held[self._browser_key, self.save_id] = study, workspace.copy(), self._digests

    def recover(self, save_id: str, *, as_copy: bool, was_unsaved: bool = False) -> tuple[Study, Workspace, str]:
        """The work of a tab that has been reloaded or reconnected, and a message if any of it is missing.

        A duplicated tab takes it `as_copy`, and goes its own way from there.
        """
        with _lock:
            held = _held.get((self._browser_key, save_id))
        message = ""
        if held:
            study, workspace, self._digests = held[0], held[1].copy(), held[2]
        else:
            try:
                opened = self.open(save_id)
            except InputError as error:
                cause = "It could not be saved before the server stopped." if was_unsaved else str(error)
                advice = "Open a recent or a saved study on the home screen, or upload the file again."
                return Study(), Workspace(), f"This tab's study could not be brought back. {cause} {advice}"
            study = opened.study
            workspace = Workspace(Slot(save_id, opened.header.continues), as_opened=None)
            if was_unsaved:
                message = "This is the study as it was last saved. The changes after that could not be saved."
        if as_copy:
            return study, Workspace(as_opened=None), message
        self.save_id = save_id
        return study, workspace, message

    def open(self, save_id: str) -> Opened:
        if self.shelf is None:
            raise InputError("This server does not save studies automatically.")
        if (opened := self.shelf.read(save_id)) is None:
            raise InputError(f"It was deleted, was unused for {MOST_DAYS} days, or made room for newer studies.")
        self._digests = opened.digests
        return opened

    def recent(self) -> list[list[Save]]:
        return self.shelf.recent() if self.shelf else []

    def delete(self, save_ids: Collection[str]) -> None:
        with _lock:
            for save_id in save_ids:
                _held.pop((self._browser_key, save_id), None)
        if self._written and self._written[0] in save_ids:
            self._written, self._digests = None, {}
        try:
            if self.shelf:
                self.shelf.delete(save_ids)
        except OSError as error:
            raise InputError(f"The study could not be deleted: {_cause(error)}.") from None

    def _write(self, study: Study, slot: Slot) -> None:
        if self.store is None or self.shelf is None:
            return
        started = monotonic()
        try:
            saved = self.shelf.write(slot.id, study, slot.continues, self._digests)
        except OSError as error:
            if (seconds := monotonic() - started) > _QUICK_SECONDS:
                self._retry_at = monotonic() + _PAUSE_PER_SECOND * seconds
            self.failure = (
                f"Your work is not being saved automatically: {_cause(error)}. It is still here, and saving resumes "
                'by itself once that is put right. Until then, use "Save study" to download a copy.'
            )
            return
        has_grown = self._written is None or self._written[0] != slot.id or saved.digests != self._digests
        self._written, self._digests, self.failure = (slot.id, study), saved.digests, ""
        if has_grown:
            self.store.tidy(self.shelf, slot.id)


def _cause(error: OSError) -> str:
    """Without the path, which is no business of a visitor's."""
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "the disk is full"
    return f"the folder for saves cannot be written to ({(error.strerror or 'no reason given').lower()})"
