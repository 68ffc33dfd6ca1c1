"""The example problems that come with the product."""

from importlib import resources

from problems.spelling import choose


def example_names() -> list[str]:
    """In alphabetical order."""
    files = (resources.files("problems") / "examples").iterdir()
    return sorted(file.name.removesuffix(".toml") for file in files if file.name.endswith(".toml"))


def example_text(name: str) -> str:
    """The TOML of one example. Raises `ProblemError` for a name that is not among `example_names()`."""
    found = choose(name.removesuffix(".toml"), example_names(), "a bundled example")
    return (resources.files("problems") / "examples" / f"{found}.toml").read_text("utf-8")
