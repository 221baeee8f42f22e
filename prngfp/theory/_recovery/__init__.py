"""Searches for a generator of each kind. They only guess: `identify` checks."""
