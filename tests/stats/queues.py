"""Waits of an M/M/1 queue, made with NumPy alone."""

import numpy as np


def waits(seed, n, load=0.8, first=0.0):
    rng = np.random.default_rng(seed)
    walk = np.cumsum(rng.exponential(1, n) - rng.exponential(1 / load, n))
    return walk - np.minimum(np.minimum.accumulate(walk), -first)


def mean_wait(load=0.8):
    return load / (1 - load)


def lengths(seed, n, load=0.8):
    """The time of each arrival or chance of a departure, and the number in the system after it."""
    rng = np.random.default_rng(seed)
    walk = np.cumsum(np.where(rng.random(n) < load / (1 + load), 1, -1))
    levels = walk - np.minimum(np.minimum.accumulate(walk), 0)
    times = np.cumsum(rng.exponential(1 / (1 + load), n))
    return list(zip(times.tolist(), levels.tolist(), strict=True))
