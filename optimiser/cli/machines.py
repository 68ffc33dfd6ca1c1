"""The part of `fourbar synth` for sliders and six-bars, which are always shown with their strokes."""

import json
import sys
from collections.abc import Sequence
from pathlib import Path

from fourbar import InputError
from fourbar.synthesis import MachineConstruction
from optimiser.analysis.existing_stroke import own_design
from optimiser.analysis.plain_data import plain
from optimiser.analysis.scaling import Scaling, scaled_machine
from optimiser.formatting.layout import paragraphs
from optimiser.formatting.words import counted, plain_text
from optimiser.text.constructions import NO_SOLUTION, machine_lines


def show_machines(
    found: Sequence[MachineConstruction],
    title: str,
    scaling: Scaling,
    number: int | None,
    files: tuple[Path | None, Path | None],
    as_json: bool,
    force: bool,
) -> None:
    """All of them, or the one of that `number`. `files` are that to write it to, and that of a picture."""
    if number is not None and not 0 < number <= len(found):
        raise InputError(f"there is no linkage {number}, as these parameters give {counted(len(found), 'linkage')}")
    shown = {index: made for index, made in enumerate(found, 1) if number in (None, index)}
    problems = [scaled_machine(made, scaling, title) for made in shown.values()]
    designs, (to, plot) = list(map(own_design, problems)), files
    if to is not None:
        from optimiser.exports.formats import export

        for warning in export(problems[0], to, force=force):
            print("Warning:", warning, file=sys.stderr)
    if plot is not None:
        from optimiser.plot.analysis import machines_figure
        from optimiser.plot.image_files import save_figure
        from optimiser.plot.settings import default_settings

        with default_settings():
            save_figure(machines_figure(designs, title), plot, force=force)
    if as_json:
        fields = "input_turn", "line", "measures", "unit"
        data = (
            {"type": design.kind, "variant": made.variant, "linkage": design.machine}
            | {it: getattr(design, it) for it in fields}
            for made, design in zip(shown.values(), designs, strict=True)
        )
        print(json.dumps(plain(list(data)), allow_nan=False))
        return
    groups = [
        machine_lines(index, made.variant, design) for (index, made), design in zip(shown.items(), designs, strict=True)
    ]
    print(paragraphs([[title], *(groups or [[NO_SOLUTION]]), [f"Wrote {plain_text(str(to))}"] if to else []]))
