"""The colony's kernels, and the arrays that they work on."""
