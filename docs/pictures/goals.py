"""Remake docs/images/goals.png: the examples for a path, poses and a function. Run: python docs/pictures/goals.py"""

import tomllib
from pathlib import Path

from matplotlib.figure import Figure

import optimiser
import problems
from optimiser.plot import plot_design, save_figure

if __name__ == "__main__":
    figure = Figure(figsize=(12, 4.2), layout="constrained")
    for name, ax in zip(("scoop", "lid", "square-law"), figure.subplots(1, 3), strict=True):
        front = optimiser.solve(tomllib.loads(problems.example_text(name)))
        plot_design(front.recommended, ax, front.problem, legend=False).set_title(name, loc="left")
    save_figure(figure, Path(__file__).parents[1] / "images" / "goals.png", dpi=80, force=True)
