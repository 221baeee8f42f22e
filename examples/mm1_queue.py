"""An M/M/1 queue, checked against theory: one long run, then two designs on common numbers."""

import sys
from functools import partial

import prngfp as pf

ARRIVAL_RATE, SLOW, FAST = 1.0, 1.5, 1.6
LONG_RUN = int(sys.argv[1]) if len(sys.argv) > 1 else 10**8
PILOT, WARM_UP, CUSTOMERS = 100_000, 200, 5000


def lindley(wait, customer):
    """Each wait is the last, plus a service, less the gap between arrivals."""
    work, gap = customer
    return max(0.0, wait + work - gap)


def waits(service_rate, g):
    # Arrivals and services get a stream each, so customer k is the same in every design.
    arrivals, service = pf.split(g, "arrivals", "service")
    gaps = pf.variates.exponential(ARRIVAL_RATE)(pf.uniforms(arrivals))
    work = pf.variates.exponential(service_rate)(pf.uniforms(service))
    return pf.Fold(lindley, 0.0).scan(zip(work, gaps, strict=True))  # large jobs compile `lindley`


def mean_wait(service_rate, g):
    return pf.to_array(waits(service_rate, g), WARM_UP + CUSTOMERS)[WARM_UP:].mean()


def theory(service_rate):
    return ARRIVAL_RATE / (service_rate * (service_rate - ARRIVAL_RATE))


def show(label, interval, expected):
    print(f"{label} from {interval[0]:.4f} to {interval[1]:.4f}, theory {expected:.4f}\n")


run = waits(SLOW, pf.pcg64(1))
start = pf.stats.warm_up()(pf.take(PILOT)(run))
print(f"The queue warms up in {int(start)} of its first {PILOT:,} customers, which are left out")
print(f"The next {LONG_RUN:,} customers, with 99% intervals")
show("The mean wait is", pf.stats.batch_means(0.99)(pf.take(LONG_RUN)(run)).interval, theory(SLOW))

designs = {"slow": partial(mean_wait, SLOW), "fast": partial(mean_wait, FAST)}
study = pf.study.compare_designs(designs, pf.pcg64(2), confidence=0.99)
print(study)
show("The change is", study.rows["fast"].difference_interval, theory(FAST) - theory(SLOW))
