"""What `prngfp test` can read, each as a `Sample`. `files` and `objects` are the ways in."""
