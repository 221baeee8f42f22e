"""Ant colonies for the travelling salesman, whose only source of chance is a stream of uniforms."""

from prngfp._support.names import publish as _publish
from prngfp.aco._colony import Colony, colony
from prngfp.aco._files import load, load_tour, save_tour
from prngfp.aco._instance import Instance, from_coordinates, from_matrix
from prngfp.aco._rules import (
    Rule,
    ant_system,
    colony_system,
    elitist,
    max_min,
    rank_based,
    reverse_trail,
    rule,
)
from prngfp.aco._sample import sample
from prngfp.aco._solve import solve
from prngfp.aco._tour import Iteration, Tour

__all__ = [
    "Colony",
    "Instance",
    "Iteration",
    "Rule",
    "Tour",
    "ant_system",
    "colony",
    "colony_system",
    "elitist",
    "from_coordinates",
    "from_matrix",
    "load",
    "load_tour",
    "max_min",
    "rank_based",
    "reverse_trail",
    "rule",
    "sample",
    "save_tour",
    "solve",
]
_publish(globals())
