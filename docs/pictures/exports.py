"""Remake docs/images/linkage.gif and drawing.svg from a real search. Run: python docs/pictures/exports.py"""

from pathlib import Path

import optimiser

DOCS = Path(__file__).parents[1]

if __name__ == "__main__":
    front = optimiser.solve(DOCS.parent / "problems" / "examples" / "half-turn.toml")
    optimiser.export(front.pick(), DOCS / "images" / "linkage.gif", front.problem)
    optimiser.export(front.pick(), DOCS / "images" / "drawing.svg", front.problem, scale="1:3")
