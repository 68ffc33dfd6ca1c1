"""What a search returns: designs, fronts, and choosing among them."""
