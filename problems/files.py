"""From a file to plain data."""

import os
import tomllib
from pathlib import Path

from problems.errors import ProblemError


def read_table(path: str | os.PathLike[str]) -> object:
    try:
        return tomllib.loads(Path(path).read_text("utf-8-sig"))
    except (OSError, ValueError) as error:
        raise ProblemError(str(error), "check the file") from None
