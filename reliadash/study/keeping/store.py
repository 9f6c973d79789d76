"""The folder of automatic saves: a shelf for each browser, within a limit on them all."""

import hashlib
import os
import re
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from platformdirs import user_data_path

from reliadash.errors import InputError
from reliadash.study.keeping import disk
from reliadash.study.keeping.shelf import Shelf

SETTING, OFF = "RELIADASH_AUTOSAVE", "off"
MOST_BYTES = 2_000_000_000
_SHELF_NAME = re.compile(r"browser-[0-9a-f]{40}")  # nothing else in the folder is ours to remove


@dataclass(frozen=True)
class Store:
    folder: Path
    most_bytes: int = MOST_BYTES

    def shelf(self, browser_key: str) -> Shelf:
        """Named by a hash of the browser's secret, so that a listing of the folder gives no secret away."""
        digest = hashlib.sha256(browser_key.encode()).hexdigest()
        return Shelf(self.folder / f"browser-{digest[:40]}")

    def tidy(self, in_use: Shelf | None = None, spared_id: str = "") -> None:
        """Removes expired saves. Past the limit on size, whoever has the most loses their oldest, and nobody else."""
        sizes = {}
        for shelf in (Shelf(path) for path in disk.statuses(self.folder) if _SHELF_NAME.fullmatch(path.name)):
            with suppress(OSError):
                if in_use is None or shelf.folder == in_use.folder or shelf.has_expired_saves():
                    shelf.expire()
            sizes[shelf] = shelf.size()
        excess = sum(sizes.values()) - self.most_bytes
        while excess > 0 and sizes:
            largest = max(sizes, key=sizes.__getitem__)
            size = sizes.pop(largest)
            with suppress(OSError):
                if removable := [save.id for save in largest.saves() if save.id != spared_id]:
                    largest.delete(removable[-1:])
                    sizes[largest] = largest.size()
                    excess -= size - sizes[largest]

    def check_writable(self) -> None:
        try:
            disk.make_private_folder(self.folder)
            tempfile.TemporaryFile(dir=self.folder).close()
        except OSError as error:
            cause = "it is not a folder" if self.folder.is_file() else error.strerror
            raise InputError(f"Studies cannot be saved in {self.folder}: {cause}. Choose another folder.") from None


def configured() -> Store | None:
    """The store that the environment names, by default in the user's own data folder; None where saving is off."""
    setting = os.environ.get(SETTING, "")
    if setting.lower() == OFF:
        return None
    return Store(Path(setting).expanduser() if setting else user_data_path("reliadash", appauthor=False) / "autosave")
