from pathlib import Path

import pytest
from manual import PAGES, PYTHON, TUTORIAL, blocks, follow, read

WITH_EXAMPLES = [page for page in PAGES if any(block.language != "text" for block in blocks(read(page)))]


@pytest.mark.parametrize("page", [page for page in WITH_EXAMPLES if page not in (TUTORIAL, PYTHON)])
def test_every_example_runs(page):
    follow(page)


@pytest.mark.parametrize(
    ("language", "text", "complaint"),
    [
        ("sh", "fourbar example nothing", "page.md:2: .* status 2, not 0"),
        ("sh", "fourbar example  # exits 3", "status 0, not 3"),
        ("sh", "ls", "only fourbar commands"),
        ("bash", "fourbar example", "mark the block"),
        ("toml", "unit = 'mm'", "NAME.toml"),
        ("python", "assert 1 > 2, 'untrue'", "untrue"),
    ],
)
def test_a_faulty_example_is_caught(language, text, complaint):
    with pytest.raises(AssertionError, match=complaint):
        follow("page.md", f"```{language}\n{text}\n```\n")


def test_blocks_share_their_folder_and_their_names():
    page = "```sh\npython3 run.py example walker > a.toml\n```\n```python\nname = 'a.toml'\n```\n"
    printed = follow("page.md", page + "```python\nimport os\nprint(os.path.getsize(name))\n```\n")
    assert int(printed) == Path("a.toml").stat().st_size > 0
