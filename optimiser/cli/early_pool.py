"""The workers of `fourbar solve`, started first so that they load their libraries while this process loads its own."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from optimiser.search.pool import Pool, usual_workers

if TYPE_CHECKING:
    from problems import Problem

_ALWAYS_USEFUL = 8  # workers: a normal search has work for this many, so they can start before it is known


class _PaintingPool(Pool):
    """Its processes also draw the picture, so they load Matplotlib while this one gets ready."""

    _preloaded = (*Pool._preloaded, "optimiser.plot")


@contextmanager
def early_pool(workers: int | None) -> Iterator[Callable[[Sequence["Problem"]], Pool | None]]:
    """Gives a function from the problems to one pool for them all; or None, if they ask for different numbers."""
    with ExitStack() as closing:
        guess = workers or usual_workers()
        early = closing.enter_context(_PaintingPool(guess)) if 1 < guess <= _ALWAYS_USEFUL else None

        def pool_for(problems: Sequence["Problem"]) -> Pool | None:
            from optimiser.search.plan import Plan

            counts = {problem.search.workers or usual_workers() for problem in problems}
            if early and counts == {guess}:
                return early
            closing.close()
            useful = max(Plan.of(problem).widest_round for problem in problems)
            return closing.enter_context(_PaintingPool(min(*counts, useful))) if len(counts) == 1 else None

        yield pool_for
