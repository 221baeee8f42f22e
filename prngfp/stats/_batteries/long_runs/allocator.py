"""Undoes, for one job, the setting with which Dask starts its workers' allocator."""

import ctypes
import os
import platform
from collections.abc import Iterator
from contextlib import contextmanager

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3  # of glibc's `mallopt`
_DEFAULT_MMAP_THRESHOLD = 2**17


@contextmanager
def freed_memory_kept() -> Iterator[None]:
    """That setting gives each temporary array back to the system, so the next costs page faults."""
    setting = os.environ.get("MALLOC_TRIM_THRESHOLD_", "")
    if not setting.isdecimal() or platform.libc_ver()[0] != "glibc":
        yield
        return
    mallopt = ctypes.CDLL(None).mallopt
    mallopt(_MMAP_THRESHOLD, 2**25)
    mallopt(_TRIM_THRESHOLD, 2**27)
    try:
        yield
    finally:
        mallopt(_MMAP_THRESHOLD, _DEFAULT_MMAP_THRESHOLD)
        mallopt(_TRIM_THRESHOLD, int(setting))
