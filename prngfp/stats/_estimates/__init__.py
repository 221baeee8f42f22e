"""Output analysis: summaries of a simulation's results, with their intervals."""
