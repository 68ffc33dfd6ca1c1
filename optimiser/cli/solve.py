"""`fourbar solve`: its arguments. `jobs` plans the work and `running` does it."""

import os
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from optimiser.cli.arguments import ForceOption

_FROM_OUT = ""  # the value of a bare --resume


class SolveCommand(TyperCommand):
    """Lets --resume go without a value, which Typer cannot declare."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        words = []
        for word, following in zip(args, [*args[1:], "-"], strict=False):
            words.append(word)
            if word == "--resume" and (following.startswith("-") or _is_problem(following)):
                words.append(_FROM_OUT)
        return super().parse_args(ctx, words)


def _is_problem(word: str) -> bool:
    """Whether the word after --resume is a problem file, rather than a saved result."""
    from optimiser.storage.loading import looks_like_result

    if os.path.isfile(word) and os.path.basename(word) != "result.json":
        return not looks_like_result(word)
    return word.lower().endswith(".toml")


def solve(
    problems: Annotated[
        list[str],
        typer.Argument(metavar="PROBLEM", help="Problem files (TOML or JSON), or names of bundled examples."),
    ],
    out: Annotated[
        Path | None,
        typer.Option(
            "--out",
            "-o",
            metavar="DIR",
            help="Folder for the result; several problems get a subfolder each. By default results/NAME.",
        ),
    ] = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="Repeats a search, on the same machine.")] = None,
    effort: Annotated[str | None, typer.Option(metavar="E", help="quick, normal or thorough.")] = None,
    workers: Annotated[int | None, typer.Option(metavar="N", help="Processes to use. By default one a core.")] = None,
    time_limit: Annotated[
        float | None, typer.Option(metavar="S", help="Stop each search after this many seconds.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Search on the Dask cluster with this scheduler.")
    ] = None,
    resume: Annotated[
        str | None,
        typer.Option(metavar="[RESULT]", help="Carry on from a saved result; by default the one in --out."),
    ] = None,
    quiet: Annotated[bool, typer.Option("--quiet", "-q", help="Print nothing unless something is amiss.")] = False,
    verbose: Annotated[
        bool, typer.Option("--verbose", "-v", help="Also print the defaults, other designs and the pose.")
    ] = False,
    force: ForceOption = False,
) -> None:
    """Search for linkages that meet a problem's targets.

    Writes front.csv, result.json, report.html and front.png, and prints the designs worth a look.
    A file that names no objectives also gets one design to build, in recommended.csv.
    --seed, --effort, --workers and --time-limit override [search] in the file.
    """
    from optimiser.cli.early_pool import early_pool

    with early_pool(workers if scheduler is None else 1) as pool_for:
        from optimiser.cli import jobs
        from optimiser.cli.running import run

        given = {"seed": seed, "effort": effort, "workers": workers, "time_limit": time_limit}
        planned = jobs.plan(problems, out, {key: value for key, value in given.items() if value is not None}, force)
        if resume is not None:
            planned = jobs.resumed(planned, None if resume == _FROM_OUT else Path(resume))
        pool = pool_for([job.problem for job in planned]) if scheduler is None else None
        raise typer.Exit(run(planned, scheduler, pool, quiet, verbose))
