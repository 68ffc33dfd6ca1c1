"""What a drawing says of the parts that are bought and not cut: springs and the actuator."""

from collections.abc import Iterator

from fourbar.loading import ACTUATOR
from fourbar.mechanism import Bought
from optimiser.exports.kit import Kit
from optimiser.exports.subject import Subject
from optimiser.formatting.figures import figure, with_unit

_SAMPLES = 1441


def to_buy(subject: Subject) -> list[tuple[str, ...]]:
    """The rows of a table. A length is between the centres of the anchors."""
    rows: list[tuple[str, ...]] = [("to buy", "shortest", "longest", "force")]
    for strut in (body.bought for body in subject.mechanism.bodies if body.bought):
        rows.append((strut.name, figure(strut.shortest), figure(strut.longest), _force(strut, subject)))
    return rows


def strut_item(strut: Bought, subject: Subject) -> str:
    """For the bill of materials."""
    return (
        f"{strut.name}, {figure(strut.shortest)} to {with_unit(strut.longest, subject.unit)}: {_force(strut, subject)}"
    )


def _force(strut: Bought, subject: Subject) -> str:
    forces = subject.design.forces(_SAMPLES)
    if strut.name == ACTUATOR:
        peaks = [_push(it) for it, way in ((forces.drive.max(), 1), (forces.drive.min(), -1)) if it * way > 0]
        return f"{' and '.join(peaks) or _push(0)} at most, without friction"
    pushes = forces.pushes[strut.name]  # A spring's push falls as it lengthens.
    return f"{_push(pushes.max())} at its shortest, {_push(pushes.min())} at its longest"


def _push(force: float) -> str:
    return f"{'pulls' if force < 0 else 'pushes'} {with_unit(abs(force), 'N')}"


def assumptions(kit: Kit) -> Iterator[str]:
    """For the notes."""
    if bought := [part for part in kit.parts if part.bought]:
        yield (
            f"{'Each' if bought[1:] else 'The'} bought part is taken to be one link wide and one layer thick, and its "
            "lengths are between pin centres. If yours is larger, check its way and lengthen the pins that pass it."
        )
    if loose := [
        pin.joint for pin in kit.pins if pin.plates[0].bought and kit.sizes.fasteners[pin.joint].kind == "printed"
    ]:
        yield f"At {' and '.join(loose)} the bought part is hindmost: keep it from sliding off its pin."
