"""Moreira and Mourao's critical value functions, and two solvers for them."""
