"""Running the jobs of `fourbar solve`: search, save, then tell."""

import shlex
import shutil
import sys
from collections.abc import Sequence
from concurrent.futures import Executor
from contextlib import ExitStack, nullcontext, suppress
from pathlib import Path

from optimiser.cli.jobs import Job, rescue
from optimiser.cli.terminal import as_shown
from optimiser.formatting.words import plain_text
from optimiser.results.errors import ResultError
from optimiser.results.front import Front, Interrupted, NoDesignError
from optimiser.results.hiding import unhidden_front
from optimiser.results.workshop import workshop
from optimiser.saving.result_folder import save
from optimiser.search.cluster import dask_executor
from optimiser.search.interrupts import stops_held
from optimiser.search.pool import Pool, readiness
from optimiser.storage import names
from optimiser.text.front import summary
from optimiser.text.progress import progress_bar

NO_DESIGN = 3
INTERRUPTED = 130


def run(jobs: Sequence[Job], scheduler: str | None, pool: Pool | None, quiet: bool, verbose: bool) -> int:
    """The exit status. Each result is saved as soon as it is found, so a later failure cannot lose it."""
    status = 0
    with nullcontext(pool) if scheduler is None else dask_executor(scheduler) as executor:
        for index, job in enumerate(jobs):
            if index and not quiet:
                print(f"\n{'-' * 40}\n")
            place = f" ({index + 1} of {len(jobs)})" if len(jobs) > 1 else ""
            status = max(status, _run_one(job, place, executor, quiet, verbose))
            if status == INTERRUPTED:
                break
    return status


def _run_one(job: Job, place: str, executor: Executor | None, quiet: bool, verbose: bool) -> int:
    from optimiser import solve

    if job.problem.as_read and not quiet:
        print(plain_text(job.problem.as_read), flush=True)
    status = 0
    with ExitStack() as delivering:
        with nullcontext() if quiet else progress_bar(plain_text(job.problem.name)[:30] + place) as progress:
            try:
                front = solve(job.problem, executor=executor, progress=progress, resume=job.resume)
            except NoDesignError as error:
                status, front = NO_DESIGN, error.front
            except KeyboardInterrupt as interrupt:
                if not (isinstance(interrupt, Interrupted) and interrupt.front.designs):
                    print("Interrupted before any design was verified; no file was changed.", file=sys.stderr)
                    return INTERRUPTED
                status, front = INTERRUPTED, interrupt.front
                delivering.enter_context(stops_held())  # Here, as a second press is ignored only until this block ends.
            finally:
                delivering.enter_context(stops_held())  # An impatient press must not lose the result.
        helps = isinstance(executor, Pool) and readiness(executor).done() and status != INTERRUPTED
        _deliver(job, front, status == INTERRUPTED, quiet, verbose, executor if helps else None)
    return status


def _deliver(job: Job, front: Front, interrupted: bool, quiet: bool, verbose: bool, painter: Executor | None) -> None:
    folder = job.folder_if_interrupted() if interrupted else job.folder
    written = _save(front, folder, painter, job.force)
    front = unhidden_front(front)
    if not quiet or not front.designs or workshop(front.recommended, front.problem).misses:
        print(summary(front, shutil.get_terminal_size((120, 24)).columns, as_shown, verbose), end="\n\n")
        print(plain_text(f"Wrote {', '.join(path.name for path in written)} in {folder}"))
        if front.designs:
            print(plain_text(f"For parts to cut: fourbar export {shlex.quote(str(folder))} --to parts.dxf"))
            if not verbose:
                print("Open the report to compare designs, or add --verbose for more figures.")
    for note in _notes(job, front, written, interrupted):
        print(plain_text(note))
    sys.stdout.flush()


def _save(front: Front, folder: Path, painter: Executor | None, force: bool) -> tuple[Path, ...]:
    try:
        return save(front, folder, painter, force)
    except Exception:
        with suppress(ResultError):
            print(f"The search is not lost: its result is in {rescue(front)}", file=sys.stderr)
        raise


def _notes(job: Job, front: Front, written: Sequence[Path], interrupted: bool) -> list[str]:
    notes = []
    if interrupted or not front.complete:
        cause = "An interrupt" if interrupted else "The time limit"
        found = "these designs are verified, but better ones" if front.designs else "a design"
        notes.append(f"{cause} cut the search short: {found} may exist.")
        notes.append("To carry on, run the same command with --resume at its end.")
    if job.folder / names.RESULT not in written:
        notes.append(
            f"The {names.FRONT}, {names.RESULT} and {names.REPORT} in {job.folder} are unchanged: "
            "they are from an earlier run, not this one."
        )
    return notes
