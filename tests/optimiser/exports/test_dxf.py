"""The DXF, read back by ezdxf and measured."""

import itertools
import math

import ezdxf
import numpy as np
import pytest
from ezdxf import bbox
from ezdxf import path as dxf_path
from ezdxf.units import InsertUnits
from matplotlib.path import Path
from sample_designs import HOSTILE_NAME, KINDS, marked_out, sample_design, watt_with_tracer
from sample_fronts import design_of, hoeken, sample_problem

import optimiser
from fourbar import InputError
from problems.units import MILLIMETRES


@pytest.fixture
def exported(tmp_path):
    def export_and_read(design, problem, **options):
        warnings = optimiser.export(design, tmp_path / "a.dxf", problem, **options)
        document = ezdxf.readfile(tmp_path / "a.dxf")
        audit = document.audit()
        assert (audit.errors, audit.fixes) == ([], [])
        return document, warnings

    return export_and_read


def on_layer(document, kind, layer):
    return list(document.modelspace().query(f'{kind}[layer=="{layer}"]'))


def centre(circle):
    return complex(*circle.dxf.center.vec2)


def parts_of(document):
    """From the top down: the points of each outline, and the holes inside it."""
    parts = []
    for outline in on_layer(document, "LWPOLYLINE", "CUT_OUTLINES"):
        assert outline.closed
        rim = np.array([tuple(point.vec2) for point in dxf_path.make_path(outline).flattening(math.inf, 64)])
        holes = [
            hole for hole in on_layer(document, "CIRCLE", "CUT_HOLES") if Path(rim).contains_point(hole.dxf.center.vec2)
        ]
        parts.append((rim @ [1, 1j], holes))
    return parts


@pytest.mark.parametrize("kind", KINDS)
def test_the_parts_are_ready_to_cut(exported, kind):
    design, problem = sample_design(kind)
    linkage = design.linkage
    width, hole = linkage.size / 5, linkage.size / 14
    document, warnings = exported(design, problem, link_width=width, hole=hole, shaft="round")
    parts = parts_of(document)
    no_slack_counted = problem.build.tolerance is not None and problem.build.clearance is None
    assert ["figures allow for 0 mm" in each for each in warnings] == [True] * no_slack_counted
    assert [len(holes) for _, holes in parts] == [3, 2, 2, 2]
    spans = [abs(centre(a) - centre(b)) for _, holes in parts for a, b in itertools.combinations(holes, 2)]
    names = ("coupler", "arm_a", "arm_b", "follower", "input", "ground")
    assert spans == pytest.approx([linkage.lengths[name] for name in names], rel=1e-12)
    # Three lengths would also fit the coupler's mirror image.
    pin_a, pin_b, tracer = map(centre, parts[0][1])
    shape = (linkage.tracer - linkage.pin_a) / (linkage.pin_b - linkage.pin_a)
    assert (tracer - pin_a) / (pin_b - pin_a) == pytest.approx(shape, abs=1e-12)
    for rim, holes in parts:
        assert np.abs(np.angle(np.diff(rim)[1:] / np.diff(rim)[:-1])).max() < 0.1, "the outline has a corner"
        for circle in holes:
            assert circle.dxf.radius == pytest.approx(hole / 2)
            assert np.abs(rim - centre(circle)).min() >= 0.999 * width / 2
    for (upper, _), (lower, _) in itertools.pairwise(parts):
        assert lower.imag.max() < upper.imag.min()
    assert [np.ptp(rim.imag) for rim, _ in parts[1:]] == pytest.approx([width] * 3, rel=1e-3)

    assembled = np.array([centre(circle) for circle in on_layer(document, "CIRCLE", "ASSEMBLY")])
    assert np.sort_complex(assembled) == pytest.approx(np.sort_complex(linkage.joints), rel=1e-14)
    assert min(rim.real.min() for rim, _ in parts) > assembled.real.max() + width / 2


@pytest.mark.parametrize("kind", ["flat crank", "bent rocker"])
def test_dimensions_show_the_lengths_the_right_way_up(exported, kind):
    design, problem = sample_design(kind)
    dimensions = on_layer(exported(design, problem)[0], "DIMENSION", "DIMENSIONS")
    texts = [dimension.get_geometry_block().query("MTEXT")[0] for dimension in dimensions]
    shown = [float(text.plain_text().removeprefix("stroke ")) for text in texts]
    assert shown == pytest.approx([dimension.get_measurement() for dimension in dimensions], rel=1e-3)
    assert sorted(shown[1:]) == pytest.approx(marked_out(design.linkage), rel=1e-4)
    assert all(math.cos(math.radians(text.get_rotation())) >= 0 for text in texts)
    assert all(text.dxf.char_height < design.linkage.size / 20 for text in texts)


@pytest.mark.parametrize("unit", MILLIMETRES)
def test_units_are_true_and_sizes_are_converted(exported, unit):
    problem = sample_problem(unit=unit)
    design = design_of(problem, hoeken(2.2, 180, 100 / MILLIMETRES[unit]), 180)
    document, _ = exported(design, problem, hole="1/4 in")
    millimetres = {"Inches": 25.4, "Feet": 304.8, "Mils": 0.0254, "Microns": 1e-3, "Nanometers": 1e-6}
    millimetres |= {"Millimeters": 1, "Centimeters": 10, "Meters": 1e3, "Kilometers": 1e6}
    radius = on_layer(document, "CIRCLE", "CUT_HOLES")[0].dxf.radius
    assert 2 * radius * millimetres[InsertUnits(document.units).name] == pytest.approx(6.35)


