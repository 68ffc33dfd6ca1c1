"""`fourbar analyse`."""

import json
import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from optimiser.cli.arguments import DesignOption, FileArgument, ForceOption
from optimiser.formatting.words import plain_text

_LENGTH = re.compile(r"[-±+]?[.,]?\d[\d.,]*([eE][-+]?\d+)?[^\d./\\]*")


class AnalyseCommand(TyperCommand):
    """Lets one --deviation take several values, which Typer cannot declare."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        words: list[str] = []
        for word in args:
            if words[-2:-1] in (["--deviation"], ["-d"]) and _LENGTH.fullmatch(word) and not os.path.exists(word):
                words.append("--deviation")
            words.append(word)
        return super().parse_args(ctx, words)


def analyse(
    file: FileArgument,
    design: DesignOption = None,
    deviation: Annotated[
        list[str] | None,
        typer.Option(
            "--deviation",
            "-d",
            metavar="D ...",
            help="Half-widths of the band, in the file's unit or with their own. By default 0.01%, 1% and 5% of size.",
        ),
    ] = None,
    at: Annotated[
        str | None, typer.Option(metavar="DEGREES", help="Pose the input at this angle from the ground link.")
    ] = None,
    from_tangent: Annotated[
        bool, typer.Option("--from-tangent", help="Measure from the tangent at the pose, as Tesar did.")
    ] = False,
    tolerance: Annotated[
        str | None, typer.Option(metavar="T", help="The error in each length. By default that under [build].")
    ] = None,
    clearance: Annotated[
        str | None, typer.Option(metavar="C", help="The slack of each pin. By default that under [build].")
    ] = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="For the random builds.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON instead of text.")] = False,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw it too: .png, .svg or .pdf.")] = None,
    verbose: Annotated[
        bool, typer.Option("--verbose", "-v", help="Print every measure, the motion and the curvature too.")
    ] = False,
    force: ForceOption = False,
) -> None:
    """Measure a given linkage: its straight strokes, its targets and its tolerances."""
    from optimiser.analysis.analysing import analyse as analysed
    from optimiser.analysis.given_stroke import held_to
    from optimiser.cli.linkage_file import load_linkage
    from problems.errors import within
    from problems.quantities import positive, quantity

    if plot is not None:
        from optimiser.plot.image_files import picture_format
        from optimiser.storage.outputs import check_outputs

        picture_format(plot)
        check_outputs(plot, force=force)
    loaded = load_linkage(file, design)
    unit, conditions = loaded.problem.unit, loaded.problem.conditions
    with within("--deviation"):
        deviations = [positive(text, "length", unit) for text in deviation] if deviation else None
    with within("--at"):
        angle = None if at is None else quantity(at, "angle")
    if tolerance is not None:
        with within("--tolerance"):
            conditions = replace(conditions, tolerance=positive(tolerance, "length", unit))
    if clearance is not None:
        with within("--clearance"):
            conditions = replace(conditions, clearance=positive(clearance, "length", unit, or_zero=True))
    if loaded.design is not None and loaded.design.max_deviation:
        conditions = replace(conditions, max_deviation=loaded.design.max_deviation)
    analysis = analysed(
        loaded.design or loaded.problem,
        deviations,
        at=angle,
        from_tangent=from_tangent,
        conditions=conditions,
        seed=loaded.problem.search.seed if seed is None else seed,
        unit=unit,
    )
    if loaded.design and analysis.given_stroke:
        analysis = replace(analysis, given_stroke=held_to(loaded.problem, analysis.given_stroke))
    if plot is not None:
        from optimiser.plot.analysis import analysis_figure
        from optimiser.plot.image_files import save_figure
        from optimiser.plot.settings import default_settings

        with default_settings():
            save_figure(analysis_figure(analysis, loaded.title), plot, force=force)
    if as_json:
        print(json.dumps({"name": loaded.title, **analysis.to_dict()}, allow_nan=False))
    else:
        print(f"{plain_text(loaded.title)}\n\n{analysis.text(verbose)}")
        if not verbose:
            print("\nFor every measure, the motion and more, add --verbose.")
