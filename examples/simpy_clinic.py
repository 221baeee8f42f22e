"""A SimPy model of a clinic, from observed visits to a choice of doctors and queues.

Usage: python simpy_clinic.py [PICTURE]. It needs SimPy: pip install simpy.

clinic_visits.csv stands in for a stopwatch's log: its 300 rows were drawn with this library.
"""

import sys
from functools import partial
from pathlib import Path
from statistics import fmean

import simpy

import prngfp as pf

LOG = Path(__file__).with_name("clinic_visits.csv")
BACKLOG, PATIENTS = 40, 1000  # the clinic opens with a crowd at its door
DOCTOR_COST = 3  # an hour of a doctor costs as much as so many hours of patients' waiting

fits = {name: pf.stats.fit()(pf.read_numbers(LOG, name)) for name in ("gap", "visit")}
for name, found in fits.items():
    print(f"{name}: {found.conclusion}")
GAP, VISIT = fits["gap"].best, fits["visit"].best


def day(doctors, queues, patients, g):
    """Each patient's wait, in order of arrival, and the (time, number waiting) at each change."""
    arrivals, visits, choices = map(pf.uniforms, pf.split(g, "arrivals", "visits", "choices"))
    clinic = simpy.Environment()
    rooms = [simpy.Resource(clinic, capacity=doctors // queues) for _ in range(queues)]
    waits, crowd = [0.0] * patients, [(0, 0)]

    def patient(k, room, visit):
        arrived = clinic.now
        crowd.append((arrived, crowd[-1][1] + 1))
        with room.request() as turn:
            yield turn
            waits[k] = clinic.now - arrived
            crowd.append((clinic.now, crowd[-1][1] - 1))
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
    return waits, crowd


def outputs(doctors, queues, warm_up, g):
    waits, crowd = day(doctors, queues, warm_up + PATIENTS, g)
    waiting = pf.stats.time_average(batches=1)(crowd[2 * warm_up :]).mean  # two changes a patient
    return {"wait": fmean(waits[warm_up:]), "cost": waiting + DOCTOR_COST * doctors}


pilot, main = pf.split(pf.pcg64(1), "pilot", "main")

# One run is too noisy to show where the crowd has cleared, so average a few, patient by patient.
runs = pf.replicate(lambda g: day(2, 2, PATIENTS, g)[0], pilot, 10)
warm_up = int(pf.stats.warm_up()(map(fmean, zip(*runs, strict=True))))
print(f"The warm-up is {warm_up} patients. Waits are in minutes.\n")

designs = {  # how many doctors, and whether they share a queue
    "two apart": partial(outputs, 2, 2, warm_up),
    "two sharing": partial(outputs, 2, 1, warm_up),
    "three sharing": partial(outputs, 3, 1, warm_up),
}
studies = pf.study.compare_designs(designs, main, replications=20)
print(studies)
print(f"\nThe cheapest: {' or '.join(studies['cost'].best(lowest=True))}.")
if sys.argv[1:]:
    pf.plot.designs(studies["cost"]).figure.savefig(sys.argv[1])
