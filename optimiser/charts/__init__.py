"""Design charts: a family's linkages over a grid of its parameters."""
