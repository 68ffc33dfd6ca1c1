"""The implicit equation of a coupler curve: a route to its contacts that shares nothing with the constructions."""

import numpy as np


def sextic_along(linkage, point, direction):
    """Coefficients, lowest first and largest 1, of the curve's equation at point + s direction, s in sizes."""
    unit = linkage.size

    def side(pivot, pin):
        start, arm = (point - pivot) / unit, (pin - linkage.tracer) / unit
        offset = np.array([start, direction])
        level = -np.convolve(offset, offset.conj()).real / 2
        level[0] += (abs((pin - pivot) / unit) ** 2 - abs(arm) ** 2) / 2
        return offset.conj() * arm, level

    (m, f), (k, g) = side(linkage.ground_a, linkage.pin_a), side(linkage.ground_b, linkage.pin_b)
    left, right = np.convolve(f, k) - np.convolve(g, m), np.convolve(m.conj(), k).imag
    coefficients = np.convolve(left, left.conj()).real - np.append(np.convolve(right, right), [0, 0])
    return coefficients / np.abs(coefficients).max()


def coincident_points(linkage, line, distance=0.0, tolerance=1e-8):
    """How many times the curve meets the line at this distance from the line's point."""
    coefficients = sextic_along(linkage, line.point + distance * line.direction, line.direction)
    return int(np.argmax(np.abs(coefficients) > tolerance))


def same_mechanism(linkage, joints, tolerance=1e-7):
    """Whether these are its five points, from either side."""
    scale = tolerance * max(1, np.abs(joints).max())
    return any(np.abs(each.joints - joints).max() <= scale for each in (linkage, linkage.swapped()))
