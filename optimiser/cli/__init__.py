"""The `fourbar` command. These modules import nothing heavy until a command runs."""

from optimiser.cli.app import main

__all__ = ["main"]
