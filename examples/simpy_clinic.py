"""A SimPy model of a clinic: should its two doctors each have a queue, or share one?

Usage: python simpy_clinic.py [PICTURE]. It needs SimPy: pip install simpy.
"""

import sys
from functools import partial
from statistics import fmean

import simpy

import prngfp as pf

GAP = pf.variates.exponential(rate=1 / 6)  # a patient every six minutes
VISIT = pf.variates.exponential(rate=1 / 9)
BACKLOG, PATIENTS = 40, 1500  # the clinic opens with a crowd at its door


def waits(queues, patients, g):
    """How long each patient waits, in order of arrival, with two doctors and so many queues."""
    arrivals, visits, choices = map(pf.uniforms, pf.split(g, "arrivals", "visits", "choices"))
    clinic = simpy.Environment()
    rooms = [simpy.Resource(clinic, capacity=2 // queues) for _ in range(queues)]
    waited = [0.0] * patients

    def patient(k, room, visit):
        arrived = clinic.now
        with room.request() as turn:
            yield turn
            waited[k] = clinic.now - arrived
            yield clinic.timeout(visit)

    def door():
        # All of a patient's numbers are drawn on arrival, so patient k is the same in each design.
        for k, gap, visit, choice in zip(
            range(patients), GAP(arrivals), VISIT(visits), choices, strict=False
        ):
            yield clinic.timeout(0 if k < BACKLOG else gap)
            clinic.process(patient(k, rooms[int(choice * queues)], visit))

    clinic.process(door())
    clinic.run()
    return waited


def mean_wait(queues, warm_up, g):
    return fmean(waits(queues, warm_up + PATIENTS, g)[warm_up:])


pilot, main = pf.split(pf.pcg64(1), "pilot", "main")

# One run is too noisy to show where the crowd has cleared, so average a few, patient by patient.
runs = pf.replicate(partial(waits, 2, PATIENTS), pilot, 10)
warm_up = int(pf.stats.warm_up()(map(fmean, zip(*runs, strict=True))))
print(f"The warm-up is {warm_up} patients. Mean waits after that are in minutes.\n")

designs = {
    "a queue each": partial(mean_wait, 2, warm_up),
    "one queue": partial(mean_wait, 1, warm_up),
}
study = pf.study.compare_designs(designs, main, replications=20)
print(study)
print("Queueing theory gives 27.0 with a queue each, and 11.6 with one queue.")
if sys.argv[1:]:
    pf.plot.designs(study).figure.savefig(sys.argv[1])
