"""The six-bar of least wobble: the four-bar and the dyad of a dwell, refined together."""
