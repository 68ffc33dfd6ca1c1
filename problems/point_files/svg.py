"""The paths and shapes that show in an SVG drawing, with y upwards from the foot of the page."""

import re
from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import Any, NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from fourbar.arrays import Points
from problems.decoding import decoded
from problems.errors import ProblemError, shown
from problems.point_files.outlines import ROUGH, SAMPLING, Drawing, check_counts, chords_for, diagonal
from problems.point_files.svg_styles import apply_styles
from problems.point_files.svg_values import NUMBER, QUANTITY, Viewport, path_segments

_SHAPES = ("path", "polyline", "polygon", "line", "rect", "circle", "ellipse")
_DRAWN = (*_SHAPES, "svg", "g", "a", "switch", "use")
_AXES = dict.fromkeys(("x", "x1", "x2", "cx", "rx", "width"), "x") | {"r": "r"}  # The other lengths are along y.
_PAINT = {"fill": "black", "stroke": "none", "fill-opacity": "1", "stroke-opacity": "1", "visibility": "visible"}
_ZERO = re.compile(r"[0.]+%?")
_INKSCAPE = "{http://www.inkscape.org/namespaces/inkscape}version"
_XLINK = "{http://www.w3.org/1999/xlink}href"
_WHOLE_PAGE = 0.99  # of its area. A frame is often drawn half its outline's width inside the page.


class _Run(NamedTuple):
    """Segments with no break between them."""

    segments: list[Any]
    matrix: Any
    painted: bool


def read_svg(data: bytes) -> Drawing:
    try:
        text = decoded(data).lstrip()
        root = ElementTree.fromstring(text)  # Expat fetches no external entity, and limits the growth of internal ones.
        if _tag(root) != "svg":
            raise ValueError("it has no <svg> at its root")
        apply_styles(root, lambda element: _tag(element) in (*_DRAWN, "symbol"))
        with np.errstate(all="ignore"):  # An infinite coordinate is refused later.
            return _drawing(root, _pixels_per_inch(root, text))
    except ProblemError:
        raise
    except Exception as error:  # svgelements raises errors of many kinds for a damaged file.
        cause = f"the SVG cannot be read ({str(error)[:100] or 'a path or a shape is incomplete'})"
        raise ProblemError(cause, "export it again, as plain SVG") from None


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _pixels_per_inch(root: Element, text: str) -> int:
    """By the program that saved it last. Inkscape keeps Illustrator's marks."""
    if version := root.get(_INKSCAPE):
        return 90 if re.match(r"0\.(?:[1-8]|9[01])", version) else 96
    # Illustrator's "Export As" leaves no comment, but names layers in its own way.
    return 72 if re.search(r"Generator: Adobe Illustrator|ns\.adobe\.com/AdobeIllustrator| data-name=", text) else 96


def _drawing(root: Element, per_inch: int) -> Drawing:
    import svgelements as svg

    stated = {
        name: root.attrib[name].strip().lower()
        for name in ("width", "height")
        if not root.get(name, "auto").strip().endswith(("auto", "%"))
    }
    sides = {name: Viewport(0, 0, per_inch).length(name, value, "x") for name, value in stated.items()}
    width, height = sides.get("width", 0.0), sides.get("height", 0.0)
    if box := _view_box(root):  # A missing side keeps its shape.
        width = width or height * box[2] / box[3] or box[2]
        height = height or width * box[3] / box[2]
    # A browser turns the whole drawing about the middle of its page.
    root.attrib = {"transform-origin": f"{width / 2} {height / 2}"} | root.attrib
    root.attrib |= {"x": "0", "y": "0", "width": str(width), "height": str(height)}
    runs = list(_Walk(root).runs(root, svg.Matrix(), Viewport(width, height, per_inch), _PAINT))
    check_counts(pieces=len(runs))
    # Frames and unpainted shapes count only where there is nothing else.
    showing = [run for run in runs if run.painted and not _is_page(run, width, height)]
    page_unit = next((QUANTITY.sub(r"\2", value) for value in stated.values()), "") or "px"
    unit = page_unit if page_unit in ("cm", "in") else "mm"
    pixels = Viewport(0, 0, per_inch).length("unit", f"1{unit}", "x")
    pieces = [(piece.conj() + 1j * height) / pixels for piece in _sampled(showing or runs)]
    return Drawing(pieces, unit, page_unit if box and page_unit != "px" else f"pixels, taken as {per_inch} to the inch")


def _view_box(element: Element) -> list[float]:
    return [float(number) for number in NUMBER.findall(element.get("viewBox", ""))]


