"""What a linkage may be asked to follow: a straight line, a path, poses, a function, a dwell or nothing."""

from objectives.goals.dwell import DwellGoal
from objectives.goals.function import FUNCTIONS, FromSlide, FunctionGoal, ToSlide
from objectives.goals.goal import Goal, Meeting
from objectives.goals.line import LINE, LineGoal
from objectives.goals.motion import MotionGoal
from objectives.goals.places import DrawnPath, PathGoal, PlacesGoal, PosesGoal

__all__ = [
    "FUNCTIONS",
    "LINE",
    "DrawnPath",
    "DwellGoal",
    "FromSlide",
    "FunctionGoal",
    "Goal",
    "LineGoal",
    "Meeting",
    "MotionGoal",
    "PathGoal",
    "PlacesGoal",
    "PosesGoal",
    "ToSlide",
]
