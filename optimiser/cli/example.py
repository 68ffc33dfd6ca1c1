"""`fourbar example`."""

from typing import Annotated

import typer

from optimiser.cli.terminal import print_file


def example(name: Annotated[str | None, typer.Argument(metavar="NAME", help="The example to print.")] = None) -> None:
    """List the bundled problems, or print one.

    To start from one: fourbar example NAME > problem.toml
    """
    from optimiser.formatting.layout import table
    from problems import example_names, example_text

    if name is not None:
        print_file(example_text(name))
        return
    rows = []
    for each in example_names():
        comments = (line.lstrip("# ") for line in example_text(each).splitlines() if line.startswith("#"))
        rows.append([each, next(comments, "")])
    print(*table(rows, left=2, indent=""), sep="\n")
