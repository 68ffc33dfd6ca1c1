"""The most that a problem may hold. Each is far above real use, and keeps a slip from exhausting the machine."""

FILE_BYTES = 1_000_000
NESTING = 16
NAME_LETTERS = 1000
POLYGON_CORNERS = 1000
OUTLINE_CORNERS = 100
KEEP_OUT_REGIONS = 100
SPRINGS = 8
PROGRESSION = 3
"""Of a gas spring. More is a percentage that lacks its sign."""
POINTS = 2000
"""Of a path; also poses, and the pairs of a function."""
DRAWING_BYTES = 20_000_000
DRAWING_PIECES = 10_000
DRAWING_VERTICES = 100_000
DESIGNS = 100_000
WORKERS = 1024
SEED = 2**63 - 1
SMALLEST, LARGEST = 1e-15, 1e15
"""Of a length or a force. Their high powers, which the geometry takes, then stay within floating point."""
