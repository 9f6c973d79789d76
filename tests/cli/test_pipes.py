"""As in `reliadash log FILE | head -1`, where the reader leaves early."""

import os
import subprocess
import sys

import pytest

from reliadash.locations import DATA_FOLDER


@pytest.mark.parametrize(
    ("arguments", "is_buffered"), [(["log", DATA_FOLDER / "template_log.csv", "--json"], False), (["--help"], True)]
)
def test_a_closed_pipe_ends_a_command_quietly(arguments, is_buffered):
    """Unbuffered, a print fails. Buffered, only the flush on the way out does."""
    reader, writer = os.pipe()
    os.close(reader)
    environment = os.environ | {"PYTHONUNBUFFERED": "" if is_buffered else "1"}
    command = [sys.executable, "-m", "reliadash", *arguments]
    ended = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, text=True, env=environment)
    os.close(writer)
    assert ended.returncode == 141
    assert [line for line in ended.stderr.splitlines() if not line.startswith("warning: ")] == []
