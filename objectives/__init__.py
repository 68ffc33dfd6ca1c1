"""How good a stroke is."""

from objectives.custom import custom_measure
from objectives.measure import Measure
from objectives.strokes import Conditions
from objectives.table import MEASURES, measure_stroke

__all__ = ["MEASURES", "Conditions", "Measure", "custom_measure", "measure_stroke"]
