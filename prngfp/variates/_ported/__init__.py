"""The machinery of the samplers that repeat other platforms' numbers."""
