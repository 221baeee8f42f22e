"""A generator that passed the tests of its day, and got physics wrong.

Ferrenberg, Landau and Wong (1992) ran Wolff's algorithm on the 16 x 16 Ising model, a grid of
magnets whose energy and specific heat are known exactly, and found R250 far off.

Usage: python ising.py [CLUSTERS], the number in each replication. The default takes a minute.
"""

import math
import sys

import numba
import numpy as np

import prngfp as pf

SIDE = 16
SITES = SIDE * SIDE
COUPLING = math.log(1 + math.sqrt(2)) / 2  # one over the critical temperature
JOINS = 1 - math.exp(-2 * COUPLING)  # the chance that a neighbour of equal spin joins the cluster
EXACT_ENERGY, EXACT_HEAT = -1.4530649, 1.4987050  # for each site
CLUSTERS = int(sys.argv[1]) if sys.argv[1:] else 100_000
WARM_UP, REPLICATIONS = 200, 20

GRID = np.arange(SITES).reshape(SIDE, SIDE)  # its edges wrap round
NEIGHBOURS = np.stack([np.roll(GRID, by, axis).ravel() for by in (1, -1) for axis in (0, 1)], 1)


@numba.njit
def wolff(rng, clusters):
    """The energy per site after each flip of a cluster, grown from a random site."""
    spins, stack, energies = np.ones(SITES, np.int8), np.empty(SITES, np.int64), np.empty(clusters)
    for k in range(clusters):
        stack[0], size = int(rng.random() * SITES), 1
        old = spins[stack[0]]
        spins[stack[0]] = -old
        while size:
            size -= 1
            for site in NEIGHBOURS[stack[size]]:
                if spins[site] == old and rng.random() < JOINS:
                    spins[site], stack[size] = -old, site
                    size += 1
        bonds = 0
        for site in range(SITES):
            bonds += spins[site] * (spins[NEIGHBOURS[site, 0]] + spins[NEIGHBOURS[site, 1]])
        energies[k] = -bonds / SITES
    return energies


def settled_energies(uniforms):
    return wolff(pf.as_numpy(uniforms), WARM_UP + CLUSTERS)[WARM_UP:]


def energy(uniforms):
    return settled_energies(uniforms).mean()


def specific_heat(uniforms):
    return COUPLING**2 * SITES * settled_energies(uniforms).var()


generators = {"PCG64": pf.pcg64(1), "R250": pf.r250(1)}
for simulation, exact in [(energy, EXACT_ENERGY), (specific_heat, EXACT_HEAT)]:
    print(
        pf.study.compare_simulation(generators, simulation, REPLICATIONS, exact=exact), end="\n\n"
    )

print("stats.stress would have warned of this, with no model at all:")
for name, g in generators.items():
    report = pf.stats.stress(pf.jump(g, 10**30), size=2**24)  # far on, so the seed is not to blame
    print(f"{name} {report.summary}")
