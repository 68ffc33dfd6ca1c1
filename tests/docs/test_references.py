"""The manual's links lead somewhere, and it leaves nothing out."""

import re
from importlib import import_module
from urllib.parse import unquote

import pytest
import typer.main
from manual import PAGES, ROOT, prose, read

from objectives import MEASURES
from optimiser.cli.app import app

WHOLE = "\n".join(map(read, PAGES))
MODULES = ("fourbar", "fourbar.synthesis", "objectives", "problems", "optimiser", "optimiser.plot")
PROGRAM = typer.main.get_command(app)
COMMANDS = {"": PROGRAM, **PROGRAM.commands}


def links(page):
    text = re.sub(r"`[^`\n]*`", "", prose(read(page)))
    targets = re.findall(r"\]\(([^)\s]+)\)", text) + re.findall(r'\b(?:src|href)="([^"]+)"', text)
    return [unquote(target).partition("#")[::2] for target in targets if not re.match(r"[a-z]+:", target)]


def anchors(path):
    headings = re.findall(r"^#+ (.*)$", prose(path.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def destination(page, file):
    return ((ROOT / page).parent / file if file else ROOT / page).resolve()


def mentioned(word, text=WHOLE):
    return re.search(rf"(?<![\w-]){re.escape(word)}(?![\w-])", text)


@pytest.mark.parametrize("page", PAGES)
def test_links_and_pictures_resolve(page):
    for file, anchor in links(page):
        path = destination(page, file)
        assert path.exists(), f"{page} links to {file}, which is missing"
        assert not anchor or anchor in anchors(path), f"{page} links to {file}#{anchor}, which is no heading"


def test_every_picture_is_shown():
    shown = {destination(page, file) for page in PAGES for file, _ in links(page)}
    assert {path.resolve() for path in ROOT.glob("docs/images/**/[!.]*.*")} - shown == set()


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_a_page_with_all_its_flags(name):
    command = COMMANDS[name]
    if command.hidden:
        assert mentioned(name)
        return
    flags = [flag for parameter in command.params for flag in parameter.opts if flag.startswith("-")]
    shared = read("docs/commands.md").partition("\n## ")[0]  # what holds for every command
    pages = [shared + text for text in map(read, PAGES) if mentioned(f"fourbar {name}".strip(), text)]
    assert pages, f"no page shows `fourbar {name}`"
    assert min(([flag for flag in flags if not mentioned(flag, text)] for text in pages), key=len) == []


@pytest.mark.parametrize("module", MODULES)
def test_every_public_function_is_mentioned(module):
    exported = {name: getattr(import_module(module), name) for name in import_module(module).__all__}
    functions = [name for name, value in exported.items() if callable(value) and not isinstance(value, type)]
    # A family's function has its name, with underscores for hyphens.
    assert [name for name in functions if not (mentioned(name) or mentioned(name.replace("_", "-")))] == []


def test_every_measure_is_defined():
    table = read("docs/problem-file.md") + read("docs/forces.md")
    assert [name for name in MEASURES if not re.search(rf"^\|[^|]*`{name}`", table, re.MULTILINE)] == []
