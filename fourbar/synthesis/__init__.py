"""Closed-form and root-finding constructions of straight-line linkages."""

from fourbar.synthesis.family import Construction, Family, Parameter
from fourbar.synthesis.table import FAMILIES, synthesise

__all__ = ["FAMILIES", "Construction", "Family", "Parameter", "synthesise"]
