"""How a saved result can fail. The errors that carry a `Front` are beside it, in `front.py`."""

from fourbar import InputError


class ResultError(InputError):
    """A result cannot be read or written, or does not hold the design asked for."""


class UnknownDesignError(ResultError, IndexError):
    """No design has that id."""
