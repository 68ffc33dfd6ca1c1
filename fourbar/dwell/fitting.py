"""The line or circle that a part of a coupler curve follows, and which part follows one best."""

import cmath
import math
from typing import get_args

import numpy as np

from fourbar.arrays import Points, Reals, cross, dot
from fourbar.dwell.dyads import DwellKind
from fourbar.dwell.six_bar import CrankedCurve
from fourbar.errors import LinkageError, ParameterError
from fourbar.line import Line
from fourbar.linkage import Linkage

DWELL_KINDS: tuple[DwellKind, ...] = get_args(DwellKind)

_LONGEST_ROD = 20.0  # sizes; an arc any flatter is a straight part
_HANDY_ROD = 3.0  # sizes; the longest that the search for an arc accepts
_HANDY_LEAN = math.cos(math.radians(45))  # a rod that leans further from its output's travel transmits poorly


def checked_kind(kind: str) -> DwellKind:
    for known in DWELL_KINDS:
        if kind == known:
            return known
    raise ParameterError("kind", f"{kind!r} is not a kind of dyad; use one of {', '.join(DWELL_KINDS)}")


def dwell_start(linkage: Linkage, input_turn: float, kind: DwellKind = "slotted") -> float:
    """How far to turn the crank, to 0.1 degree, to where a dwell of `input_turn` degrees best begins.

    That is the straightest part, or for a pinned dyad the roundest that needs no unwieldy rod: the one
    whose misfit is the least share of the output's travel.
    """
    checked_kind(kind)
    curve = CrankedCurve(linkage)
    curve.check_dwell(input_turn)
    best = 0.0
    for offsets in (np.arange(curve.cycle), np.arange(-10, 11) / 10):
        starts = best + offsets
        parts = curve((starts[:, None] + np.linspace(0, input_turn, 41)).ravel()).reshape(len(starts), -1)
        whole = curve.whole[::4]
        scores = _arc_scores(parts, whole, linkage.size) if kind == "pinned" else _line_scores(parts, whole)
        best = float(starts[scores.argmin()])
    return round(best % curve.cycle, 1)


def fit_line(part: Points, weights: Reals | float = 1.0) -> Line:
    """The line whose largest weighted distance from the points is least, directed from the first towards the last."""
    middle, along = (complex(each[0, 0]) for each in _principal_axes(part[None]))
    along *= math.copysign(1, ((part[-1] - part[0]) / along).real)
    for _ in range(3):
        local = (part - middle) / along
        shift, slope = _minimax(np.stack([np.ones(len(part)), local.real]) * weights, local.imag * weights)
        middle, along = middle + 1j * along * shift, along * cmath.rect(1, math.atan(slope))
    return Line(middle, math.degrees(cmath.phase(along)))


def fit_circle(part: Points, size: float) -> tuple[complex, float]:
    """The centre and radius of the circle whose largest distance from the points is least."""
    centre = complex(_centres(part[None])[0, 0])
    for _ in range(4):
        radii = np.abs(part - centre)
        if radii.mean() > _LONGEST_ROD * size:
            raise LinkageError(
                "this part of the curve is too straight for a pinned dyad; use a slotted link or a slider, or an arc"
            )
        outward = (part - centre) / radii
        x, y, _ = _minimax(np.stack([outward.real, outward.imag, np.ones(len(part))]), radii - radii.mean())
        moved = centre + complex(x, y)
        if np.ptp(np.abs(part - moved)) >= np.ptp(radii):
            break
        centre = moved
    radii = np.abs(part - centre)
    return centre, float(radii.min() + radii.max()) / 2


def _minimax(basis: Reals, target: Reals) -> list[float]:
    """The coefficients of the rows of `basis` whose sum has the least largest error."""
    from scipy.optimize import linprog

    # The solver's tolerances are absolute, so give it orthonormal columns and errors of order 1.
    columns, triangle = np.linalg.qr(basis.T)
    rough = columns.T @ target
    errors = target - columns @ rough
    scale = np.abs(errors).max() or 1.0
    band = -np.ones((len(target), 1))
    solved = linprog(
        np.eye(len(basis) + 1)[-1],
        np.block([[columns, band], [-columns, band]]),
        np.concatenate([errors, -errors]) / scale,
        bounds=(None, None),
    )
    step = 0 if solved.x is None else scale * solved.x[:-1]
    return [float(each) for each in np.linalg.lstsq(triangle, rough + step)[0]]


def _nearly_minimax(basis: list[Reals], targets: Reals) -> tuple[Reals, Reals]:
    """Coefficients and errors for each row of a batch, by Lawson's reweighting of least squares."""
    design = np.stack(basis, axis=-1)
    columns, triangle = np.linalg.qr(design)
    weights = np.ones(targets.shape)
    for _ in range(30):
        weighted = columns.mT * weights[:, None]
        solution = np.linalg.solve(weighted @ columns, weighted @ targets[..., None])
        errors = targets - (columns @ solution)[..., 0]
        weights = weights * np.abs(errors) + 1e-300
        weights = weights / weights.max(axis=1, keepdims=True) + 1e-9
    return (np.linalg.pinv(triangle) @ solution)[..., 0], errors


def _principal_axes(parts: Points) -> tuple[Points, Points]:
    middles = parts.mean(axis=1, keepdims=True)
    return middles, np.exp(0.5j * np.angle(((parts - middles) ** 2).sum(axis=1, keepdims=True)))


def _centres(parts: Points) -> Points:
    """Of the circle y = c + s x + k (x^2 + y^2) nearest to each row: a form that stays sound as it straightens."""
    half = parts.shape[1] // 2
    middles = parts[:, half : half + 1]
    frames = _principal_axes(parts)[1] * np.abs(parts - middles).max(axis=1, keepdims=True)
    local = (parts - middles) / frames
    _, slope, bend = _nearly_minimax([np.ones(parts.shape), local.real, dot(local, local)], local.imag)[0].T
    return np.asarray(middles + frames * ((1j - slope) / (2 * np.where(np.abs(bend) < 1e-9, 1e-9, bend)))[:, None])


def _line_scores(parts: Points, whole: Points) -> Reals:
    middles, along = _principal_axes(parts)
    local = (parts - middles) / along
    _, errors = _nearly_minimax([np.ones(parts.shape), local.real], local.imag)
    return np.asarray(np.ptp(errors, axis=1) / np.ptp(cross(along, whole), axis=1))


def _arc_scores(parts: Points, whole: Points, size: float) -> Reals:
    centres = _centres(parts)
    radii = np.abs(parts - centres)
    rod = radii.mean(axis=1)
    misfit = np.ptp(radii, axis=1) / (np.ptp(np.abs(whole - centres), axis=1) + 1e-9 * size)
    travels = np.exp(1j * np.radians(np.arange(0, 180, 5)))[:, None, None]
    lean = np.abs(cross(travels, whole - centres)).max(axis=2).min(axis=0) / rod
    unwieldy = np.maximum(lean / _HANDY_LEAN, rod / (_HANDY_ROD * size))
    return np.asarray(np.where(unwieldy <= 1, misfit, 1e3 * unwieldy))
