"""The checks behind the assertions on distributions. Each gives its worst `Misfit`."""
