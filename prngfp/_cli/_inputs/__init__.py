"""What `prngfp test` can read, each made into a `Sample`."""
