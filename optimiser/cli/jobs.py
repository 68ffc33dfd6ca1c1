"""What `fourbar solve` is to do: each problem, its folder and its starting point, all checked before any search."""

import os
import tempfile
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from fourbar import InputError
from optimiser.results.errors import ResultError
from optimiser.results.front import Front
from optimiser.storage import names
from optimiser.storage.atomic import explaining_failure
from optimiser.storage.loading import holds_designs, load
from optimiser.storage.outputs import refuse_same_file
from optimiser.storage.ownership import Sealer, check_folder
from optimiser.storage.result_json import to_document
from problems import Problem, ProblemError, example_names, example_text, read_problem

DEFAULT_OUT = Path("results")
INTERRUPTED = "interrupted"  # the subfolder for an interrupted run whose own folder holds an earlier result


@dataclass(frozen=True)
class Job:
    problem: Problem
    folder: Path
    force: bool = False
    resume: Front | None = None
    resumes_own_folder: bool = False

    def folder_if_interrupted(self) -> Path:
        """Half a search never replaces an earlier result, unless that is the unfinished one that it carries on."""
        carries_on = self.resumes_own_folder and self.resume is not None and not self.resume.complete
        return self.folder / INTERRUPTED if holds_designs(self.folder) and not carries_on else self.folder


def plan(sources: Sequence[str], out: Path | None, search: Mapping[str, object], force: bool) -> list[Job]:
    """One job for each file or bundled example. `search` overrides keys of each problem's [search]."""
    problems = [_with_search(_read(source), search) for source in sources]
    folders = [out] if out and len(sources) == 1 else [(out or DEFAULT_OUT) / name for name in _folder_names(sources)]
    for folder in folders:
        for source in sources:
            refuse_same_file(source, *(folder / name for name in names.ALL))
        check_folder(folder, force)
    return [Job(problem, folder, force) for problem, folder in zip(problems, folders, strict=True)]


def resumed(jobs: Sequence[Job], saved: Path | None) -> list[Job]:
    """The jobs, carrying on from `saved` or else from their own folders. Of several, those never begun start afresh."""
    places = [job.folder if saved is None else saved if len(jobs) == 1 else saved / job.folder.name for job in jobs]
    files = [_latest_result(place) for place in places]
    if not any(files):
        raise ResultError(
            f"there is no result to resume in {saved or os.path.commonpath(places) or '.'}; "
            "give the same --out as before, name the result after --resume, or leave --resume out"
        )
    return [
        replace(job, resume=load(file), resumes_own_folder=file.resolve() == (job.folder / names.RESULT).resolve())
        if file
        else job
        for job, file in zip(jobs, files, strict=True)
    ]


def rescue(front: Front) -> Path:
    """Keep a front that could not be saved in its own folder, as a `result.json` in a new temporary one."""
    with explaining_failure("a temporary folder"):
        file = Path(tempfile.mkdtemp(prefix="fourbar-result-"), names.RESULT)
        file.write_bytes(Sealer(to_document(front)).sealed({}))
    return file


def _read(source: str) -> Problem:
    if not os.path.isfile(source) and source in example_names():
        return read_problem(tomllib.loads(example_text(source)))
    return read_problem(source)


def _with_search(problem: Problem, search: Mapping[str, object]) -> Problem:
    for key, value in search.items():
        try:
            problem = read_problem(problem.written() | {"search": dict(problem.search) | {key: value}})
        except ProblemError as error:
            raise InputError(f"--{key.replace('_', '-')}: {error.cause}; {error.remedy}") from None
    return problem


def _folder_names(sources: Sequence[str]) -> list[str]:
    """Each file's stem, numbered where two would share a folder on a disk that ignores case."""
    taken: dict[str, str] = {}
    for source in sources:
        stem = Path(source).stem.strip(". ") or "problem"
        choices = (stem, *(f"{stem}-{number}" for number in range(2, len(sources) + 1)))
        name = next(name for name in choices if name.casefold() not in taken)
        taken[name.casefold()] = name
    return list(taken.values())


def _latest_result(place: Path) -> Path | None:
    files = (place, place / names.RESULT, place / INTERRUPTED / names.RESULT)
    return max(filter(os.path.isfile, files), key=os.path.getmtime, default=None)
