import sys

import pytest
from streamlit import net_util
from streamlit.web import cli

from reliadash.cli import main
from reliadash.study.keeping import store


@pytest.fixture
def started(monkeypatch):
    """The flags that Streamlit would be started with."""
    flags = []
    monkeypatch.setattr(sys, "argv", [])
    monkeypatch.setattr(cli, "main", lambda: flags.extend(sys.argv))
    monkeypatch.setattr(net_util, "get_external_ip", lambda: "would have asked a web service")
    return flags


def test_by_default_it_admits_this_machine_only_and_sends_nothing(started):
    assert main([]) == 0
    assert {"--server.address=127.0.0.1", "--browser.gatherUsageStats=False", "--server.headless=False"} <= set(started)
    assert net_util.get_external_ip() is None


def test_its_flags(started, capsys):
    assert main(["--address", "127.0.0.2", "--port", "9000", "--no-browser"]) == 0
    assert {"--server.address=127.0.0.2", "--server.port=9000", "--server.headless=True"} <= set(started)
    assert main(["--port", "70000"]) == 2
    assert "--port must be from 1 to 65535" in capsys.readouterr().err


def test_autosave_can_be_moved_or_turned_off(started, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv(store.SETTING, str(tmp_path / "outranked"))
    assert main(["--autosave-folder", str(tmp_path / "new" / "saves")]) == 0
    assert store.configured().folder == (tmp_path / "new" / "saves").resolve()
    assert main(["--no-autosave"]) == 0
    assert store.configured() is None
    (tmp_path / "file").touch()
    assert main(["--autosave-folder", str(tmp_path / "file")]) == 2
    assert "it is not a folder" in capsys.readouterr().err