class _Walk:
    """svgelements has a walk of its own, which misreads styles, units and nested viewports."""

    def __init__(self, root: Element) -> None:
        self.by_id = {f"#{element.get('id')}": element for element in root.iter()}
        self.objects = self.numbers = 0

    def runs(
        self, element: Element, matrix: Any, view: Viewport, paint: Mapping[str, str], size: Mapping[str, str] = {}
    ) -> Iterator[_Run]:
        """`paint` is inherited, and `size` is the width and height that a clone gives to a symbol."""
        import svgelements as svg

        tag = _tag(element)
        own = {name: value.strip() for name, value in element.items() if value.strip() not in ("inherit", "auto", "")}
        self.objects += 1
        self.numbers += len(NUMBER.findall(own.get("d") or own.get("points", "")))
        check_counts(self.objects, self.numbers // 2)
        if own.get("display", "").lower() == "none" or _ZERO.fullmatch(own.get("opacity", "1")):
            return
        paint = {name: own.get(name, value).lower() for name, value in paint.items()}
        matrix = view.transform(own) * matrix
        if tag in _SHAPES:
            for is_move, run in groupby(_segments(tag, own, view), lambda segment: isinstance(segment, svg.Move)):
                if not is_move and paint["visibility"] not in ("hidden", "collapse"):
                    yield _Run(list(run), matrix, _is_painted(paint))
            return
        children = [child for child in element if _tag(child) in _DRAWN]
        if tag in ("use", "svg", "symbol"):
            matrix = svg.Matrix.translate(*_lengths(own, view, "x", "y")) * matrix
        if tag in ("svg", "symbol"):
            width, height = _lengths({"width": "100%", "height": "100%", **own, **size}, view, "width", "height")
            if box := _view_box(element):
                fit = svg.Viewbox.viewbox_transform(0, 0, width, height, *box, own.get("preserveAspectRatio"))
                matrix, width, height = svg.Matrix(fit) * matrix, box[2], box[3]
            view = Viewport(width, height, view.per_inch)
        size = {}
        if tag == "use" and (link := own.get("href") or own.get(_XLINK)):
            if link not in self.by_id:
                raise ProblemError(
                    f"the drawing uses {shown(link)}, which is not in it", "unlink it, to make it a path"
                )
            children = [self.by_id[link]] if _tag(self.by_id[link]) in (*_DRAWN, "symbol") else []
            size = {name: own[name] for name in ("width", "height") if name in own}
        for child in children[:1] if tag == "switch" else children:
            yield from self.runs(child, matrix, view, paint, size)


def _lengths(attributes: Mapping[str, str], view: Viewport, *names: str) -> list[float]:
    return [view.length(name, attributes.get(name, "0"), _AXES.get(name, "y")) for name in names]


def _segments(tag: str, own: Mapping[str, str], view: Viewport) -> list[Any]:
    import svgelements as svg

    if tag == "path":
        return path_segments(own.get("d", ""))
    if tag in ("polyline", "polygon"):
        return path_segments(f"M{own['points']}{'z' if tag == 'polygon' else ''}") if "points" in own else []
    if tag == "line":
        return path_segments("M{} {} {} {}".format(*_lengths(own, view, "x1", "y1", "x2", "y2")))
    radii = [name for name in (("r",) if tag == "circle" else ("rx", "ry")) if name in own] or ["r"]
    rx, ry = _lengths(own, view, radii[0], radii[-1])  # One radius serves for both.
    if tag == "rect":
        return list(svg.Rect(*_lengths(own, view, "x", "y", "width", "height"), rx, ry).segments())
    return list(svg.Ellipse(*_lengths(own, view, "cx", "cy"), rx, ry).segments())


def _is_painted(paint: Mapping[str, str]) -> bool:
    return any(
        paint[part] not in ("none", "transparent") and not _ZERO.fullmatch(paint[f"{part}-opacity"])
        for part in ("fill", "stroke")
    )


def _is_page(run: _Run, width: float, height: float) -> bool:
    """Whether it is a loop round the whole page: a background or a frame."""
    points = np.concatenate([_samples(run.matrix, segment, ROUGH) for segment in run.segments])
    x, y = points.real.clip(0, width), points.imag.clip(0, height)
    area = abs(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2
    return bool(np.isclose(points[0], points[-1]) and area > _WHOLE_PAGE * width * height)


def _sampled(runs: list[_Run]) -> list[Points]:
    rough = [[_samples(run.matrix, segment, ROUGH) for segment in run.segments] for run in runs]
    sag = SAMPLING * diagonal(points for run in rough for points in run)
    counts = [[chords_for(points, sag) for points in run] for run in rough]
    check_counts(samples=sum(map(sum, counts)))
    return [
        np.concatenate([_samples(run.matrix, *each) for each in zip(run.segments, chords, strict=True)])
        for run, chords in zip(runs, counts, strict=True)
    ]


def _samples(matrix: Any, segment: Any, chords: int) -> Points:
    """The transform is applied to the samples, as the library's own is wrong for a skewed arc."""
    straight = type(segment).__name__ in ("Line", "Close") or getattr(segment, "sweep", None) == 0  # or a flat arc
    x, y = np.transpose(
        [tuple(segment.start), tuple(segment.end)] if straight else segment.npoint(np.linspace(0, 1, chords + 1))
    )
    return np.asarray(complex(matrix.a, matrix.b) * x + complex(matrix.c, matrix.d) * y + complex(matrix.e, matrix.f))
