"""What the tests are built from. `folds` shows how the parts fit together."""
