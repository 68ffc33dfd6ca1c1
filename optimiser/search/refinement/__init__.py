"""Local search: from a promising candidate to a verified design."""
