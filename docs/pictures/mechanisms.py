"""Remake docs/images/mechanisms.png: a design of each other kind. Run: python docs/pictures/mechanisms.py"""

from pathlib import Path

from matplotlib.figure import Figure

import optimiser
from optimiser.plot import plot_design, save_figure

NEEDS = {
    "slider-crank": ("rocker", {"slide": 30}),
    "swinging-block": ("crank", {"sweep": 150}),
    "six-bar": ("crank", {"sweep": 240}),
}

if __name__ == "__main__":
    figure = Figure(figsize=(12, 4.2), layout="constrained")
    for (kind, (drive, targets)), ax in zip(NEEDS.items(), figure.subplots(1, 3), strict=True):
        targets = targets | {"stroke": 100, "size": 90, "transmission": 35}
        front = optimiser.solve({"mechanism": kind, "drive": drive, "objectives": ["deviation"], "targets": targets})
        plot_design(front[0], ax, front.problem, legend=False).set_title(kind, loc="left")
    save_figure(figure, Path(__file__).parents[1] / "images" / "mechanisms.png", dpi=80, force=True)
