"""What a four-bar linkage is and how it moves. Points are complex numbers; angles are degrees."""

from fourbar.assemblies import Assembly, circuit_count, collinear_poses, degeneracy
from fourbar.circuit import Circuit
from fourbar.curvature_theory import Curvature, curvature
from fourbar.dwell import Dwell, PinnedDyad, Slider, SlottedLink, design_dwell, dwell_start
from fourbar.errors import FourbarError, InputError, LinkageError, ParameterError
from fourbar.grashof import GrashofType
from fourbar.kernel import Poses
from fourbar.line import Line
from fourbar.linkage import Linkage
from fourbar.poles import Asymptote, Centrodes, CollinearPole, centrodes, collinear_poles, pole
from fourbar.roberts import cognates
from fourbar.singular_points import CircleOfFoci, DoublePoint, DoublePointKind, circle_of_foci, double_points
from fourbar.symmetry import SymmetryAxis, axis_of_symmetry, symmetry_axes

__all__ = [
    "Assembly",
    "Asymptote",
    "Centrodes",
    "CircleOfFoci",
    "Circuit",
    "CollinearPole",
    "Curvature",
    "DoublePoint",
    "DoublePointKind",
    "Dwell",
    "FourbarError",
    "GrashofType",
    "InputError",
    "Line",
    "Linkage",
    "LinkageError",
    "ParameterError",
    "PinnedDyad",
    "Poses",
    "Slider",
    "SlottedLink",
    "SymmetryAxis",
    "axis_of_symmetry",
    "centrodes",
    "circle_of_foci",
    "circuit_count",
    "cognates",
    "collinear_poles",
    "collinear_poses",
    "curvature",
    "degeneracy",
    "design_dwell",
    "double_points",
    "dwell_start",
    "pole",
    "symmetry_axes",
]
