"""What `fit` is made of: estimators, a bootstrap, and checks on the data."""
