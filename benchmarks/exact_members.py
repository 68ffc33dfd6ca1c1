"""The search with `refine = false`, beside a plain grid, for every family."""

import time
from collections.abc import Iterator

import optimiser
from benchmarks.member_grid import JOBS, Job, best_on_grid
from benchmarks.running import heading, row, span
from fourbar.synthesis import FAMILIES

_POINTS = 400  # of each family's grid, which is so coarse that its best is only a floor


def exact_members(seeds: list[int]) -> Iterator[str]:
    """Each cell is the search's figure, the grid's, and the search's processor time on one worker."""
    yield heading("Family", *(f"{name}: {job.objective}" for name, job in JOBS.items()))
    shares, seconds = [], []
    for name, family in FAMILIES.items():
        cells = []
        for job, on_grid in zip(JOBS.values(), best_on_grid(family, list(JOBS.values()), _POINTS), strict=True):
            if on_grid is None:
                cells.append("none on the grid")
                continue
            started = time.process_time()
            found = _searched(job, name, seeds[0])
            seconds.append(time.process_time() - started)
            shares.append(found and (on_grid / found if job.objective == "size" else found / on_grid))
            cells.append(f"{found:.2f} / {on_grid:.2f}, {seconds[-1]:.0f} s")
        yield row(name, *cells)
    yield f"\n{len(shares)} searches: {span(shares, '.1%')} as good as the grid, in {span(seconds, '.0f')} s"


def _searched(job: Job, family: str, seed: int) -> float:
    try:
        return optimiser.solve(job.problem(family, seed=seed))[0].measures[job.objective]
    except optimiser.NoDesignError:
        return 0.0
