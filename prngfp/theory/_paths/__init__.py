"""Runs a sampler along every path that its draws can take. Start at `explore.py`."""
