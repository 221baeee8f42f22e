"""Tests on uniforms and variates, and adapters that choose what a test sees."""