@pytest.mark.parametrize("unit", MILLIMETRES)
def test_parts_only_is_in_millimetres_or_inches_and_says_so(exported, unit):
    problem = sample_problem(unit=unit)
    design = design_of(problem, hoeken(2.2, 180, 100 / MILLIMETRES[unit]), 180)
    document, warnings = exported(design, problem, hole="1/4 in", link_width="1 in", parts_only=True)
    name, symbol, millimetres = ("Inches", "in", 25.4) if unit in ("in", "ft", "thou") else ("Millimeters", "mm", 1)
    assert InsertUnits(document.units).name == name
    rim, (first, second) = parts_of(document)[-1]
    apart = first.dxf.center.distance(second.dxf.center)
    assert np.array([2 * first.dxf.radius, np.ptp(rim.imag), apart]) * millimetres == pytest.approx(
        [6.35, 25.4, design.linkage.ground * MILLIMETRES[unit]], rel=1e-3
    )
    assert [f"in {symbol}, not {unit}" in warning for warning in warnings] == [True] * (unit != symbol)


def test_parts_only_has_nothing_else(exported):
    document, _ = exported(*sample_design(), parts_only=True)
    kinds = sorted((entity.dxftype(), entity.dxf.layer) for entity in document.modelspace())
    assert kinds == [("CIRCLE", "CUT_HOLES")] * 9 + [("LWPOLYLINE", "CUT_OUTLINES")] * 4
    for (upper, _), (lower, _) in itertools.pairwise(parts_of(document)):
        assert lower.imag.max() < upper.imag.min()


@pytest.mark.parametrize("parts_only", [False, True])
def test_the_extents_are_those_of_what_is_drawn(exported, parts_only):
    document, _ = exported(*sample_design(), parts_only=parts_only)
    # ezdxf would measure a note as if it were broken at every space.
    drawn = bbox.extents(document.modelspace().query("* !MTEXT"))
    for stated, corner in (("$EXTMIN", drawn.extmin), ("$EXTMAX", drawn.extmax)):
        assert corner.distance(document.header[stated]) < (1e-3 if parts_only else 0.15) * drawn.size.magnitude


@pytest.mark.parametrize(
    ("kind", "options", "width", "hole"),
    [
        ("flat crank", {}, 15, 6.022),
        ("flat crank", {"hole": 10}, 25, 10),
        ("flat crank", {"link_width": "1cm"}, 10, 4.022),
        ("bent rocker", {}, 1 / 2, 3 / 16 + 0.0064),
    ],
)
def test_a_size_that_is_not_given_is_a_stock_size(exported, kind, options, width, hole):
    """A hole is a stock pin, and the slack that the design allows."""
    rim, holes = parts_of(exported(*sample_design(kind), parts_only=True, **options)[0])[-1]
    assert (np.ptp(rim.imag), 2 * holes[0].dxf.radius) == pytest.approx((width, hole), rel=1e-3)


@pytest.mark.parametrize(
    ("tracer", "holes", "warned"), [(10j, 2, False), (1 + 8j, 2, True), (-12j, 2, True), (4j, 3, False)]
)
def test_a_tracer_beside_a_pin_gets_no_hole_of_its_own(exported, tracer, holes, warned):
    document, warnings = exported(*watt_with_tracer(tracer), link_width=8, hole=3)
    assert len(parts_of(document)[0][1]) == holes
    assert any("The tracer has no hole" in warning for warning in warnings) == warned


def test_thin_walls_are_warned_of(exported):
    _, warnings = exported(*watt_with_tracer(30), link_width=20, hole=18)
    assert [warning[:9] for warning in warnings] == ["Only 1 mm", "Only 2 mm"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"hole": 20}, "run into each other in the coupler link.*at most 15 mm"),
        ({"hole": 5, "link_width": 5}, "does not fit in a link 5 mm wide"),
        ({"hole": 0}, "hole: 0 is zero"),
        ({"hole": math.nan}, "hole: .*not a finite"),
        ({"link_width": "wide"}, "link width: .*not a number"),
        ({"link_width": "3 kg"}, "link width: .*unit"),
    ],
)
def test_sizes_that_cannot_be_cut_are_refused(exported, tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        exported(*watt_with_tracer(0), **options)
    assert list(tmp_path.iterdir()) == []


def test_regions_are_drawn_and_a_vast_one_does_not_push_the_parts_away(exported):
    space = {
        "envelope": {"box": [[-1e6, -1e6], [1e6, 1e6]]},
        "keep_out": [{"box": [[0, -90], [50, -60]]}],
        "ground_a": [1, 2],
    }
    document, _ = exported(sample_design()[0], sample_problem(space=space))
    assert set(on_layer(document, "LWPOLYLINE", "KEEP_OUT")[0].vertices()) == {(0, -90), (50, -90), (50, -60), (0, -60)}
    assert len(on_layer(document, "LWPOLYLINE", "ALLOWED")) == 1
    assert parts_of(document)[0][0].real.max() < 1000


@pytest.mark.parametrize("fast", [True, False])
def test_the_name_stays_text(exported, fast):
    document, _ = exported(*sample_design(name=f"{HOSTILE_NAME}\n0\nEOF 日本"))
    texts = document.modelspace().query("MTEXT")
    largest = max(text.dxf.char_height for text in texts)
    title = [text for text in texts if text.dxf.char_height == largest]
    assert " ".join(text.plain_text(fast=fast) for text in title) == f"{HOSTILE_NAME} 0 EOF 日本"
    assert not any(code in text.text for text in title for code in ("%%", "%<", "\\U+"))
