"""Everything that the product promises, as lines of text. Run this file to add what is new to the snapshot."""

import dataclasses
import dis
import enum
import inspect
import re
import sys
from functools import cache, cached_property
from importlib import import_module
from pathlib import Path

import typer.main
from pydantic import BaseModel

from fourbar.synthesis.table import BY_NAME
from objectives import MEASURES
from optimiser.cli.app import app
from optimiser.results import columns
from problems import example_names, json_schema

SNAPSHOT = Path(__file__).parent / "api" / "public_api.txt"
MODULES = ("fourbar", "fourbar.synthesis", "objectives", "problems", "optimiser", "optimiser.plot")

_PACKAGES = {name.partition(".")[0] for name in MODULES}
# These have no underscore because the packages share them, but they are not for users.
_INTERNAL_MEMBERS = {
    "Arc": {"points"},
    "Chart": {"cells", "figures"},
    "Circuit": {"cycle", "input_stands"},
    "Design": {"is_crank"},
    "ExistingLinkage": {"is_posed", "to_refit"},
    "Family": {"cost"},
    "Goal": {
        *("amplification", "as_length", "effects", "mapped", "meet", "meet_as_built", "origin", "pinned", "senses"),
        *("sites", "slack", "span", "sweep", "thinned", "worst"),
    },
    "GoalTable": {"goal"},
    "Measure": {"built_in", "sign", "signed", "terms", "value", "worst"},
    "Problem": {
        *("bounded", "eased", "easing", "gridded", "input_range", "own_measures", "refit", "scale"),
        *("named", "shapes_return", "states_a_need", "written", "deviation", "goal", "traces_nothing"),
    },
    "ProblemError": {"under"},
    "Region": {"clearance", "has_area", "moved", "outside", "written"},
    "Section": {"read"},
}
# Users are handed these, so their constructors are free to change.
_ONLY_RETURNED = {
    *("Analysis", "Assembly", "Asymptote", "Centrodes", "Chart", "CircleOfFoci", "Circuit", "CollinearPole"),
    *("CrankCurves", "Curvature", "DoublePoint", "Family", "Followed", "Measure", "Parameter", "Stretch"),
    "SymmetryAxis",
}
_PROTOCOLS = {"__len__", "__iter__", "__getitem__"}


def exported(module):
    found = import_module(module)
    return {name: getattr(found, name) for name in found.__all__}


@cache
def commands():
    """By name; the program itself has the empty one."""
    program = typer.main.get_command(app)
    return {"": program, **program.commands}


def surface():
    return sorted({*_python(), *_command_line(), *_keys(json_schema(), ""), *_names()})


def promised():
    return SNAPSHOT.read_text("utf-8").splitlines()


def broken(before, now):
    """The earlier lines that are gone. A signature may grow at its end, by parameters that have defaults."""
    kept = set(now)

    def grown(old):
        head = old.removesuffix(")")
        tails = [new[len(head) : -1] for new in now if head != old and new.startswith(head)]
        comma = ", " if head.endswith("(") else ""
        return any(re.fullmatch(r"(, (\*|\w+=[^,]+))+", comma + tail) for tail in tails)

    return [line for line in before if line not in kept and not grown(line)]


def _python():
    homes = {}
    for module in MODULES:
        for name, value in exported(module).items():
            path = f"{module}.{name}"
            if not callable(value):
                yield path
            elif value in homes:
                yield f"{path} is {homes[value]}"
            else:
                homes[value] = path
                yield from _class(path, value) if isinstance(value, type) else [path + _signature(value)]
    for kind in _returned(homes):
        yield from _members(f"returned {kind.__name__}", kind)


def _returned(known):
    """The classes that cannot be imported but that results are made of. Their members are promised too."""
    waiting, seen = [kind for kind in known if dataclasses.is_dataclass(kind)], set(known)
    while waiting:
        kind = waiting.pop()
        hidden = _INTERNAL_MEMBERS.get(kind.__name__, ())
        parts = [hint for name, hint in inspect.get_annotations(kind).items() if name not in hidden]
        while parts:
            parts += getattr(part := parts.pop(), "__args__", ())
            if isinstance(part, type) and _ours(part) and part not in seen:
                seen.add(part)
                waiting.append(part)
                yield part


