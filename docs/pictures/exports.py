"""Remake docs/images/linkage.gif and drawing.svg from a real search. Run: python docs/pictures/exports.py"""

from pathlib import Path

import optimiser

DOCS = Path(__file__).parents[1]

if __name__ == "__main__":
    front = optimiser.solve({"name": "Arm", "drive": "crank", "targets": {"stroke": 100, "deviation": 0.05}})
    optimiser.export(front.recommended, DOCS / "images" / "linkage.gif", front.problem, force=True)
    optimiser.export(front.recommended, DOCS / "images" / "drawing.svg", front.problem, scale="1:3", force=True)
