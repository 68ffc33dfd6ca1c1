"""Errors that a caller can mend. Each message names the cause and the remedy."""


class FourbarError(Exception):
    """The base of every error that this product raises on purpose."""


class InputError(FourbarError, ValueError):
    """Something given was wrong. The command exits with status 2."""


class LinkageError(InputError):
    """The points or lengths do not make a linkage, or it cannot move as asked."""


class NoRoomError(LinkageError):
    """A link would go where it may not."""


class ParameterError(InputError):
    """A construction's parameter is missing, out of range or singular."""

    def __init__(self, parameter: str, reason: str) -> None:
        super().__init__(parameter, reason)
        self.parameter = parameter
        self.reason = reason

    def __str__(self) -> str:
        return f"{self.parameter}: {self.reason}"
