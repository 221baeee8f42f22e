"""The four ideas: a generator, its streams, stages and folds."""
