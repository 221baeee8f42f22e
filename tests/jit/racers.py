"""Processes that start together on an empty cache. `python tests/jit/racers.py 25 8` runs 200."""

import os
import subprocess
import sys
import tempfile

import numpy as np

from prngfp._jit.kernels import kernel

TYPES = [np.uint64, np.float64, np.float32, np.int16]


@kernel
def triple(x):
    return 3 * x


@kernel
def fill(out):
    for i in range(len(out)):
        out[i] = triple(out[i]) + i


def check(first):
    """Runs every signature, each process in its own order, and returns how many it compiled."""
    for dtype in np.roll(TYPES, first):
        fill(out := np.full(5, 2, dtype))
        assert out.tolist() == [6, 7, 8, 9, 10], (dtype, out)
    return fill.compiled.stats.cache_misses.total()


def race(processes):
    """How many signatures each racer compiled, and then how many a later process did."""
    with tempfile.TemporaryDirectory() as cache:

        def run(count):
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
            env = os.environ | {"NUMBA_CACHE_DIR": cache}
            commands = ([sys.executable, __file__, str(k)] for k in range(count))
            racers = [subprocess.Popen(command, env=env, **pipes) for command in commands]
            assert [each.stdout.readline() for each in racers] == ["ready\n"] * count
            for each in racers:
                print(file=each.stdin, flush=True)
            return [int(each.communicate(timeout=300)[0]) for each in racers]

        return run(processes), *run(1)


if __name__ == "__main__":
    if len(sys.argv) == 2:
        assert fill.compiled  # imports Numba before the start
        input("ready\n")
        print(check(int(sys.argv[1])))
    else:
        for _ in range(int(sys.argv[1])):
            print(*race(int(sys.argv[2])), flush=True)
