"""From our points to Shapely's shapes, and back."""

import numpy as np
import shapely
from numpy.typing import ArrayLike

from fourbar.arrays import Points, as_xy


def hull(points: ArrayLike) -> shapely.geometry.base.BaseGeometry:
    return shapely.MultiPoint(as_xy(np.asarray(points, complex))).convex_hull


def points_of(shapes: ArrayLike | shapely.Geometry) -> Points:
    return np.asarray(shapely.get_coordinates(shapes) @ np.array([1, 1j]))  # type: ignore[arg-type]
