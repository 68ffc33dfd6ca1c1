"""`fourbar synth`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from optimiser.cli.arguments import FamilyArgument, ForceOption


def synth(
    family: FamilyArgument = None,
    parameters: Annotated[
        list[str] | None, typer.Argument(metavar="NAME=VALUE", help="The family's parameters. Angles are degrees.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON instead of text.")] = False,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw them too: .png, .svg or .pdf.")] = None,
    stroke: Annotated[str | None, typer.Option(metavar="LENGTH", help="Scale one of them to this stroke.")] = None,
    size: Annotated[str | None, typer.Option(metavar="LENGTH", help="Scale one of them to this size.")] = None,
    deviation: Annotated[
        str | None, typer.Option(metavar="D", help="How straight its stroke is to be. By default 0.2% of that stroke.")
    ] = None,
    unit: Annotated[str, typer.Option("--unit", metavar="UNIT", help="Of those lengths.")] = "mm",
    number: Annotated[
        int | None, typer.Option(metavar="N", help="Which one to scale or write. By default the first that is usable.")
    ] = None,
    to: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write it: .toml for a [linkage], or any format of `export`.")
    ] = None,
    force: ForceOption = False,
) -> None:
    """Construct the linkages of one family, and scale one to a stroke or a size.

    For example: fourbar synth ball-double-burmester alpha_a=5 alpha_b=40 --stroke 100 --to mine.toml
    """
    from fourbar import InputError, ParameterError
    from fourbar.synthesis import synthesise
    from fourbar.synthesis.table import BY_NAME
    from optimiser.analysis.plain_data import construction_data, family_data
    from optimiser.cli.parameters import assignments, family_called, value_of
    from optimiser.storage.outputs import check_outputs
    from optimiser.text.constructions import constructions_text, family_list, family_title, parameter_list

    wants_one = any(each is not None for each in (stroke, size, deviation, number, to))
    if family is None:
        if plot is not None or wants_one:
            verb = "scale" if wants_one else "plot"
            raise InputError(f"there is nothing to {verb}; name a family, or run `fourbar synth` alone to list them")
        print(json.dumps([family_data(each) for each in BY_NAME.values()]) if as_json else family_list())
        return
    chosen = family_called(family)
    values = {each.name: value_of(each, text) for each, text in assignments(chosen, parameters or []).items()}
    if missing := [each.name for each in chosen.parameters if each.name not in values and each.default is None]:
        raise ParameterError(", ".join(missing), f"missing; give each as name=value\n{parameter_list(chosen)}")
    if plot is not None:
        from optimiser.plot.image_files import picture_format

        picture_format(plot)
    check_outputs(to, plot, force=force)
    found = synthesise(chosen.name, **values)
    title = family_title(chosen, values)
    if chosen.mechanism != "four-bar":
        from optimiser.cli.machines import show_machines
        from optimiser.cli.scaling import read_scaling

        scaling = read_scaling(unit, stroke, size, deviation)
        show_machines(found, title, scaling, 1 if number is None and wants_one else number, (to, plot), as_json, force)
        return
    one = None
    if wants_one:
        from optimiser.cli.scaling import read_scaling, scaled_one

        scaling = read_scaling(unit, stroke, size, deviation)
        one = scaled_one(found, number, chosen.stops > 0, scaling, title, to, force)
    if plot is not None:
        from optimiser.plot.analysis import constructions_figure, scaled_figure
        from optimiser.plot.image_files import save_figure
        from optimiser.plot.settings import default_settings

        with default_settings():
            if one:
                save_figure(scaled_figure(one.construction, one.title, one.data["unit"]), plot, force=force)
            else:
                save_figure(constructions_figure(found, title, cusps=chosen.stops > 0), plot, force=force)
    if as_json:
        print(json.dumps([one.data] if one else [construction_data(each) for each in found], allow_nan=False))
    else:
        print(one.text if one else constructions_text(found, title, measured=chosen.stops == 0))
