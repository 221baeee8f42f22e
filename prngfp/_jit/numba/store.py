"""Entries on disk: each appears whole, is checked when read, and is out of other users' reach."""

import hashlib
import os
import stat
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

_UNUSED_SECONDS = 30 * 24 * 3600
_MOST_BYTES = 256 * 2**20
_SUFFIX = ".kernel"
_USER = os.geteuid() if hasattr(os, "geteuid") else None


def folder(chosen: str = "") -> Path | None:
    """A private folder inside `chosen`, or else inside the user's cache folder, or else None."""
    for place in filter(None, (chosen, _user_cache())):
        with suppress(OSError, RuntimeError):
            path = Path(place, f"prngfp-{_USER or 0}").resolve()
            for step in (*reversed(path.parents), path):
                if not step.exists():
                    step.mkdir(mode=0o700, exist_ok=True)
                # Others may add to a sticky folder such as /tmp, but cannot swap what is ours.
                if not _is_private(step.lstat(), sticky_will_do=step != path):
                    break
            else:
                # Windows has no owner bits to check, but a profile is closed to other users.
                if path.is_dir() and (_USER is not None or path.is_relative_to(Path.home())):
                    return path
    return None


def read(folder: Path, name: str) -> bytes | None:
    """What was written under this name, or None if it is missing, damaged or open to others."""
    path = folder / (name + _SUFFIX)
    with suppress(OSError):
        if stat.S_ISREG((status := path.lstat()).st_mode) and _is_private(status):
            entry = path.read_bytes()
            if entry[:32] == _checksum(name, entry[32:]):
                with suppress(OSError):
                    os.utime(path)  # marks it as in use
                return entry[32:]
    return None


def write(folder: Path, name: str, content: bytes) -> None:
    """Store `content` if the disk allows, and drop the entries that have been unused longest."""
    with suppress(OSError):
        handle, draft = tempfile.mkstemp(_SUFFIX, "draft-", folder)
        try:
            with open(handle, "wb") as file:
                file.write(_checksum(name, content) + content)
            os.replace(draft, folder / (name + _SUFFIX))
        finally:
            Path(draft).unlink(missing_ok=True)
    with suppress(OSError):  # another process may be pruning too
        entries = [
            (each.stat(), each) for each in os.scandir(folder) if each.name.endswith(_SUFFIX)
        ]
        total, oldest = 0, time.time() - _UNUSED_SECONDS
        for status, entry in sorted(entries, key=lambda pair: -pair[0].st_mtime):
            total += status.st_size
            if total > _MOST_BYTES or status.st_mtime < oldest:
                os.unlink(entry)


def _checksum(name: str, content: bytes) -> bytes:
    return hashlib.sha256(name.encode() + content).digest()


def _is_private(status: os.stat_result, sticky_will_do: bool = False) -> bool:
    shared = status.st_mode & 0o022 and not (sticky_will_do and status.st_mode & stat.S_ISVTX)
    return _USER is None or (status.st_uid in (0, _USER) and not shared)


def _user_cache() -> str:
    named = os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME", "")
    home = os.path.expanduser("~")
    usual = os.path.join(home, "Library/Caches" if sys.platform == "darwin" else ".cache")
    return named if os.path.isabs(named) else usual if os.path.isdir(home) else ""
