"""The linkage moving, as a GIF that loops."""

import io
import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from PIL import Image

from fourbar import Linkage
from fourbar.arrays import Points, as_xy
from optimiser.analysis.targets import Sketch, has_tracer, sketch
from optimiser.exports.subject import Subject
from optimiser.formatting import palette
from optimiser.formatting.words import shortened
from optimiser.plot import plot_design, plot_linkage, style
from optimiser.plot.settings import default_settings
from optimiser.results.design import Design
from optimiser.text.design import performance

_FRAMES = 72
_MILLISECONDS = 50
_WIDTH, _DPI = 6.4, 100
_LONGEST_TITLE = 56


@default_settings()
def gif_bytes(subject: Subject) -> bytes:
    """A crank turns fully at a steady speed. Any other drive goes to the end of its stroke and back."""
    design = subject.design
    phase = np.arange(_FRAMES) / _FRAMES
    if subject.drive == "crank":
        poses = design.linkage.poses(math.copysign(360, design.input_turn) * phase).joints()
    else:
        poses = design.linkage.poses(design.input_turn * np.sin(np.pi * phase) ** 2).joints()
    shapes = sketch(design) if design.goal else None
    ax = _scene(subject, poses, shapes)
    canvas = FigureCanvasAgg(ax.figure)  # type: ignore[arg-type]
    canvas.draw()
    scenery = canvas.copy_from_bbox(ax.figure.bbox)
    ax.set_autoscale_on(False)
    frames = []
    for pose in poses:
        canvas.restore_region(scenery)
        for artist in _draw_links(ax, design, pose, shapes.body if shapes else None):
            ax.draw_artist(artist)
            artist.remove()
        frames.append(Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB"))
    return _encoded(frames)


def _scene(subject: Subject, poses: Points, shapes: Sketch | None) -> Axes:
    """Everything that stays still, framed to hold every pose."""
    design = subject.design
    figure = style.new_figure(_WIDTH, 5.2, arrange=False)
    figure.set_dpi(_DPI)
    ax = plot_design(design, figure.add_axes((0.125, 0.1, 0.85, 0.77)), subject.problem, legend=False)
    links = _draw_links(ax, design, design.linkage.joints, None)
    moving = {_outline(artist) for artist in links}
    for artist in _artists(ax):
        if _outline(artist) in moving or artist.get_label() == "end pose":
            artist.remove()
    # A rocker's whole curve may be far larger than its travel, so the view is fitted to the travel.
    targets = (shapes.points, *shapes.lines) if shapes else ()
    points = as_xy(np.concatenate([poses[:, : 4 + has_tracer(design.goal)].ravel(), *targets]))
    ax.dataLim.set_points(np.array([points.min(axis=0), points.max(axis=0)]))
    ax.autoscale_view()
    style.as_text(
        figure.text(0.125, 0.94, "", fontsize=12, color=palette.INK), shortened(subject.title, _LONGEST_TITLE)
    )
    style.as_text(figure.text(0.125, 0.895, "", fontsize=style.FONT_SIZE, color=palette.STROKE), performance(design))
    return ax


def _artists(ax: Axes) -> list[Line2D | Patch]:
    return [*ax.lines, *ax.patches]


def _outline(artist: Line2D | Patch) -> tuple[float, bytes]:
    points = artist.get_xydata() if isinstance(artist, Line2D) else artist.get_path().vertices
    return artist.get_zorder(), np.asarray(points).tobytes()


def _draw_links(ax: Axes, design: Design, pose: Points, body: Points | None) -> list[Line2D | Patch]:
    """Add one pose, with any body that the coupler carries, and return what that added, lowest first."""
    before, names = set(_artists(ax)), (ax.get_xlabel(), ax.get_ylabel())
    linkage, start = Linkage.from_points(pose), design.linkage
    plot_linkage(linkage, ax, curve=False, labels=False, tracer=has_tracer(design.goal))
    if body is not None:
        carried = linkage.pin_a + (body - start.pin_a) * (linkage.pin_b - linkage.pin_a) / (start.pin_b - start.pin_a)
        ax.plot(*as_xy(carried).T, color=palette.INK, linewidth=1.6, zorder=6.5)
    style.label_axes(ax, *names)
    return sorted((artist for artist in _artists(ax) if artist not in before), key=lambda artist: artist.get_zorder())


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
