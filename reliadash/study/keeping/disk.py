"""Files that only their owner can read, and that are never seen half written."""

import os
import tempfile
from contextlib import suppress
from pathlib import Path

UNFINISHED = ".part"


def make_private_folder(folder: Path) -> None:
    """A folder that exists already is left as it is, since the user may have chosen one that has other uses."""
    if not folder.is_dir():
        folder.parent.mkdir(parents=True, exist_ok=True)
        folder.mkdir(mode=0o700, exist_ok=True)


def write_whole(path: Path, content: bytes) -> None:
    """After any failure or power cut, `path` holds either what it held before or all of `content`."""
    handle, draft = tempfile.mkstemp(UNFINISHED, dir=path.parent)  # readable by its owner alone
    try:
        with open(handle, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, path)
    except BaseException:
        with suppress(OSError):
            os.unlink(draft)
        raise


def statuses(folder: Path) -> dict[Path, os.stat_result]:
    """Of what is in a folder, which another thread or server may be emptying meanwhile."""
    entries = {}
    with suppress(OSError):
        for path in list(folder.iterdir()):
            with suppress(OSError):
                entries[path] = path.stat()
    return entries
