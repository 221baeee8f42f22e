"""Many streams from one generator: by distance along its cycle, or by name."""
