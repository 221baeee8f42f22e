"""Compiles the hand-written kernels through Numba, and caches them on disk."""
