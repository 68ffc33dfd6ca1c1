"""The progress bar."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from optimiser.formatting.figures import with_unit
from optimiser.results.design import Design
from optimiser.text.design import performance


@dataclass(frozen=True)
class Bar:
    """A callback for `solve(progress=...)`, which also says what the leading design does."""

    update: Callable[..., None]

    def __call__(self, stage: str, fraction: float) -> None:
        self.update(completed=fraction, stage=stage)

    def show(self, design: Design) -> None:
        design = design.unhidden
        self.update(leader=f"So far: {performance(design)}, at size {with_unit(design.measures['size'], design.unit)}")


@contextmanager
def progress_bar(title: str) -> Iterator[Bar | None]:
    """It draws on stderr; None unless that is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console, RenderableType
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn
    from rich.text import Text

    class WithLeader(Progress):
        def get_renderables(self) -> Iterator[RenderableType]:
            yield from super().get_renderables()
            yield from (Text(task.fields["leader"]) for task in self.tasks if "leader" in task.fields)

    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.fields[stage]}", markup=False),
    )
    console = Console(stderr=True)
    bar = WithLeader(*columns, console=console, transient=True, refresh_per_second=4, redirect_stdout=False)
    task = bar.add_task(title, total=1, stage="starting")
    try:
        bar.start()
        yield Bar(lambda **fields: bar.update(task, **fields))
    finally:
        with suppress(OSError):  # The terminal may have closed, and the result is yet to be saved.
            bar.stop()
