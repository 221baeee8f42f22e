"""Argument checks, display, progress and other things that every part needs."""
