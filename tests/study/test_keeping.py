"""Automatic saves, and undo and redo. tests/browser/test_keeping.py does the same through a real server."""

import errno
import os
import secrets
import stat
import time

import pytest

from reliadash.errors import InputError
from reliadash.reading.source import DataFile, Source
from reliadash.study.document import Study
from reliadash.study.keeping import autosave, disk, shelf, store
from reliadash.study.keeping.autosave import Autosave
from reliadash.study.keeping.store import Store
from reliadash.study.keeping.workspace import MOST_STEPS, Slot, Workspace


def study_of(name, size=10):
    return Study(source=Source(name=name, content=name.encode().ljust(size, b"\n")))


def at_confidence(study, level):
    return study.changed("fit.model.confidence", level)


def saved(keeper, study, continues=""):
    workspace = Workspace(Slot(continues=continues))
    keeper.keep(study, workspace)
    return workspace


def after_restart(folder, key, workspace, **options):
    autosave._held.clear()
    study, _, message = Autosave(Store(folder), key).recover(workspace.slot.id, as_copy=False, **options)
    return study, message


def titles(keeper):
    return sorted(versions[0].header.title for versions in keeper.recent())


def age(folder, workspace, days):
    [path] = folder.glob(f"*/{workspace.slot.id}.save")
    os.utime(path, (time.time() - days * 86_400,) * 2)


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "saves"


@pytest.fixture
def keeper(folder):
    return Autosave(Store(folder), "mine")


def test_a_study_with_every_kind_of_file_comes_back_whole(folder, keeper):
    files = [DataFile(name=name, content=name.encode() * 3) for name in ("later", "register", "production")]
    source = Source(name="ü.csv", content=b"\xff\n", later_exports=files[:1], register_file=files[1])
    study = Study(source=source.changed("production_file", files[2])).with_open_view("fit", "test")
    assert after_restart(folder, "mine", saved(keeper, study)) == (study, "")


def test_a_click_or_a_reload_does_not_write_the_data_again_and_a_mere_visit_writes_nothing(folder, keeper, monkeypatch):
    saved(keeper, Study())
    assert not folder.exists()
    study, written, write = study_of("a"), [], disk.write_whole
    monkeypatch.setattr(disk, "write_whole", lambda path, content: (written.append(path.suffix), write(path, content)))
    workspace = saved(keeper, study)
    keeper.keep(study, workspace)
    keeper.keep(at_confidence(study, 0.8), workspace)
    reloaded = Autosave(Store(folder), "mine")
    reloaded.keep(*reloaded.recover(workspace.slot.id, as_copy=False)[:2])
    assert written == [".data", ".save", ".save", ".save"]


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such modes")
def test_only_the_owner_can_read_the_saves_and_they_do_not_hold_the_browsers_secret(folder):
    key, mask = secrets.token_hex(32), os.umask(0)
    try:
        saved(Autosave(Store(folder), key), study_of("a"))
    finally:
        os.umask(mask)
    for path in (folder, *folder.rglob("*")):
        assert stat.S_IMODE(path.stat().st_mode) == (0o700 if path.is_dir() else 0o600)
        assert key[:40] not in path.name
        assert path.is_dir() or key.encode() not in path.read_bytes()


def test_another_browser_cannot_list_open_or_delete_a_save_even_by_its_name(folder, keeper):
    workspace, other = saved(keeper, study_of("a")), Autosave(Store(folder), "theirs")
    assert other.recent() == []
    assert other.recover(workspace.slot.id, as_copy=False)[0] == Study()
    other.delete([workspace.slot.id])
    with pytest.raises(InputError, match="no such save"):
        other.open(f"../{keeper.shelf.folder.name}/{workspace.slot.id}")
    assert titles(keeper) == ["a"]


def test_a_full_disk_keeps_the_last_save_and_the_work_and_saving_resumes(folder, keeper, monkeypatch):
    def full(handle):
        raise OSError(errno.ENOSPC, "No space left on device")

    study = study_of("a")
    workspace, later = saved(keeper, study), at_confidence(study, 0.8)
    monkeypatch.setattr(autosave, "monotonic", lambda: 0.0)
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        keeper.keep(later, workspace)
    assert "the disk is full" in keeper.failure
    assert not list(folder.rglob("*.part"))
    assert Autosave(Store(folder), "mine").recover(workspace.slot.id, as_copy=False)[0] == later
    recovered, message = after_restart(folder, "mine", workspace, was_unsaved=True)
    assert recovered == study
    assert "changes after that could not be saved" in message

    keeper.keep(later, workspace)
    assert not keeper.failure
    assert after_restart(folder, "mine", workspace) == (later, "")


