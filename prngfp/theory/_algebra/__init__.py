"""The machinery behind the proofs."""
