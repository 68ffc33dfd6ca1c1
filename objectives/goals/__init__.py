"""What a linkage may be asked to follow: a straight line, a path, poses or a function."""

from objectives.goals.function import FunctionGoal
from objectives.goals.goal import Goal, Meeting
from objectives.goals.line import LINE, LineGoal
from objectives.goals.places import DrawnPath, PathGoal, PlacesGoal, PosesGoal

__all__ = ["LINE", "DrawnPath", "FunctionGoal", "Goal", "LineGoal", "Meeting", "PathGoal", "PlacesGoal", "PosesGoal"]
