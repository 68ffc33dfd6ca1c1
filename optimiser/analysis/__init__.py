"""Everything that can be said of one given linkage."""
