"""The problem in an optimiser's terms: variables, constraints and objectives."""
