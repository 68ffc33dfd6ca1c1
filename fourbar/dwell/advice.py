"""What to change when a dwell is refused or poor. Every remedy is built before it is offered."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import TypeAlias

from fourbar.dwell.construction import built
from fourbar.dwell.request import DWELL_KINDS, Request
from fourbar.dwell.six_bar import Dwell
from fourbar.dwell.starts import MOST_WOBBLE, at_best_start
from fourbar.errors import LinkageError, NoRoomError, ParameterError

Spelling: TypeAlias = Callable[[Request], str]
"""Writes a request as its user would: as arguments, or as a command's options."""

_POOR_TRANSMISSION = 30.0
_SHARES = (0.75, 0.5, 0.25)  # of the swing or the length that was asked for
_PROMISING = 1.2  # a cost up to which a sketch is worth building, as its limits are stricter than the warnings'


def faults(dwell: Dwell) -> list[str]:
    found = ["the dyad transmits poorly"] * (dwell.transmission < _POOR_TRANSMISSION)
    return found + ["the output hardly dwells"] * (dwell.wobble > MOST_WOBBLE * dwell.travel)


def built_or_advised(request: Request, spelt: Spelling) -> Dwell:
    """The six-bar, or an error that says what to ask for instead."""
    try:
        return built(request)
    except ParameterError as error:
        raise ParameterError(error.parameter, f"{error.reason}; {advice(request, spelt)}") from None
    except NoRoomError as error:
        # Only these two are tried: each costs many builds where there is little room.
        changes = (change for change in _changes(request) if change[0] in ("another start", "another kind"))
        remedies = [f"try {words} ({spelt(it)})" for words, changed in changes if (it := _first_sound(changed))]
        raise NoRoomError(f"{error}; {', or '.join([*remedies, 'make that room in [space]'])}") from None
    except LinkageError as error:
        raise LinkageError(f"{str(error).partition('; ')[0]}; {advice(request, spelt)}") from None


def advice(request: Request, spelt: Spelling) -> str:
    """Each single change that gives a six-bar with no faults; failing that, several at once."""
    found = [(words, remedy) for words, changed in _changes(request) if (remedy := _first_sound(changed))]
    if not found and (remedy := _first_sound(_several_changes(request))):
        found = [("several changes at once", remedy)]
    if not found:
        return (
            "no other start, kind, pivot or swing mends that, nor a dwell a quarter as long: it needs another linkage"
        )
    return "try " + ", or ".join(f"{words} ({spelt(remedy)})" for words, remedy in found)


def _changes(request: Request) -> Iterator[tuple[str, Iterable[Request]]]:
    yield "another start", [request]
    if request.swing is not None:
        yield "a smaller swing", (replace(request, swing=each) for each in _smaller(request.swing))
    if request.pivot is not None:
        yield "leaving out the pivot", [replace(request, pivot=None)]
    yield "a shorter dwell", (replace(request, input_turn=each) for each in _smaller(request.input_turn))
    turns = request.swing is not None or request.pivot is not None
    kinds = (kind for kind in DWELL_KINDS if kind != request.kind and not (turns and kind == "slider"))
    yield "another kind", (replace(request, kind=kind) for kind in kinds)


def _several_changes(request: Request) -> Iterator[Request]:
    for input_turn in (request.input_turn, *_smaller(request.input_turn)):
        for kind in dict.fromkeys((request.kind, *DWELL_KINDS)):
            yield Request(request.linkage, input_turn, kind, trespass=request.trespass)


def _smaller(degrees: float) -> list[float]:
    """Whole degrees, with the same sign."""
    return [each for share in _SHARES if (each := math.trunc(degrees * share))]


def _first_sound(requests: Iterable[Request]) -> Request | None:
    for request in requests:
        best, dwell = at_best_start(request, _PROMISING)
        if dwell is not None and not faults(dwell):
            return best
    return None