def _class(path, kind):
    yield path
    if issubclass(kind, BaseException):
        yield from (f"{path} is caught as {base.__name__}" for base in kind.__mro__[1:-2])
    if issubclass(kind, enum.Enum):
        yield from (f"{path}.{member.name} = {member.value!r}" for member in kind)
    elif not issubclass(kind, BaseModel) and kind.__name__ not in _ONLY_RETURNED:
        made = ("__init__", "__new__")
        if not inspect.isabstract(kind) and any(name in vars(base) for base in _ours(kind) for name in made):
            yield path + _signature(kind)
    yield from _members(path, kind)


def _members(path, kind):
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    fields += [*getattr(kind, "_fields", ()), *getattr(kind, "model_fields", ())]
    lines = dict.fromkeys(fields, "")
    for base in reversed(_ours(kind)):
        for name, member in vars(base).items():
            if name == "__init__" and inspect.isfunction(member):
                lines |= {step.argval: "" for step in dis.get_instructions(member) if step.opname == "STORE_ATTR"}
            elif isinstance(member, property | cached_property):
                lines[name] = ""
            elif inspect.isfunction(member) or isinstance(member, classmethod | staticmethod):
                lines[name] = _signature(getattr(kind, name))
    hidden = {name for base in _ours(kind) for name in _INTERNAL_MEMBERS.get(base.__name__, ())}
    for name, signature in lines.items():
        if name in _PROTOCOLS or not (name in hidden or name.startswith(("_", "model_"))):
            yield f"{path}.{name}{signature}"


def _ours(kind):
    return [base for base in kind.__mro__ if base.__module__.partition(".")[0] in _PACKAGES]


def _signature(function):
    """Without annotations, whose text varies with the version of Python."""
    parameters = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    return str(inspect.Signature([each.replace(annotation=each.empty) for each in parameters]))


def _command_line():
    for name, command in commands().items():
        start = f"command fourbar {name}".strip()
        yield start
        for parameter in command.params:
            if parameter.param_type_name == "argument":
                yield f"{start} <{parameter.name}>"
            else:
                value = "" if parameter.is_flag else " VALUE" * parameter.nargs
                yield from (f"{start} {flag}{value}" for flag in (*parameter.opts, *parameter.secondary_opts))


def _keys(schema, path, root=None):
    root = root or schema
    if "$ref" in schema:
        _, group, name = schema["$ref"].split("/")
        yield from _keys(root[group][name], path, root)
    for key, inner in schema.get("properties", {}).items():
        yield f"key {path}{key}"
        yield from _keys(inner, f"{path}{key}.", root)
    yield from (f"key {path[:-1]} = {choice}" for choice in schema.get("enum", ()) if isinstance(choice, str))
    for inner in (part for word in ("anyOf", "oneOf", "allOf") for part in schema.get(word, ())):
        yield from _keys(inner, path, root)
    if isinstance(schema.get("items"), dict):
        yield from _keys(schema["items"], path, root)


def _names():
    for family in BY_NAME.values():
        yield f"family {family.name}"
        for each in family.parameters:
            yield f"family {family.name} {each.name}" + ("" if each.default is None else f"={each.default}")
    yield from (f"measure {each.name}: {each.better} is better; bare is {each.bare}" for each in MEASURES.values())
    yield from (f"column {name}" for name in columns.header(MEASURES, level=True))
    yield from (f"example {name}" for name in example_names())


if __name__ == "__main__":
    lines = surface()
    if lost := broken(promised(), lines):
        sys.exit("The snapshot is unchanged, because these promises would be lost:\n  " + "\n  ".join(lost))
    SNAPSHOT.write_text("\n".join(sorted({*promised(), *lines})) + "\n", "utf-8")
