"""The `dwell` command: add to a crank-driven four-bar the dyad whose output rests."""

import json
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from optimiser.cli.arguments import (
    BomOption,
    DesignOption,
    FileArgument,
    ForceOption,
    GapOption,
    HoleOption,
    JointOption,
    LinkWidthOption,
    MaterialOption,
    MountingOption,
    PartsOnlyOption,
    PinOption,
    ScaleOption,
    ShaftOption,
    ThicknessOption,
)
from optimiser.formatting.words import plain_text

_USUAL_LENGTH = 90.0
_OPTIONS = {"input_turn": "--length", "tolerance": "--within"}


def dwell(
    file: FileArgument,
    design: DesignOption = None,
    kind: Annotated[
        str | None,
        typer.Option(
            "--kind",
            metavar="KIND",
            help="slotted (a swinging link) or slider, on a straight part; pinned (a rod and a rocker), on an arc. "
            "By default slotted, or pinned if the stroke is an arc.",
        ),
    ] = None,
    length: Annotated[
        float | None,
        typer.Option(
            metavar="DEGREES",
            help="Crank turn to dwell for. By default the stroke's; 90 where there is none that the dyad rests on.",
        ),
    ] = None,
    start: Annotated[
        float | None,
        typer.Option(
            metavar="DEGREES",
            help="Crank turn from FILE's pose to the start of the dwell. By default the best, or the stroke's.",
        ),
    ] = None,
    swing: Annotated[
        float | None, typer.Option(metavar="DEGREES", help="The output's swing. By default 30, or less if need be.")
    ] = None,
    pivot: Annotated[
        tuple[float, float] | None, typer.Option(metavar="X Y", help="Where the output's pivot is, instead of --swing.")
    ] = None,
    within: Annotated[
        list[float] | None,
        typer.Option(metavar="OUTPUT", help="Also say how long the output stays this near to rest. May be repeated."),
    ] = None,
    optimise: Annotated[
        bool,
        typer.Option(
            "--optimise", "--optimize", help="Change the four-bar too, for the least wobble with the same travel."
        ),
    ] = False,
    plot: Annotated[str | None, typer.Option(metavar="FILE", help="Draw it, as .png, .svg or .pdf.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, at full precision.")] = False,
    to: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write the six-bar, with the formats and options of `export`.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option("--out", "-o", metavar="DIR", help="Save it as a result, with its report.")
    ] = None,
    link_width: LinkWidthOption = None,
    hole: HoleOption = None,
    pin: PinOption = None,
    thickness: ThicknessOption = None,
    gap: GapOption = None,
    material: MaterialOption = None,
    joint: JointOption = None,
    shaft: ShaftOption = None,
    mounting: MountingOption = None,
    scale: ScaleOption = None,
    bom: BomOption = False,
    parts_only: PartsOnlyOption = False,
    force: ForceOption = False,
) -> None:
    """Add a dyad whose output rests for part of each turn."""
    from fourbar import LinkageError, ParameterError
    from fourbar.dwell.advice import built_or_advised
    from fourbar.dwell.cranks import no_crank
    from fourbar.dwell.request import Request, checked_kind
    from fourbar.dwell.starts import at_best_start
    from optimiser.analysis.plain_data import dwell_data
    from optimiser.analysis.resting import resting_stroke
    from optimiser.analysis.room import gap_wanted, trespass
    from optimiser.cli.linkage_file import load_linkage
    from optimiser.text.dwell import as_file, as_options, dwell_text, dwell_warnings, near_pin, off_stroke, unmet

    sizes = {"link_width": link_width, "hole": hole, "pin": pin, "thickness": thickness, "gap": gap}
    options: dict[str, Any] = {"material": material, "joint": joint, "shaft": shaft, "mounting": mounting}
    options |= sizes | {"scale": scale, "parts_only": parts_only, "bom": bom}
    _check_files(file, to, plot, out, options, force)
    loaded = load_linkage(file, design)
    linkage, unit = loaded.linkage, loaded.problem.unit
    stroke = resting_stroke(loaded.problem, loaded.design)
    if not linkage.circuit().input_turns_fully:
        raise LinkageError(no_crank(linkage, lambda other: as_file(other, unit)))
    try:
        dyad = checked_kind(kind) if kind is not None else stroke.kinds[0] if stroke else "slotted"
        place, elsewhere = None if pivot is None else complex(*pivot), length is None and start is None
        if length is None and stroke and dyad in stroke.kinds:
            length, elsewhere = stroke.input_turn, False
            # A slot's pivot need not be on the stroke's line, and then the output does not rest there.
            start = stroke.start if start is None and (place is None or dyad == "pinned") else start
            if (place, swing, start, dyad) == (None, None, stroke.start, stroke.kinds[0]):
                place = stroke.pivot
        length = _USUAL_LENGTH if length is None else length
        room = partial(trespass, loaded.problem, gap_wanted(loaded.problem, linkage))
        request = Request(linkage, length, dyad, start or 0.0, swing, place, room)
        request = at_best_start(request)[0] if start is None else request
        found = given = built_or_advised(request, as_options)
        if optimise:
            from optimiser.least_wobble import optimise_dwell

            found = optimise_dwell(given, loaded.problem, keep_pivot=place is not None)
        held = {near: found.held_within(near) for near in within or (found.travel / 100, found.travel / 20)}
    except ParameterError as error:
        raise ParameterError(_OPTIONS.get(error.parameter, f"--{error.parameter}"), error.reason) from None

    if plot is not None:
        from optimiser.plot.dwell import dwell_figure
        from optimiser.plot.image_files import save_figure
        from optimiser.plot.settings import default_settings

        with default_settings():
            save_figure(dwell_figure(found, loaded.title, unit), plot, force=force)
    warnings = dwell_warnings(found, request, changed=found is not given)
    if found is not given:
        from optimiser.search.model.inherited import missed_demands

        warnings += unmet(missed_demands(loaded.problem, found))
    if (goal := loaded.problem.goal).has_place:
        warnings += near_pin(found.linkage) + [off_stroke(goal.kind, stroke.kinds if stroke else ())] * elsewhere
    if to is not None:
        from optimiser.exports.formats import export

        warnings += export(found, to, loaded.problem, force=force, **options)
    if out is not None:
        from optimiser.analysis.dwell_design import dwell_front

        dwell_front(found, loaded.problem).save(out, force=force)
    start, before = request.start if found is given else None, given if optimise else None
    if as_json:
        data = dwell_data(found, start, held, unit, before) | {"warnings": warnings}
        print(json.dumps(data, indent=2, allow_nan=False))
    else:
        print(dwell_text(found, start, held, warnings, loaded.title, unit, before))
        for path in filter(None, (to, out)):
            print(f"\nWrote the six-bar to {plain_text(str(path))}")


def _check_files(
    file: str, to: str | None, plot: str | None, out: Path | None, options: dict[str, Any], force: bool
) -> None:
    """Before any optimising, so that a slip costs no wait."""
    from fourbar import InputError
    from optimiser.storage import names
    from optimiser.storage.outputs import check_outputs, refuse_same_file
    from optimiser.storage.ownership import check_folder

    if to is not None:
        from optimiser.exports.options import Options

        Options(**options).suffix_for(to)
        refuse_same_file(file, to)
    elif given := [name for name, value in options.items() if value]:
        raise InputError(f"--{given[0].replace('_', '-')} is for an export; add --to FILE, or leave it out")
    if plot is not None:
        from optimiser.plot.image_files import picture_format

        picture_format(plot)
    if out is not None:
        refuse_same_file(file, *(out / name for name in names.ALL))
        check_folder(out, force)
    check_outputs(to, plot, force=force)
