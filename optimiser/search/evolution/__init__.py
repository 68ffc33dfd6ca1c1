"""Global search: one population, evolved by pymoo."""
