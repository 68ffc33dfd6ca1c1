"""What the user asks for: the problem file, its reader, regions and the bundled examples."""

from problems.bundled import example_names, example_text
from problems.equipment import Actuator, Spring
from problems.errors import ProblemError
from problems.existing import ExistingLinkage
from problems.goal_tables import Arc, FunctionTable, PathTable, PosesTable
from problems.parts import Mounting, Parts
from problems.problem import Problem
from problems.reading import read_linkage, read_problem
from problems.regions import Box, Circle, Polygon, Region
from problems.schema import json_schema
from problems.tables import Build, Load, Search, Segment, Space
from problems.targets import Target

__all__ = [
    "Actuator",
    "Arc",
    "Box",
    "Build",
    "Circle",
    "ExistingLinkage",
    "FunctionTable",
    "Load",
    "Mounting",
    "Parts",
    "PathTable",
    "Polygon",
    "PosesTable",
    "Problem",
    "ProblemError",
    "Region",
    "Search",
    "Segment",
    "Space",
    "Spring",
    "Target",
    "example_names",
    "example_text",
    "json_schema",
    "read_linkage",
    "read_problem",
]
