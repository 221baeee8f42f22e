"""The machinery below the distributions: block forms, tables, integrals and kernels."""
