"""A family and its name=value parameters, as typed on the command line."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fourbar.synthesis import Family, Parameter


def family_called(name: str) -> "Family":
    from fourbar.synthesis import FAMILIES
    from problems.spelling import choose

    return FAMILIES[choose(name, FAMILIES, "a family")]


def parameter_called(family: "Family", name: str) -> "Parameter":
    from fourbar import InputError
    from problems.spelling import choose

    known = {parameter.name: parameter for parameter in family.parameters}
    if not known:
        raise InputError(f"{family.name} has no parameters; leave out {name}")
    return known[choose(name, known, f"a parameter of {family.name}")]


def assignments(family: "Family", words: Sequence[str]) -> "dict[Parameter, str]":
    """The text given for each parameter. Spaces may surround the equals sign."""
    from fourbar import InputError, ParameterError

    found = {}
    for word in re.sub(r"\s*\0?=\0?\s*", "=", "\0".join(words)).split("\0") if words else ():
        name, equals, text = word.partition("=")
        if not equals:
            raise InputError(f"{word!r} is not of the form name=value\n{parameter_list(family)}")
        parameter = parameter_called(family, name)
        if parameter in found:
            raise ParameterError(parameter.name, "is given twice; keep one")
        found[parameter] = text
    return found


def value_of(parameter: "Parameter", text: str) -> float | str:
    """A number, which may carry the unit of an angle, or one of the parameter's words."""
    from problems.errors import within
    from problems.quantities import quantity
    from problems.spelling import choose

    words = [choice for choice in parameter.choices if isinstance(choice, str)]
    with within(parameter.name):
        return choose(text, words, "one of its choices") if words else quantity(text, "angle")


def parameter_list(family: "Family") -> str:
    from optimiser.formatting.layout import table

    rows = []
    for each in family.parameters:
        values = " or ".join(map(str, each.choices)) or f"try {each.low:g} to {each.high:g}"
        rows.append([each.name, each.meaning, values + ("" if each.default is None else f"; default {each.default}")])
    return "\n".join([f"{family.name} takes{':' if rows else ' no parameters'}", *table(rows, left=3)])


def family_list() -> str:
    from fourbar.synthesis import FAMILIES
    from optimiser.formatting.layout import sentence

    lines = []
    for family in FAMILIES.values():
        lines += [f"{family.name} ({', '.join(each.name for each in family.parameters)})", *sentence(family.summary)]
    return "\n".join(lines)