@pytest.mark.parametrize(
    ("ending", "damage"),
    [
        ("save", lambda content: b""),
        ("save", lambda content: content[:-40]),
        ("save", lambda content: b"\xff" + content),
        ("save", lambda content: content.replace(b"0.95", b"0.85")),
        ("data", lambda content: content[:-1]),
        ("data", lambda content: b"b" + content[1:]),
    ],
)
def test_a_damaged_save_is_never_taken_for_the_study_and_the_same_file_can_be_saved_again(
    folder, keeper, ending, damage
):
    workspace = saved(keeper, study_of("a"))
    [path] = folder.glob(f"*/*.{ending}")
    path.write_bytes(damage(path.read_bytes()))
    study, message = after_restart(folder, "mine", workspace)
    assert study == Study()
    assert "is damaged" in message
    assert len(keeper.recent()) == 1  # so that it can be deleted
    again = saved(Autosave(Store(folder), "mine"), study_of("a"))
    assert after_restart(folder, "mine", again) == (study_of("a"), "")


def test_the_list_has_each_study_once_and_deleting_leaves_nothing_of_it(folder, keeper):
    monday = saved(keeper, study_of("a"))
    age(folder, monday, 1)
    saved(keeper, at_confidence(study_of("a"), 0.8), keeper.open(monday.slot.id).header.fingerprint)
    saved(keeper, study_of("b"))
    saved(keeper, study_of("b").with_open_view("fit", "test"))
    saved(keeper, Study(presenting=True))
    assert titles(keeper) == ["a", "b"]
    [versions] = [each for each in keeper.recent() if each[0].header.title == "a"]
    assert keeper.open(versions[0].id).study.fit.model.confidence == 0.8
    keeper.delete([each.id for each in versions])
    assert [path.read_bytes()[:1] for path in folder.glob("*/*.data")] == [b"b"]
    assert "It was deleted" in after_restart(folder, "mine", monday)[1]


def test_old_saves_and_too_many_are_removed_and_nothing_else_in_the_folder_is(folder, keeper, monkeypatch):
    monkeypatch.setattr(shelf, "MOST_SAVES", 3)
    for name, days in (("a", 31), ("b", 29)):
        age(folder, saved(keeper, study_of(name)), days)
    (folder / "notes").mkdir()
    (folder / "notes" / "old.data").write_text("the user's")
    saved(Autosave(Store(folder), "theirs"), study_of("x"))
    assert titles(keeper) == ["b"]
    for name in "cde":
        saved(keeper, study_of(name))
    assert titles(keeper) == ["c", "d", "e"]
    assert len(list(keeper.shelf.folder.glob("*.data"))) == 3
    assert (folder / "notes" / "old.data").exists()


def test_past_the_limit_on_size_whoever_has_most_loses_their_oldest(folder):
    modest, greedy = (Autosave(Store(folder, most_bytes=2_500_000), key) for key in ("modest", "greedy"))
    age(folder, saved(modest, study_of("small")), 20)
    for days, name in zip((4, 3, 2, 1), "abcd", strict=True):
        age(folder, saved(greedy, study_of(name, 1_000_000)), days)
    assert (titles(modest), titles(greedy)) == (["small"], ["c", "d"])
    assert sum(path.stat().st_size for path in folder.glob("*/*")) <= 2_500_000


def test_the_default_folder_is_the_users_own_and_saving_can_be_turned_off(tmp_path, monkeypatch):
    monkeypatch.setattr(store, "user_data_path", lambda name, appauthor: tmp_path / name)
    monkeypatch.delenv(store.SETTING)
    assert store.configured().folder == tmp_path / "reliadash" / "autosave"
    monkeypatch.setenv(store.SETTING, "off")
    assert store.configured() is None


def clicked(workspace, study, *changed):
    for each in changed:
        workspace.note_change(study, each)
        study = each
    workspace.end_step()
    return study


def test_undo_and_redo_go_click_by_click_and_a_look_at_another_view_is_no_step():
    workspace, first = Workspace(), study_of("a")
    second = clicked(workspace, first, at_confidence(first, 0.7), at_confidence(first, 0.8))
    looking = clicked(workspace, second, second.with_open_view("fit", "test").changed("presenting", True))
    undone = workspace.undo(looking)
    assert undone == first.changed("presenting", True)
    assert not workspace.past
    assert workspace.redo(undone) == looking
    clicked(workspace, workspace.undo(looking), at_confidence(first, 0.6))
    assert not workspace.future


def test_undoing_an_upload_returns_to_the_earlier_study_and_to_its_own_save():
    workspace, first, second = Workspace(), study_of("a"), study_of("b")
    first_slot, second_slot = workspace.slot, Slot()
    workspace.note_switch(first, second, second_slot)
    assert (workspace.undo(second), workspace.slot, workspace.aside) == (first, first_slot, None)
    assert (workspace.redo(first), workspace.slot) == (second, second_slot)
    assert workspace.forget([first_slot.id], second) == second
    assert workspace.undo(second) == second
    assert workspace.forget([second_slot.id], second) == Study()


def test_the_steps_are_bounded_in_number_and_in_the_files_that_they_hold():
    workspace, study = Workspace(most_bytes=2500), study_of("a", 5000)
    for step in range(MOST_STEPS + 5):
        study = clicked(workspace, study, study.changed("report.title", str(step)))
    assert len(workspace.past) == MOST_STEPS
    for name in "bcde":
        study = clicked(workspace, study, study_of(name, 1000))
    assert [step.study.source.name for step in workspace.past] == ["c", "d"]
