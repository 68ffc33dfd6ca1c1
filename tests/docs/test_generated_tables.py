"""The tables of keys and of measures say what the code says."""

import runpy

import pytest
from manual import PAGES, ROOT, read

TABLES = runpy.run_path(str(ROOT / "docs" / "tables.py"))


@pytest.mark.parametrize("page", [page for page in PAGES if TABLES["MARKED"].search(read(page))])
def test_no_table_is_stale(page):
    assert read(page) == TABLES["refreshed"](read(page)), "run: python docs/tables.py"


def test_every_table_of_the_problem_file_is_shown_once():
    shown = [name for page in PAGES for _, name in TABLES["MARKED"].findall(read(page))]
    assert sorted(shown) == sorted(["top", *TABLES["MEASURE_TABLES"], *TABLES["sections"]()])


def test_an_edited_table_is_put_right_and_the_prose_kept():
    page = TABLES["refreshed"]("Before.\n\n<!-- generated: search -->\n| `colour` | Untrue. |\n\nAfter.\n")
    assert page.startswith("Before.\n\n<!-- generated: search -->\n| Key |")
    assert page.endswith("|\n\nAfter.\n")
    assert '`quick`, `normal` or `thorough`. | `"normal"` |' in page
    assert "colour" not in page
