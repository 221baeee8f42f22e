"""Turns code that keeps its state in objects, closures, globals or frames into a pure generator."""
