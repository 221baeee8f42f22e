"""Loops over a user's map, filter or fold."""
