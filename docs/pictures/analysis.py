"""Remake docs/images/analysis.png and chart.png. Run: python docs/pictures/analysis.py"""

import io
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

import optimiser
from fourbar import Linkage
from objectives import Conditions
from optimiser.plot.analysis import analysis_figure
from optimiser.plot.chart import chart_figure

FOLDER = Path(__file__).parents[1] / "images"


def save(figure: Figure, name: str, dpi: int) -> None:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=dpi)
    Image.open(buffer).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE).save(FOLDER / name, optimize=True)


if __name__ == "__main__":
    hoeken = Linkage.from_lengths(80, 40, 100, 100, 200, input_angle=90)
    analysis = optimiser.analyse(hoeken, [0.01, 0.2], at=130, input_turn=180, conditions=Conditions("crank"), unit="mm")
    save(analysis_figure(analysis, "Hoeken's linkage"), "analysis.png", 80)
    chart = optimiser.chart("ball-double-burmester", {"alpha_a": (1, 20, 0.25), "alpha_b": (10, 55, 0.5)})
    save(chart_figure(chart, "ball-double-burmester"), "chart.png", 80)
