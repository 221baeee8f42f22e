"""Readers of cities: TSPLIB's files, tables and data frames."""
