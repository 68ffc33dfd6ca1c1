"""Starting points, from the closed-form constructions."""
