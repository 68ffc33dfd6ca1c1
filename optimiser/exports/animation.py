"""The mechanism moving, as a GIF that loops."""

import io
from collections.abc import Mapping

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from fourbar.arrays import Points, as_xy
from fourbar.kernel import TRACER
from optimiser.analysis.targets import Sketch
from optimiser.exports.subject import Subject
from optimiser.formatting import palette
from optimiser.formatting.words import shortened
from optimiser.plot import style
from optimiser.plot.linkage import draw_bodies
from optimiser.plot.settings import default_settings

_FRAMES = 72
_MILLISECONDS = 50
_WIDTH, _DPI = 6.4, 100
_LONGEST_TITLE = 56


@default_settings()
def gif_bytes(subject: Subject) -> bytes:
    """A crank turns fully at a steady speed. Any other drive goes to the end of its stroke and back."""
    tracks = subject.mechanism.cycle(np.arange(_FRAMES) / _FRAMES)
    ax = _scene(subject, tracks)
    canvas = FigureCanvasAgg(ax.figure)  # type: ignore[arg-type]
    canvas.draw()
    scenery = canvas.copy_from_bbox(ax.figure.bbox)
    ax.set_autoscale_on(False)
    frames = []
    for frame in range(_FRAMES):
        canvas.restore_region(scenery)
        for artist in _draw_links(ax, subject, {name: track[frame] for name, track in tracks.items()}):
            ax.draw_artist(artist)
            artist.remove()
        frames.append(Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB"))
    return _encoded(frames)


def _scene(subject: Subject, tracks: Mapping[str, Points]) -> Axes:
    """Everything that stays still, framed to hold every pose."""
    figure, target = style.new_figure(_WIDTH, 5.2, arrange=False), subject.target
    figure.set_dpi(_DPI)
    subject.set_scene(ax := figure.add_axes((0.125, 0.1, 0.85, 0.77)))
    # A rocker's whole curve may be far larger than its travel, so the view is fitted to the travel.
    targets = (target.points, *target.lines) if isinstance(target, Sketch) else ()
    if isinstance(target, Sketch) and target.body[1:]:  # An outline may swing wide between its poses.
        targets = (*targets, _carried(subject, target.body[1][:, None], tracks).ravel())
    points = as_xy(np.concatenate([*tracks.values(), *targets]))
    ax.dataLim.set_points(np.array([points.min(axis=0), points.max(axis=0)]))
    ax.autoscale_view()
    style.as_text(
        figure.text(0.125, 0.94, "", fontsize=12, color=palette.INK), shortened(subject.title, _LONGEST_TITLE)
    )
    style.as_text(figure.text(0.125, 0.895, "", fontsize=style.FONT_SIZE, color=palette.STROKE), subject.performance)
    return ax


def _draw_links(ax: Axes, subject: Subject, at: Mapping[str, complex]) -> list[Artist]:
    """Add one pose, with any body that the coupler carries, and return what that added, lowest first."""
    mechanism, target = subject.mechanism, subject.target
    drawn = draw_bodies(ax, mechanism, at)
    for line in target.body if isinstance(target, Sketch) else ():
        drawn += ax.plot(*as_xy(_carried(subject, line, at)).T, color=palette.INK, linewidth=1.6)
    return drawn


def _carried(subject: Subject, line: Points, at: Mapping[str, complex] | Mapping[str, Points]) -> Points:
    """With the coupler, from the start."""
    mechanism, start = subject.mechanism, subject.mechanism.start
    tail, head, *_ = next(body for body in mechanism.moving if TRACER in body.points).fixed_points
    return np.asarray(at[tail] + (line - start[tail]) * (at[head] - at[tail]) / (start[head] - start[tail]))


def _encoded(frames: list[Image.Image]) -> bytes:
    """One palette and no dithering keep the still parts alike from frame to frame, so they are stored once."""
    samples = Image.fromarray(np.vstack([np.asarray(frame) for frame in frames[:: len(frames) // 3]]))
    palette = samples.quantize(127, Image.Quantize.FASTOCTREE)
    # The paper would come out off-white, as the mean of the palest colours.
    colours = np.array(palette.getpalette(), np.uint8).reshape(-1, 3)
    colours[colours.min(axis=1) >= 246] = 255
    palette.putpalette(colours.tobytes())
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    buffer = io.BytesIO()
    first.save(buffer, "GIF", save_all=True, append_images=rest, duration=_MILLISECONDS, loop=0)
    return buffer.getvalue()
