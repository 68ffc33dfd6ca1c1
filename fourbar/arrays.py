"""Array types and plane products. A point is a complex number."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

# NumPy's stubs cannot follow mixed real and complex arithmetic, so these two name the intent only.
Reals: TypeAlias = NDArray[Any]
Points: TypeAlias = NDArray[Any]
Flags: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.intp]


def dot(u: Points, v: Points) -> Reals:
    product: Reals = u.real * v.real
    product += u.imag * v.imag
    return product


def cross(u: Points, v: Points) -> Reals:
    """Positive where `v` points to the left of `u`."""
    product: Reals = u.real * v.imag
    product -= u.imag * v.real
    return product


def heading(vectors: Points) -> Points:
    """Each with a length of 1, or 0 if it has none. `np.sign` gives the same, five times more slowly."""
    return np.asarray(vectors * (1 / (np.abs(vectors) + 1e-300)))


def side_by_side(columns: Sequence[Reals]) -> Reals:
    """As `np.stack` on a last axis, but each column stays whole in memory, where NumPy is quick over it."""
    stacked = np.array(columns)
    return stacked.transpose(*range(1, stacked.ndim), 0)


def batches(count: int, size: int) -> list[slice]:
    """That cut `count` items into runs of `size`; the last may be shorter."""
    return [slice(first, first + size) for first in range(0, count, size)]


def xy(point: complex) -> tuple[float, float]:
    return point.real, point.imag


def as_xy(points: Points | complex) -> Reals:
    """The same points with a last axis of x and y."""
    array = np.asarray(points)
    return np.stack([array.real, array.imag], axis=-1)


def bounding_box(points: ArrayLike) -> tuple[complex, complex]:
    """The lower left and upper right corners."""
    array = np.asarray(points)
    return complex(array.real.min(), array.imag.min()), complex(array.real.max(), array.imag.max())


def denoised(values: ArrayLike, scale: ArrayLike) -> Reals:
    """With 0 for any part that is only the rounding of figures of that scale, such as a slider's offset."""
    array = np.asarray(values)
    if np.iscomplexobj(array):
        return denoised(array.real, scale) + 1j * denoised(array.imag, scale)
    return np.where(np.abs(array) < 1e-14 * np.asarray(scale), 0.0, array)
