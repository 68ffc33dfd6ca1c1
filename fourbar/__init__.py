"""What a four-bar linkage is and how it moves. Points are complex numbers; angles are degrees."""

from fourbar.circuit import Circuit
from fourbar.cognates import cognates
from fourbar.curvature import Curvature, curvature
from fourbar.errors import FourbarError, InputError, LinkageError, ParameterError
from fourbar.grashof import GrashofType
from fourbar.line import Line
from fourbar.linkage import Linkage
from fourbar.motion import Poses

__all__ = [
    "Circuit",
    "Curvature",
    "FourbarError",
    "GrashofType",
    "InputError",
    "Line",
    "Linkage",
    "LinkageError",
    "ParameterError",
    "Poses",
    "cognates",
    "curvature",
]
