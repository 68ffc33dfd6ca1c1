"""The line or circle that a part of a coupler curve follows: exactly for one part, and nearly for a batch."""

import cmath
import math

import numpy as np

from fourbar.arrays import Points, Reals, cross, dot
from fourbar.errors import LinkageError
from fourbar.line import Line

LONGEST_ROD = 20.0  # sizes; an arc any flatter is a straight part
_LEAST_SINE = 0.1  # of a transmission angle that is weighted for; a dyad with less is refused or warned of


def fit_line(part: Points, weights: Reals | float = 1.0) -> Line:
    """The line whose largest weighted distance from the points is least, directed from the first towards the last."""
    middle, along = (complex(each[0, 0]) for each in principal_axes(part[None]))
    along *= math.copysign(1, ((part[-1] - part[0]) / along).real)
    for _ in range(3):
        local = (part - middle) / along
        shift, slope = _minimax(np.stack([np.ones(len(part)), local.real]) * weights, local.imag * weights)
        middle, along = middle + 1j * along * shift, along * cmath.rect(1, math.atan(slope))
    return Line(middle, math.degrees(cmath.phase(along)))


def fit_circle(part: Points, size: float, pivot: complex | None = None) -> tuple[complex, float]:
    """The centre and radius of the circle whose largest distance from the points is least.

    With the `pivot` of a rocker that is to end at that centre, each distance counts by how far it turns the rocker.
    """
    centre = complex(arc_centres(part[None])[0, 0])
    for _ in range(4):
        radii = np.abs(part - centre)
        if radii.mean() > LONGEST_ROD * size:
            raise LinkageError("this part of the curve is too straight for a pinned dyad")
        outward = (part - centre) / radii
        x, y, _ = _minimax(np.stack([outward.real, outward.imag, np.ones(len(part))]), radii - radii.mean())
        moved = centre + complex(x, y)
        if np.ptp(np.abs(part - moved)) >= np.ptp(radii):
            break
        centre = moved
    radii = np.abs(part - centre)
    rod = float(radii.min() + radii.max()) / 2
    if pivot is None:
        return centre, rod
    rates = 1 / np.maximum(np.abs(cross(np.sign(part - centre), np.sign(centre - pivot))), _LEAST_SINE)
    for _ in range(2):
        outward = np.sign(part - centre)
        basis = np.stack([outward.real, outward.imag, np.ones(len(part))])
        x, y, longer = _minimax(basis * rates, (np.abs(part - centre) - rod) * rates)
        centre, rod = centre + complex(x, y), rod + longer
    return centre, rod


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


def nearly_minimax(basis: list[Reals], targets: Reals) -> tuple[Reals, Reals]:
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


def principal_axes(parts: Points) -> tuple[Points, Points]:
    middles = parts.mean(axis=1, keepdims=True)
    return middles, np.exp(0.5j * np.angle(((parts - middles) ** 2).sum(axis=1, keepdims=True)))


def arc_centres(parts: Points) -> Points:
    """Of the circle y = c + s x + k (x^2 + y^2) nearest to each row: a form that stays sound as it straightens."""
    half = parts.shape[1] // 2
    middles = parts[:, half : half + 1]
    frames = principal_axes(parts)[1] * np.abs(parts - middles).max(axis=1, keepdims=True)
    local = (parts - middles) / frames
    _, slope, bend = nearly_minimax([np.ones(parts.shape), local.real, dot(local, local)], local.imag)[0].T
    return np.asarray(middles + frames * ((1j - slope) / (2 * np.where(np.abs(bend) < 1e-9, 1e-9, bend)))[:, None])
