"""`stats.stress` against PractRand, and the size at which each of our generators fails it."""

import os
import subprocess
import sys
import time

import prngfp as pf
from tests.benchmarks.harness import Ratio, seconds

GENERATORS = [
    "middle_square(digits=8, seed=12345678)",
    "dependent(1)",
    "lagged_fibonacci(seed=1)",
    "xorshift(1)",
    "r250(1)",
    "quadratic(a=2, b=3, c=1, m=2**32, seed=1)",
    "middle_product(digits=8, seed=(12345678, 87654321))",
    "constant_multiplier(a=69069421, digits=8, seed=12345678)",
    "blum_blum_shub(p=30011, q=40031, seed=3)",
    "mt19937(1)",
    "mt19937_64(1)",
    "wichmann_hill(1)",
    *(f"{name}(1)" for name in ("lecuyer88", "mrg32k3a", "pcg32", "pcg64", "philox", "sfc64")),
    "splitmix64(1)",
    "xoshiro256(1)",
    *(f"presets.{name}(1)" for name in pf.presets.__all__),
]
_PEAK = """
import resource, prngfp as pf
pf.stats.stress(pf.pcg32(1))
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024)
"""


def sizes():
    for text in GENERATORS:
        g, start = eval(text, vars(pf) | {"presets": pf.presets}), time.process_time()
        yield f"| `{text}` | {pf.stats.stress(g).summary} | {time.process_time() - start:.1f} s |"


def _practrand(command):
    """The processor time of RNG_test alone, on the same GiB."""
    arguments = [command, "stdin64", "-tlmax", "1GB"]
    peer = subprocess.Popen(arguments, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL)
    pf.write_bytes(pf.pcg64(1), peer.stdin)
    usage = os.wait4(peer.pid, 0)[2]
    return usage.ru_utime + usage.ru_stime


def speed():
    pf.stats.stress(pf.pcg64(1), 2**24)
    ours = seconds(lambda: pf.stats.stress(pf.pcg64(1)))
    if command := os.environ.get("PRNGFP_PRACTRAND"):
        return Ratio("stress(pcg64), 1 GiB", "PractRand", ours, _practrand(command), target=2)
    return f"stress(pcg64), 1 GiB: {ours:.1f} s. PRNGFP_PRACTRAND is not set"


def run():
    yield speed()
    if sys.platform == "linux":
        peak = subprocess.check_output([sys.executable, "-c", _PEAK], text=True).strip()
        yield f"stress(pcg32), peak memory of the process: {peak} MB (target: under 1,000)"
    yield from sizes()
