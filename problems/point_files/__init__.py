"""Paths, poses and functions from tables and drawings."""

from problems.point_files.reading import POINT_FILES, problem_of_points, read_point_file

__all__ = ["POINT_FILES", "problem_of_points", "read_point_file"]
