"""How `stress` goes through a long source: in rounds, on workers, and from a saved file."""
