"""Runs a plain step on symbolic integers, and gives the graph of what it computes."""
