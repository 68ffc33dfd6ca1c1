"""The files that are made from a mechanism's parts, each in a unit that its format has. Each library loads on use."""

import shlex
import sys
from importlib.util import find_spec

from fourbar import InputError
from optimiser.exports import solids
from optimiser.exports.bill import bill_bytes
from optimiser.exports.fitting import fitted_kit
from optimiser.exports.kit import Kit, why_no_stack
from optimiser.exports.options import SOLIDS, STEP, Options
from optimiser.exports.paper import lay_out, read_scale
from optimiser.exports.pdf import pdf_bytes
from optimiser.exports.prisms import Solid
from optimiser.exports.subject import Subject
from optimiser.exports.svg import svg_bytes
from optimiser.formatting.figures import point, with_unit
from optimiser.text.printing import too_fine_to_print, turns_when_printed
from problems.catalogue import MATERIALS
from problems.units import MILLIMETRES

_SINGLE_PRECISION = 1e3  # pin diameters from the origin, beyond which STL's seven digits would spoil the fit
_THINNEST = 1e-3  # millimetres: STEP's tolerances are absolute


def kit_file(subject: Subject, suffix: str, options: Options) -> tuple[bytes, list[str]]:
    """Its bytes, and warnings."""
    kit = fitted_kit(subject, options)
    named = bool(options.material or (subject.problem and subject.problem.parts.material))
    if (options.bom or suffix in SOLIDS) and not kit.pins:
        raise InputError(why_no_stack(subject.mechanism))
    if options.bom:
        data, warnings = bill_bytes(subject, kit), list[str]()
    elif suffix in SOLIDS:
        data, warnings = _solid_file(subject, kit, suffix, options.parts_only, named)
    elif suffix == ".dxf":
        from optimiser.exports.dxf import cutting_unit, dxf_bytes

        unit = cutting_unit(subject.unit) if options.parts_only else subject.unit
        converted = f"The file is in {unit}, not {subject.unit}, as cutting services expect: tell them so."
        data, warnings = dxf_bytes(subject, kit, options.parts_only), [converted] * (unit != subject.unit)
    else:
        sheet = lay_out(subject, kit, read_scale(1 if options.scale is None else options.scale))
        data, warnings = (svg_bytes if suffix == ".svg" else pdf_bytes)(sheet), list(sheet.warnings)
    return data, [*kit.warnings, *subject.too_loose(kit.sizes.slack), *warnings]


def _solid_file(subject: Subject, kit: Kit, suffix: str, parts_only: bool, named: bool) -> tuple[bytes, list[str]]:
    from optimiser.exports import meshes

    own, thinnest = subject.unit, min(each.pin for each in kit.sizes.fasteners.values())
    unit = own if suffix == ".3mf" and own in meshes.THREE_MF_UNITS else "mm"
    factor = MILLIMETRES[own] / MILLIMETRES[unit]
    parts = [solid.placed(0, factor) for solid in (solids.laid_out if parts_only else solids.assembled)(kit)]
    if suffix in STEP:
        if min(kit.sizes.head, thinnest) * factor < _THINNEST:
            raise InputError("the parts are too small for STEP; export to .3mf instead")
        return _step_bytes(parts), []
    warnings = _for_a_printer(subject, kit, named)
    if unit != own:
        warnings.append(f"The file is in mm, not {own}, which a {suffix} file cannot state.")
    if suffix == ".3mf":
        return meshes.three_mf_bytes(parts, unit, subject.title), warnings
    joint, pivot = kit.pins[0].joint, kit.pins[0].place
    if not parts_only and abs(pivot) > _SINGLE_PRECISION * thinnest:
        parts = [solid.placed(-pivot * factor) for solid in parts]
        warnings.append(f"STL has too few digits for {point(pivot, 0)}, so {joint} is moved to the origin.")
    return meshes.stl_bytes(parts), warnings


def _for_a_printer(subject: Subject, kit: Kit, named: bool) -> list[str]:
    """Warnings, unless the material was `named` and is none that is printed."""
    if kit.material and not MATERIALS[kit.material].printed:
        return (
            []
            if named
            else [f"The parts are sized for their load in {kit.material}; to print them, give --material PLA."]
        )
    joints = (joint for joint in kit.mechanism.joints if not (kit.sizes.motor and joint == kit.sizes.axle))
    plain = [each.slack for each in map(kit.sizes.fasteners.__getitem__, joints) if not each.bearing]
    if warnings := too_fine_to_print(subject.workshop, subject.unit, on_bearings=not plain):
        return warnings
    if not plain or turns_when_printed(min(plain), subject.unit):
        return []
    return [
        f"It is too fine to print: the pins are {with_unit(min(plain), subject.unit)} slack. "
        "To print one, give a --pin, and a --hole that is 0.2 mm larger; or --joint M3."
    ]


def _step_bytes(parts: list[Solid]) -> bytes:
    if find_spec("build123d") is None:
        # Not the project's own extra: installing that would replace an editable install by a copy.
        command = shlex.join([sys.executable, "-m", "pip", "install", "build123d>=0.14"])
        raise InputError(f"STEP needs build123d, which is large; run: {command}")
    from optimiser.exports.step import step_bytes

    return step_bytes(parts)
