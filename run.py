"""Run the project from a clone, with nothing but Python 3.11 or newer.

    python3 run.py solve problems/examples/half-turn.toml --out out    (or any other `fourbar` command)
    python3 run.py test [pytest's arguments]
    python3 run.py lint
    python3 run.py benchmark [arguments]

The first use makes .venv and installs what the command needs. Set FOURBAR_VENV to keep it somewhere else.
"""

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

# An old Python must be able to parse this file to get this far, so it uses no recent syntax.
if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit(
        f"This is Python {sys.version_info[0]}.{sys.version_info[1]}, and fourbar-optimiser needs 3.11 or newer. "
        "Install one from https://www.python.org/downloads/ and run this again with it."
    )

ROOT = Path(__file__).resolve().parent
VENV = Path(os.environ.get("FOURBAR_VENV") or ROOT / ".venv").resolve()
PROGRAMS = VENV / ("Scripts" if os.name == "nt" else "bin")
# One line for the place that the environment was made for, one for pyproject.toml, and one for each extra.
RECORD = VENV / "installed-by-run.txt"


def program(name: str) -> str:
    return str(PROGRAMS / (f"{name}.exe" if os.name == "nt" else name))


def call(command: list[str], *, cwd: Path | None = None, to_stderr: bool = False) -> int:
    """The exit status of a command, run as if the environment were activated."""
    variables = dict(os.environ, VIRTUAL_ENV=str(VENV), PATH=f"{PROGRAMS}{os.pathsep}{os.environ.get('PATH', '')}")
    process = subprocess.Popen(command, cwd=cwd, env=variables, stdout=sys.stderr if to_stderr else None)
    before = signal.signal(signal.SIGTERM, lambda number, _: process.send_signal(number))
    while True:
        try:
            status = process.wait()
        except KeyboardInterrupt:
            continue  # The command got the Ctrl-C too, and may have results to save.
        signal.signal(signal.SIGTERM, before)
        return status if status >= 0 else 128 - status


def make_environment() -> None:
    if VENV.exists() and not (VENV / "pyvenv.cfg").exists() and (VENV.is_file() or any(VENV.iterdir())):
        sys.exit(f"{VENV} is in the way and is not a Python environment. Move it, or set FOURBAR_VENV.")
    print(f"Making {VENV} ...", file=sys.stderr)
    if call([sys.executable, "-m", "venv", "--clear", str(VENV)], to_stderr=True):
        Path(program("python")).unlink(missing_ok=True)  # so that the next run starts again
        sys.exit(f"Could not make {VENV}. On Debian and Ubuntu, first run: sudo apt install python3-venv")


def prepare(extras: set[str]) -> None:
    """Install the project with these extras, unless that was done for this very pyproject.toml."""
    place = f"{ROOT} in {VENV}"
    version = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()
    record = RECORD.read_text(encoding="utf-8").splitlines() if RECORD.exists() else []
    # An environment's programs hold absolute paths, so it does not survive a move.
    if not Path(program("python")).exists() or record[:1] not in ([], [place]):
        make_environment()
        record = []
    current = record[:2] == [place, version]
    installed = set(record[2:]) if current else set()
    if current and extras <= installed:
        return
    print("Installing what this command needs. That takes a minute or two, once ...", file=sys.stderr)
    wanted = f".[{','.join(sorted(extras))}]" if extras else "."
    pip = [program("python"), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if call([*pip, "--editable", wanted], cwd=ROOT, to_stderr=True):
        sys.exit(f"The install failed; the reason is above. Check the network, or delete {VENV}, and try again.")
    RECORD.write_text("\n".join([place, version, *sorted(installed | extras)]), encoding="utf-8")


def lint() -> int:
    """Every check runs, even after one has failed."""
    checks = (
        ["ruff", "check", "."],
        ["ruff", "format", "--check", "."],
        ["mypy"],
        ["mypy", "run.py"],
        ["lint-imports"],
    )
    return max([call([program(name), *arguments], cwd=ROOT) for name, *arguments in checks])


def main(arguments: list[str]) -> int:
    if not arguments or arguments[0] in ("-h", "--help"):
        print(__doc__)
        return 0
    command, *rest = arguments
    if command == "test":
        prepare({"test"})
        cores = ["--numprocesses=auto", "--maxprocesses=8", "--dist=worksteal"]
        return call([program("python"), "-m", "pytest", *cores, *rest], cwd=ROOT)
    if command == "lint":
        prepare({"lint", "dask"})
        return lint()
    if command == "benchmark":
        prepare({"benchmark"})
        return call([program("python"), "-m", "benchmarks", *rest], cwd=ROOT)
    prepare(set())
    return call([program("fourbar"), *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
