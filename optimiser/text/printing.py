"""Whether a design can be 3D printed, and what to do if not."""

from optimiser.formatting.figures import with_unit
from optimiser.results.workshop import Workshop
from problems.units import MILLIMETRES

# Millimetres: about the best of a filament printer, and the least slack with which a printed joint turns.
PRINTER_TOLERANCE, PRINTER_SLACK = 0.1, 0.15


def is_printable(shop: Workshop, unit: str, on_bearings: bool = False) -> bool:
    """A problem that gives a clearance alone has said nothing against a printer's tolerance."""
    held = not shop.tolerance or _at_least(shop.tolerance, PRINTER_TOLERANCE, unit)
    return held and (on_bearings or turns_when_printed(shop.clearance, unit))


def turns_when_printed(slack: float, unit: str) -> bool:
    return _at_least(slack, PRINTER_SLACK, unit)


def too_fine_to_print(shop: Workshop, unit: str, on_bearings: bool = False) -> list[str]:
    """A sentence with the remedy, or none if a printer will do."""
    if is_printable(shop, unit, on_bearings):
        return []
    tolerance, clearance = (with_unit(each, unit) for each in (shop.tolerance, shop.clearance))
    keys = 'tolerance = "0.1 mm"' + ("" if on_bearings else ' and clearance = "0.2 mm"')
    return [
        f"It is too fine to print: its figures allow for holes within ±{tolerance} and pins {clearance} slack. "
        f"To print one, put {keys} under [build], allow more deviation, and solve again."
    ]


def _at_least(length: float, millimetres: float, unit: str) -> bool:
    return length * MILLIMETRES[unit] >= millimetres * (1 - 1e-9)
