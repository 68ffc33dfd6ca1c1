"""The one table of families, and the way to call any of them by name."""

from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import Any

from fourbar.errors import InputError, ParameterError
from fourbar.spelling import meant
from fourbar.synthesis import checks
from fourbar.synthesis.ball import BALL_FAMILIES
from fourbar.synthesis.classical import CLASSICAL_FAMILIES
from fourbar.synthesis.cusps import CUSP_FAMILIES
from fourbar.synthesis.family import Family, Parameter
from fourbar.synthesis.finite import FINITE_FAMILIES
from fourbar.synthesis.inflections import INFLECTION_FAMILIES
from fourbar.synthesis.least_squares import LEAST_SQUARES_FAMILIES
from fourbar.synthesis.machines import MACHINE_FAMILIES
from fourbar.synthesis.multiple import MULTIPLE_FAMILIES
from fourbar.synthesis.presets import PRESET_ROWS

_ROWS = (
    *BALL_FAMILIES,
    *MULTIPLE_FAMILIES,
    *INFLECTION_FAMILIES,
    *CLASSICAL_FAMILIES,
    *FINITE_FAMILIES,
    *LEAST_SQUARES_FAMILIES,
    *CUSP_FAMILIES,
)
FAMILIES: Mapping[str, Family] = MappingProxyType({family.name: family for family in _ROWS})
# Kept out of FAMILIES, whose every row the search draws from: it meets them as members of their families.
PRESETS: Mapping[str, Family] = MappingProxyType({preset.name: preset for preset in PRESET_ROWS})
MACHINES: Mapping[str, Family] = MappingProxyType({it.name: it for it in MACHINE_FAMILIES})
BY_NAME: Mapping[str, Family] = MappingProxyType({**FAMILIES, **PRESETS, **MACHINES})


def family_named(name: str) -> Family:
    """The row of `FAMILIES`, `PRESETS` or `MACHINES`, or an error that suggests the nearest name."""
    if name not in BY_NAME:
        raise InputError(f"there is no family {name!r}{_suggestion(name, BY_NAME)}")
    return BY_NAME[name]


def synthesise(name: str, /, **parameters: float | str) -> list[Any]:
    """Every linkage that the family gives for these parameters, usable or not; an empty list if none is real.

    Each is a `Construction`; or a `MachineConstruction`, if the family is one of `MACHINES`.
    Angles are degrees. A parameter that is missing, unknown, out of range or singular raises `ParameterError`.
    """
    family = family_named(name)
    names = [parameter.name for parameter in family.parameters]
    for given in parameters:
        if given not in names:
            raise ParameterError(given, f"is not a parameter of {name}{_suggestion(given, names)}")
    return family.construct(**{each.name: _value(each, parameters, name) for each in family.parameters})


def _value(parameter: Parameter, given: Mapping[str, float | str], family: str) -> float | str:
    value = given.get(parameter.name, parameter.default)
    if value is None:
        raise ParameterError(parameter.name, f"is missing; {family} needs it ({parameter.meaning})")
    return checked_value(parameter, value)


def checked_value(parameter: Parameter, value: object) -> float | str:
    if not parameter.choices:
        return checks.number(parameter.name, value)
    if isinstance(value, bool) or value not in parameter.choices:
        raise ParameterError(parameter.name, f"is {value!r}; use {' or '.join(map(str, parameter.choices))}")
    return parameter.choices[parameter.choices.index(value)]


def _suggestion(name: str, names: Iterable[str]) -> str:
    known = list(names)
    nearest = " or ".join(meant(str(name), known))
    return (f"; did you mean {nearest}? Choose" if nearest else "; choose") + f" from {', '.join(known)}"
