"""An M/M/1 queue, checked against theory: one long run, then two designs on common numbers."""

from functools import partial
from itertools import accumulate
from operator import sub

from toolz import drop, pipe

import prngfp as pf

ARRIVAL_RATE, SLOW, FAST = 1.0, 1.5, 1.6
LONG_RUN, WARM_UP, CUSTOMERS = 100_000, 200, 5000


def waits(service_rate, g):
    """Lindley's recursion: each wait is the last, plus a service, less the gap between arrivals."""
    # Arrivals and services get a stream each, so customer k is the same in every design.
    arrivals, service = pf.split(g, "arrivals", "service")
    gaps = pf.buffered(pf.variates.exponential(ARRIVAL_RATE)(pf.uniforms(arrivals)))
    work = pf.buffered(pf.variates.exponential(service_rate)(pf.uniforms(service)))
    return accumulate(map(sub, work, gaps), lambda wait, x: max(0.0, wait + x), initial=0.0)


def mean_wait(service_rate, g):
    return pipe(drop(WARM_UP, waits(service_rate, g)), pf.take(CUSTOMERS), pf.stats.moments()).mean


def theory(service_rate):
    return ARRIVAL_RATE / (service_rate * (service_rate - ARRIVAL_RATE))


def show(label, interval, expected):
    print(f"{label} from {interval[0]:.4f} to {interval[1]:.4f}, theory {expected:.4f}\n")


run = pf.to_array(waits(SLOW, pf.pcg64(1)), LONG_RUN)
start = pf.stats.warm_up()(run)
print(f"One run of {LONG_RUN:,} customers, less a warm-up of {int(start)}, with 99% intervals")
show("The mean wait is", pf.stats.batch_means(0.99)(run[start:]).interval, theory(SLOW))

designs = {"slow": partial(mean_wait, SLOW), "fast": partial(mean_wait, FAST)}
study = pf.study.compare_designs(designs, pf.pcg64(2), confidence=0.99)
print(study)
show("The change is", study.rows["fast"].difference_interval, theory(FAST) - theory(SLOW))
