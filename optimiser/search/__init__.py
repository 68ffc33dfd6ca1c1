"""The search: seeds, evolution, refinement and verification. Nothing here is public."""
