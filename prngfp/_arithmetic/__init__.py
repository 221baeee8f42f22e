"""Number theory and linear algebra over GF(2), on plain integers."""
