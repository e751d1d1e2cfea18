"""Independent solvers, held against each other."""
