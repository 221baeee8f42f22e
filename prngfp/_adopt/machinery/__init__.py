"""From a source to a recipe, by tracing, and from a recipe to a family."""
