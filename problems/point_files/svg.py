"""The paths and shapes in an SVG drawing, with y upwards from the foot of the page."""

import io
import re
from functools import cache
from itertools import groupby
from typing import Any
from xml.etree import ElementTree

import numpy as np

from fourbar.arrays import Points
from problems.decoding import decoded
from problems.errors import ProblemError, shown
from problems.point_files.outlines import ROUGH, SAMPLING, Drawing, check_counts, chords_for, diagonal

# svgelements would draw some of these where they are defined, and needs none of them.
_UNDRAWN = ("marker", "mask", "pattern", "clipPath", "symbol", "text", "image", "metadata", "foreignObject")
_NUMBER = re.compile(r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?")
_LENGTH = re.compile(rf"\s*+({_NUMBER.pattern})\s*+(mm|cm|in|pt|pc|px|)\s*+")
_PIXELS_PER_INCH = 96


def read_svg(data: bytes) -> Drawing:
    try:
        # Expat fetches no external entity, and limits the growth of internal ones.
        root = ElementTree.fromstring(decoded(data).lstrip())
        _prepare(root)
        with np.errstate(all="ignore"):  # An infinite coordinate is refused later.
            return _drawing(root)
    except ProblemError:
        raise
    except Exception as error:  # svgelements raises errors of many kinds for a damaged file.
        cause = f"the SVG cannot be read ({str(error)[:100] or 'a path or a shape is incomplete'})"
        raise ProblemError(cause, "export it again, as plain SVG") from None


def _tag(element: ElementTree.Element) -> str:
    return element.tag.rpartition("}")[2]


def _prepare(root: ElementTree.Element) -> None:
    """Refuse or rewrite what svgelements would misread."""
    if _tag(root) != "svg":
        raise ValueError("it has no <svg> at its root")
    by_id = {element.get("id"): element for element in root.iter()}

    @cache
    def counts(element: ElementTree.Element) -> tuple[int, int]:
        """Of objects and of numbers, with each clone written out."""
        # A rectangle as large as any page is a background.
        element[:] = [
            child
            for child in element
            if _tag(child) not in _UNDRAWN and (_tag(child), child.get("width")) != ("rect", "100%")
        ]
        parts = list(element)
        link = element.get("href") or element.get("{http://www.w3.org/1999/xlink}href")
        if _tag(element) == "use" and link:
            if link[1:] not in by_id or _tag(by_id[link[1:]]) == "symbol":
                raise ProblemError(
                    f"the drawing uses {shown(link)}, a symbol or a link", "unlink it, to make it a path"
                )
            parts.append(by_id[link[1:]])
        if _tag(element) == "svg" and element is not root:
            x, y = (element.attrib.pop(axis, "0") for axis in "xy")
            element.set("transform", f"{element.get('transform', '')} translate({x}, {y})")
        if _tag(element) == "path":
            element.attrib.setdefault("d", "")
        if "transform-origin" in " ".join([*element.attrib, element.get("style", "")]):
            raise ValueError("it has a transform-origin")
        rest, numbers = _NUMBER.subn("", element.get("d") or element.get("points") or "")
        if stray := re.search(r"(?i)[^mlhvcsqtaz,\s]", rest):  # svgelements would stop there, silently.
            raise ValueError(f"a path has a stray {shown(stray[0])}")
        totals = [(1, numbers), *map(counts, parts)]
        objects, numbers = map(sum, zip(*totals, strict=True))
        check_counts(objects, numbers // 2)
        return objects, numbers

    counts(root)
    box = [float(number) for number in _NUMBER.findall(root.get("viewBox", ""))]
    sides = {name: _LENGTH.fullmatch(root.get(name, "")) for name in ("width", "height")}
    for (name, other), step in zip((("width", "height"), ("height", "width")), (1, -1), strict=True):
        if box and (given := sides[name]) and not sides[other]:  # The missing side keeps the shape of the view box.
            root.set(other, f"{float(given[1]) * (box[3] / box[2]) ** step}{given[2]}")


def _drawing(root: ElementTree.Element) -> Drawing:
    import svgelements as svg

    # Transforms are applied to the samples, as the library's own are wrong for a skewed arc.
    page = svg.SVG.parse(io.BytesIO(ElementTree.tostring(root)), reify=False, ppi=_PIXELS_PER_INCH, on_error="raise")
    runs = [
        (shape.transform, list(run))
        for shape in page.elements()
        if isinstance(shape, svg.Shape) and shape.values.get("visibility") not in ("hidden", "collapse")
        for is_move, run in groupby(shape.segments(transformed=False), lambda segment: isinstance(segment, svg.Move))
        if not is_move
    ]
    check_counts(pieces=len(runs))
    stated = _LENGTH.fullmatch(root.get("width", ""))
    unit = stated[2] if stated and stated[2] in ("mm", "cm", "in") else None
    # The library's millimetre is a little out, so its own figure undoes it.
    pixels = svg.Length(f"1{unit}").value(ppi=_PIXELS_PER_INCH) if unit else _PIXELS_PER_INCH / 25.4
    foot = page.height if root.get("viewBox") or _LENGTH.fullmatch(root.get("height", "")) else 0
    return Drawing([(piece.conj() + 1j * foot) / pixels for piece in _sampled(runs)], unit or "mm")


def _sampled(runs: list[tuple[Any, list[Any]]]) -> list[Points]:
    """From the transform and the segments of each unbroken run."""
    rough = [[_samples(matrix, segment, ROUGH) for segment in segments] for matrix, segments in runs]
    sag = SAMPLING * diagonal(points for run in rough for points in run)
    counts = [[chords_for(points, sag) for points in run] for run in rough]
    check_counts(samples=sum(map(sum, counts)))
    return [
        np.concatenate([_samples(matrix, segment, chords) for segment, chords in zip(segments, run, strict=True)])
        for (matrix, segments), run in zip(runs, counts, strict=True)
    ]


def _samples(matrix: Any, segment: Any, chords: int) -> Points:
    straight = type(segment).__name__ in ("Line", "Close") or getattr(segment, "sweep", None) == 0  # or a flat arc
    x, y = np.transpose(
        [tuple(segment.start), tuple(segment.end)] if straight else segment.npoint(np.linspace(0, 1, chords + 1))
    )
    return np.asarray(complex(matrix.a, matrix.b) * x + complex(matrix.c, matrix.d) * y + complex(matrix.e, matrix.f))
