"""Batteries: many tests on one source, with one verdict."""
