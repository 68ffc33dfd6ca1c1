"""Remake docs/images/cusps.png and dwell.png. Run: python docs/pictures/cusps_and_dwells.py"""

import io
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

from fourbar import Linkage, double_points
from fourbar.dwell import design_dwell
from fourbar.synthesis import one_cusp, three_cusps, two_cusps
from optimiser.formatting import palette
from optimiser.plot import plot_linkage, style
from optimiser.plot.dwell import dwell_figure

FOLDER = Path(__file__).parents[1] / "images"


def cusps_figure() -> Figure:
    figure = style.new_figure(9, 3.2)
    examples = {
        "one-cusp alpha=25 stroke=1.25": one_cusp(25, 1.25),
        "two-cusps alpha=60 xi=45": two_cusps(60, 45),
        "three-cusps kappa=60": three_cusps(60),
    }
    for ax, (title, found) in zip(figure.subplots(1, 3), examples.items(), strict=True):
        linkage = found[0].linkage.turned(-30)
        plot_linkage(linkage, ax, labels=False).set_axis_off()
        for double in double_points(linkage):
            if double.kind == "cusp" and 0 in double.circuits:
                ax.plot(double.point.real, double.point.imag, "o", ms=13, mfc="none", mec=palette.ALLOWED, zorder=9)
        style.set_title(ax, title)
    return figure


def save(figure: Figure, name: str) -> None:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=90)
    Image.open(buffer).convert("RGB").quantize(128).save(FOLDER / name, optimize=True)


if __name__ == "__main__":
    save(cusps_figure(), "cusps.png")
    hoeken = Linkage.from_lengths(40, 20, 50, 50, 100, input_angle=105)
    save(dwell_figure(design_dwell(hoeken, 150), "Dwell", "mm"), "dwell.png")
