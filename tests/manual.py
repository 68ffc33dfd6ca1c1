"""The manual's pages, and a way to follow one as a reader would."""

import io
import re
import shlex
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path

from places import ROOT

from optimiser.cli import main

PAGES = sorted(path.relative_to(ROOT).as_posix() for path in (ROOT / "README.md", *ROOT.glob("docs/*.md")))
# These search the most, so each has a test file of its own and they run side by side.
TUTORIAL, PYTHON = "docs/tutorial.md", "docs/python.md"

_FENCE = re.compile(r"^( *)```([^\n]*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
# .ci/run covers these.
_SET_UP = re.compile(r"python3 run\.py (test|lint|benchmark)\b|(python3? -m )?pip install ")


@dataclass(frozen=True)
class Block:
    language: str
    line: int
    text: str


def read(page):
    return (ROOT / page).read_text("utf-8")


def blocks(text):
    return [
        Block(found[2], text.count("\n", 0, found.start(3)) + 1, re.sub(f"(?m)^{found[1]}", "", found[3]))
        for found in _FENCE.finditer(text)
    ]


def prose(text):
    return _FENCE.sub("", text)


def follow(page, text=None):
    """Run a page's blocks in order in the current folder, and return all that they print."""
    names, printed = {"__name__": "__main__"}, io.StringIO()
    for block in blocks(read(page) if text is None else text):
        if block.language == "toml":
            _save(block, page)
        elif block.language == "sh":
            for number, line in enumerate(block.text.splitlines(), block.line):
                printed.write(_run(line, f"{page}:{number}"))
        elif block.language == "python":
            # The blank lines give a traceback the page's own line numbers.
            code = compile("\n" * (block.line - 1) + block.text, str(ROOT / page), "exec")
            with redirect_stdout(printed):
                exec(code, names)
        else:
            assert block.language == "text", f"{page}:{block.line}: mark the block sh, python, toml or text"
    return printed.getvalue()


def _save(block, page):
    from problems import read_problem

    named = re.match(r"# ([\w-]+\.toml)\n", block.text)
    assert named, f"{page}:{block.line}: start the block with `# NAME.toml`, or mark a fragment as text"
    Path(named[1]).write_text(block.text, "utf-8")
    read_problem(named[1])


def _run(line, place):
    words = shlex.split(re.sub(r"^python3 run\.py ", "fourbar ", line), comments=True)
    if not words or _SET_UP.match(line):
        return ""
    assert words[0] == "fourbar", f"{place}: only fourbar commands can be run; put others in a text block"
    expected = int(marked[1]) if (marked := re.search(r"# exits (\d+)$", line)) else 0
    arguments, target = (words[1:-2], words[-1]) if words[-2:-1] == [">"] else (words[1:], None)
    # A path into the clone, as the README gives, means the same from any folder.
    arguments = [str(ROOT / word) if "/" in word and (ROOT / word).is_file() else word for word in arguments]
    out, errors, status = io.StringIO(), io.StringIO(), None
    with redirect_stdout(out), redirect_stderr(errors):
        try:
            main(arguments)
        except SystemExit as end:
            status = end.code or 0
    shown = out.getvalue() + errors.getvalue()
    assert status == expected, f"{place}: `{line}` ended with status {status}, not {expected}:\n{shown}"
    if target is None:
        return shown
    Path(target).write_text(out.getvalue(), "utf-8")
    return errors.getvalue()
