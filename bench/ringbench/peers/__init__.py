"""Other solvers. Each module is a program that makes one run with one seed on one core."""
