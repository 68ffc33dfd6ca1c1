"""The front: where to solve next, and which designs to report."""
