"""Tests on the bits of integer words."""
