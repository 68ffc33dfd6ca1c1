"""A pipeline's own measures that are too slow to search by, and have a budget of calls."""
