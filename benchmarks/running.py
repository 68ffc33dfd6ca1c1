"""Running `fourbar` as a user would, and timing the whole process."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
import psutil

ROOT = Path(__file__).resolve().parents[1]


@dataclass(frozen=True)
class Run:
    table: pd.DataFrame
    seconds: float
    megabytes: float
    """The peak resident memory of the command and its workers together."""
    recommended: pd.DataFrame | None


def timed(*arguments: str, code: Path = ROOT) -> tuple[float, float]:
    """Seconds and megabytes, for the packages in the folder `code`."""
    started, peak = time.perf_counter(), 0
    process = psutil.Popen([sys.executable, "-m", "optimiser", *arguments], stdout=subprocess.DEVNULL, cwd=code)
    while True:
        with suppress(subprocess.TimeoutExpired, psutil.TimeoutExpired):
            if status := process.wait(timeout=0.1):
                raise RuntimeError(f"fourbar {' '.join(arguments)} exited with status {status}")
            return time.perf_counter() - started, peak / 1e6
        with suppress(psutil.Error):
            peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children(recursive=True))))


def solved(problem: Mapping[str, Any] | str, seed: int, code: Path = ROOT) -> Run:
    """`problem` is a table of keys, or the name of a bundled example."""
    with tempfile.TemporaryDirectory() as folder:
        if not isinstance(problem, str):
            Path(folder, "problem.json").write_text(json.dumps(problem))
            problem = str(Path(folder, "problem.json"))
        seconds, megabytes = timed("solve", problem, "--seed", str(seed), "--out", str(Path(folder, "out")), code=code)
        front, recommended = (Path(folder, "out", name) for name in ("front.csv", "recommended.csv"))
        return Run(pd.read_csv(front), seconds, megabytes, pd.read_csv(recommended) if recommended.exists() else None)


def row(*cells: object) -> str:
    return "| " + " | ".join(map(str, cells)) + " |"


def heading(*cells: str) -> str:
    return row(*cells) + "\n" + "|---" * len(cells) + "|"


def span(values: list[float], form: str) -> str:
    low, high = format(min(values), form), format(max(values), form)
    return low if low == high else f"{low} to {high}"
