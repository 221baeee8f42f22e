import os
import time

import pytest

from prngfp._jit.numba import store


@pytest.fixture(autouse=True)
def _no_home(tmp_path, monkeypatch):
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    monkeypatch.setenv("HOME", str(tmp_path / "home"))


@pytest.fixture
def folder(tmp_path):
    return store.folder(str(tmp_path / "outer" / "inner"))


def test_the_chosen_folder_comes_first_and_then_the_users(tmp_path):
    (home := tmp_path / "home").mkdir(0o700)
    (tmp_path / "file").touch()
    assert store.folder(str(tmp_path)).parent == tmp_path
    assert store.folder().is_relative_to(home)
    assert store.folder(str(tmp_path / "file")) == store.folder()


def test_a_missing_home_is_not_made(tmp_path):
    assert store.folder() is None
    assert not list(tmp_path.iterdir())


def test_new_folders_are_private_whatever_the_umask(tmp_path):
    before = os.umask(0)
    try:
        folder = store.folder(str(tmp_path / "a" / "b"))
        store.write(folder, "name", b"code")
    finally:
        os.umask(before)
    assert store.read(folder, "name") == b"code"


@pytest.mark.parametrize("up", [0, 1, 2])
@pytest.mark.parametrize("mode", [0o755, 0o775, 0o757, 0o1777])
def test_a_folder_is_used_only_if_others_can_neither_write_nor_swap_it(folder, up, mode):
    [folder, *folder.parents][up].chmod(mode)
    safe = mode == 0o755 or (mode == 0o1777 and up > 0)
    assert store.folder(str(folder.parent)) == (folder if safe else None)


def test_a_link_is_judged_by_where_it_leads(folder, tmp_path):
    (link := tmp_path / "link").symlink_to(folder.parent)
    assert store.folder(str(link)) == folder
    folder.parents[1].chmod(0o777)
    assert store.folder(str(link)) is None


def test_another_users_folder_is_not_used(folder, monkeypatch):
    if os.geteuid() == 0:
        os.chown(folder.parent, 12345, -1)
    else:
        monkeypatch.setattr(store, "_USER", os.geteuid() + 1)
    assert store.folder(str(folder.parent)) is None


def test_an_entry_is_read_only_whole_private_and_under_its_own_name(folder):
    store.write(folder, "a", b"code")
    (entry,) = folder.iterdir()
    whole = entry.read_bytes()
    for i in range(len(whole)):
        for damaged in whole[:i], whole[:i] + bytes([whole[i] ^ 1]) + whole[i + 1 :]:
            entry.write_bytes(damaged)
            assert store.read(folder, "a") is None
    entry.write_bytes(whole)
    assert store.read(folder, "a") == b"code"
    entry.chmod(0o666)
    assert store.read(folder, "a") is None
    entry.chmod(0o600)
    entry.rename(entry.with_stem("b"))
    assert store.read(folder, "b") is None


def test_a_folder_that_cannot_be_written_is_no_error(folder):
    folder.rmdir()
    store.write(folder, "a", b"code")
    assert store.read(folder, "a") is None


def test_entries_unused_longest_are_pruned(folder, monkeypatch):
    def names():
        return sorted(each.stem for each in folder.iterdir())

    for name in "abcd":
        store.write(folder, name, bytes(1000))
    (folder / "notes.txt").touch()
    for entry, days in zip(sorted(folder.iterdir()), [40, 40, 20, 10, 40], strict=True):
        os.utime(entry, (time.time() - days * 86400,) * 2)
    store.read(folder, "a")
    store.write(folder, "e", bytes(1000))
    assert names() == ["a", "c", "d", "e", "notes"]
    monkeypatch.setattr(store, "_MOST_BYTES", 3500)
    store.write(folder, "f", bytes(1000))
    assert names() == ["a", "e", "f", "notes"]
