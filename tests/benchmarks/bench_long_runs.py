"""`prngfp test` on two cores and on two Dask workers. It takes six minutes and 4 GiB of disk."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import prngfp as pf
from tests.benchmarks.harness import Ratio, seconds

GIB = 2**30


def _run(*command, stdin=None):
    return seconds(lambda: subprocess.run(command, stdin=stdin, capture_output=True, check=True))


def on_a_file(path):
    command = sys.executable, "-m", "prngfp", "test", path, "--bits", "64", "--size"
    _run(*command, "64M")  # so that kernels are compiled
    one, two = (_run(*command, "4G", "--jobs", jobs) for jobs in "12")
    yield Ratio("4 GiB, --jobs 2", "--jobs 1", two, one, target=1.6)
    if peer := os.environ.get("PRNGFP_PRACTRAND"):
        with open(path, "rb") as file:
            theirs = _run(peer, "stdin64", "-tlmax", "4GB", "-multithreaded", stdin=file)
        yield Ratio("4 GiB, --jobs 2", "RNG_test -multithreaded", two, theirs, target=2)


def on_dask(size):
    """The seconds, the report, the bytes on loopback, and our processor time past the first GiB."""
    import psutil
    from distributed import Client, LocalCluster

    def sent():
        counters = psutil.net_io_counters(pernic=True)
        return sum(each.bytes_sent for name, each in counters.items() if name.startswith("lo"))

    local = {"host": "127.0.0.1", "dashboard_address": None}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        Client(cluster) as client,
    ):
        before, start, used = sent(), time.perf_counter(), {}
        for report in pf.stats.stress_reports(pf.pcg64(1), size, executor=client.get_executor()):
            used[report.size] = time.process_time()
        return time.perf_counter() - start, report, sent() - before, used[size] - used[GIB]


def run():
    with tempfile.TemporaryDirectory() as folder:
        pf.write_bytes(pf.pcg64(1), path := Path(folder, "words"), 4 * GIB)
        yield from on_a_file(path)
    yield from on_workers()


def on_workers():
    pf.stats.stress(pf.pcg64(1), 2**24)
    start = time.perf_counter()
    report = pf.stats.stress(pf.pcg64(1), 16 * GIB)
    alone = time.perf_counter() - start
    shared, same, sent, serial = on_dask(16 * GIB)
    assert same == report
    yield Ratio("16 GiB, two Dask workers", "one process", shared, alone, target=1.6)
    yield f"Of 16 GiB, {sent / 2**34:.1%} travelled, counting both ways through the scheduler"
    # 16 GiB has 8 stretches, and 32 TiB has 2,048.
    hours = (alone / 16 * 2**15 / 256 + serial / 8 * 2048) / 3600
    yield f"The client and the scheduler used {serial:.1f} s: {serial / alone:.2%} of the work"
    yield f"Estimate for 32 TiB on 256 cores: {60 * hours:.0f} minutes"
