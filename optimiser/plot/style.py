"""The look of axes and text. Nothing here changes Matplotlib's settings."""

from typing import Any

from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator, ScalarFormatter

from optimiser.formatting import figures, palette
from optimiser.formatting.words import plain_lines

# A fixed pivot's marker: a triangle that hangs from its apex.
SUPPORT = MarkerStyle(Path([(0, 0), (-0.62, -1), (0.62, -1), (0, 0)], closed=True))

FONT_SIZE = 9
_FONT = "DejaVu Sans"  # comes with Matplotlib


def new_figure(width: float = 7.0, height: float = 5.0, *, arrange: bool = True) -> Figure:
    """A figure, in inches, that pyplot knows nothing of. Arranging its axes automatically doubles the drawing time."""
    figure = Figure(figsize=(width, height), facecolor="white")
    figure.set_layout_engine("constrained" if arrange else "none")
    FigureCanvasAgg(figure)
    return figure


def styled_axes(ax: Axes | None) -> Axes:
    """The axes given, or those of a new pyplot figure, with a quiet frame and grid."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(layout="constrained").add_subplot()
    for side, spine in ax.spines.items():
        spine.set(color=palette.MUTED, linewidth=0.6, visible=side in ("left", "bottom"))
    ax.tick_params(colors=palette.MUTED, labelsize=FONT_SIZE - 1, length=3, width=0.6)
    ax.grid(color=palette.GRID, linewidth=0.6)
    ax.set_axisbelow(True)
    return ax


class _WholeValues(ScalarFormatter):
    def __init__(self) -> None:
        super().__init__(useOffset=False, useMathText=False, usetex=False)
        self.set_scientific(False)

    def __call__(self, x: float, pos: int | None = None) -> str:
        reach = max(map(abs, self.axis.get_view_interval())) if self.axis else 1.0
        if 1e-3 <= reach < 1e12:
            return super().__call__(x, pos)
        return self.fix_minus(figures.figure(x if abs(x) > 1e-12 * reach else 0.0, 12))


def plain_ticks(axis: Axis, count: int = 6) -> None:
    """Whole values at the ticks: an offset or a factor in the corner is easily missed."""
    axis.set_major_formatter(_WholeValues())
    axis.set_major_locator(MaxNLocator(count, steps=[1, 2, 5, 10]))


def decade_ticks(axis: Axis, decades: float) -> None:
    """Ticks for a log scale, without the mathtext that is slow to start."""
    axis.set_major_locator(LogLocator(subs=(1.0,) if decades > 2.5 else (1.0, 2.0, 5.0), numticks=12))
    axis.set_major_formatter(FuncFormatter(lambda value, _: figures.figure(value)))
    axis.set_minor_locator(NullLocator())


def as_text(artist: Text, text: str) -> Text:
    """Show `text` as written, never as mathtext, borrowing from installed fonts any glyphs that the usual one lacks."""
    text = plain_lines(text)
    families, missing = [_FONT], _lacking(_FONT, {c for c in text if not c.isascii()})
    if missing:
        upright = {f.name for f in font_manager.fontManager.ttflist if f.style == "normal" and f.weight == 400}
        # Matplotlib's mathematical fonts and its placeholder font claim characters that they do not draw.
        for family in sorted(name for name in upright if not name.startswith(("cm", "STIX", "Last Resort"))):
            if (left := _lacking(family, missing)) != missing:
                families.append(family)
                missing = left
    artist.set(text="".join("□" if c in missing else c for c in text), fontfamily=families)
    artist.set(parse_math=False, usetex=False)
    return artist


def label_axes(ax: Axes, x: str, y: str, ticks: tuple[int, ...] = ()) -> None:
    """With `ticks`, also about that many plain ticks on each axis."""
    for axis, count in zip((ax.xaxis, ax.yaxis), ticks, strict=False):
        plain_ticks(axis, count)
    as_text(ax.set_xlabel("", color=palette.INK, fontsize=FONT_SIZE), x)
    as_text(ax.set_ylabel("", color=palette.INK, fontsize=FONT_SIZE), y)


def set_title(ax: Axes, title: str) -> None:
    # A fixed height spares Matplotlib from measuring every tick label to find one.
    as_text(ax.set_title("", loc="left", y=1.0, color=palette.INK, fontsize=FONT_SIZE + 1), title)


def add_legend(ax: Axes, **placement: Any) -> None:
    """A legend of whatever has a label, if anything has. `placement` goes to `Axes.legend`."""
    if ax.get_legend_handles_labels()[0]:
        legend = ax.legend(
            fontsize=FONT_SIZE - 1, labelcolor=palette.INK, edgecolor=palette.GRID, framealpha=0.9, **placement
        )
        for entry in legend.get_texts():
            as_text(entry, entry.get_text())


def _lacking(family: str, characters: set[str]) -> set[str]:
    if not characters:
        return characters
    try:
        font = font_manager.get_font(font_manager.findfont(font_manager.FontProperties(family=[family])))
    except (OSError, RuntimeError):  # an installed font that cannot be read
        return characters
    return {c for c in characters if not font.get_char_index(ord(c))}
