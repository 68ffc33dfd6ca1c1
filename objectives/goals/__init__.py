"""What a linkage may be asked to follow in place of a straight line: a path, poses or a function."""

from objectives.goals.function import FunctionGoal
from objectives.goals.goal import Goal, Meeting
from objectives.goals.places import PathGoal, PlacesGoal, PosesGoal

__all__ = ["FunctionGoal", "Goal", "Meeting", "PathGoal", "PlacesGoal", "PosesGoal"]
