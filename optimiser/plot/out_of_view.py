"""A note in the corner of a picture, of whatever its key names but its view leaves out."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.path import Path
from matplotlib.text import Text

from fourbar.arrays import Points, as_xy
from optimiser.formatting import palette
from optimiser.formatting.figures import figure
from optimiser.plot import style


class OutOfView(Text):
    """It words itself as it is drawn, since equal scales leave the view unsettled until then."""

    def __init__(self, ax: Axes) -> None:
        super().__init__(0.015, 0.985, transform=ax.transAxes, va="top", zorder=1.9, in_layout=False)
        self.set(fontsize=style.FONT_SIZE - 2, color=palette.MUTED, usetex=False)
        self.set_bbox({"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1})
        self._ax = ax
        self.points: dict[str, Points] = {}
        self.curves: dict[str, list[Points]] = {}
        self.at_infinity: set[str] = set()

    def draw(self, renderer: RendererBase) -> None:
        view = self._ax.viewLim
        notes = [f"{name} at infinity" for name in sorted(self.at_infinity)]
        for name, points in self.points.items():
            rounded = np.round(as_xy(points) / view.width, 6) * view.width  # so that rounding noise reads as 0
            notes += [
                f"{name} out of view at ({figure(x)}, {figure(y)})" for x, y in rounded if not view.contains(x, y)
            ]
        for name, pieces in self.curves.items():
            if not any(Path(as_xy(piece)).intersects_bbox(view, filled=False) for piece in pieces):
                notes.append(f"{name} out of view")
        self.set_text("\n".join(notes))
        super().draw(renderer)


def out_of_view(ax: Axes) -> OutOfView:
    """The one note of these axes."""
    note = next((text for text in ax.texts if isinstance(text, OutOfView)), None)
    if note is None:
        ax.add_artist(note := OutOfView(ax))
    return note
