"""How good a stroke is."""

from fourbar.loading import Loading
from objectives.custom import custom_measure
from objectives.followed import Followed
from objectives.forces import Forces
from objectives.longest import longest_stroke
from objectives.measure import Measure
from objectives.stretch import Stretch
from objectives.strokes import Conditions
from objectives.table import MEASURES, measure_stroke

__all__ = [
    "MEASURES",
    "Conditions",
    "Followed",
    "Forces",
    "Loading",
    "Measure",
    "Stretch",
    "custom_measure",
    "longest_stroke",
    "measure_stroke",
]
