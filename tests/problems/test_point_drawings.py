import ezdxf
import numpy as np
import pytest
from scipy.interpolate import BSpline, CubicSpline

from problems import ProblemError, capacity, read_problem
from problems.point_files import read_point_file

ROUND = np.exp(2j * np.pi * np.linspace(0, 1, 3001))
HALF = ROUND[:1501]
SLOT = np.r_[np.linspace(0, 40, 99), 40 + 10j - 10j * HALF, np.linspace(40, 0, 99) + 20j, 10j + 10j * HALF]
PAGE = 'width="200mm" height="100mm" viewBox="0 0 200 100"'


@pytest.fixture
def dxf(tmp_path):
    def save(draw, units=4, version="R2010", **options):
        document = ezdxf.new(version, units=units)
        draw(document.modelspace())
        document.saveas(tmp_path / "a.dxf", **options)
        return tmp_path / "a.dxf"

    return save


@pytest.fixture
def svg(tmp_path):
    def save(body, page=PAGE, before=""):
        (tmp_path / "a.svg").write_text(f'{before}<svg xmlns="http://www.w3.org/2000/svg" {page}>{body}</svg>')
        return tmp_path / "a.svg"

    return save


def read(path, unit="mm"):
    return read_point_file(path, unit, "path")


def furthest(points, polyline):
    starts, sides = polyline[:-1], np.diff(polyline) + 1e-30
    offsets = points[:, None] - starts
    return np.abs(offsets - np.clip((offsets / sides).real, 0, 1) * sides).min(axis=1).max()


def check(path, curve):
    """The vertices lie on the curve, and the curve is within the tolerance of the sides. Returns the vertices."""
    keys = read(path)
    size = np.hypot(np.ptp(curve.real), np.ptp(curve.imag))
    closed = abs(curve[0] - curve[-1]) < 1e-9
    assert (keys.get("closed", False), keys["follow"]) == (closed, "curve")
    points = np.array(keys["points"]) @ [1, 1j]
    polyline = np.r_[points, points[: int(closed)]]
    assert np.abs(np.diff(polyline)).min() > 1e-6 * size
    assert furthest(points, curve) < 5e-6 * size
    assert furthest(curve, polyline) < 1e-4 * size
    return points


def slot_in_pieces(space):
    space.add_line((0, 0), (25, 0))
    space.add_arc((0, 10), 10, 90, 270)
    space.add_line((0, 20), (40, 20))
    space.add_line((40, 20), (0, 20))  # drawn twice
    space.add_arc((-40, 10), 10, 90, 270, dxfattribs={"extrusion": (0, 0, -1)})
    space.add_line((40, 0), (25, 0))


def slot_with_bulges(space, add="add_lwpolyline"):
    corners = [(0, 0, 0), (40, 0, 0), (40, 0, 1), (40, 20, 0), (0, 20, 1)]
    getattr(space, add)(corners, format="xyb", close=True)


def slot_among_notes(space):
    slot_with_bulges(space.doc.blocks.new("slot"))
    space.add_blockref("slot", (40, 0), dxfattribs={"xscale": -1})
    space.add_text("slot")
    space.add_linear_dim((0, 30), (0, 20), (40, 20)).render()
    space.add_hatch().paths.add_polyline_path([(0, 0), (9, 0), (9, 9)])
    space.doc.layers.add("frame").off()
    space.add_circle((0, 0), 99, dxfattribs={"layer": "Frame"})


@pytest.mark.parametrize(
    ("draw", "options"),
    [
        (slot_in_pieces, {}),
        (slot_with_bulges, {}),
        (slot_with_bulges, {"fmt": "bin"}),
        (lambda space: slot_with_bulges(space, "add_polyline2d"), {"version": "R12", "units": 0}),
        (slot_among_notes, {}),
    ],
)
def test_a_slot_keeps_its_straight_sides(dxf, draw, options):
    points = check(dxf(draw, **options), SLOT)
    assert {0, 40, 40 + 20j, 20j} <= set(points)
    assert not any(0 < point.real < 40 for point in points)


def test_a_circle_has_few_more_points_than_it_needs(dxf, svg):
    least = np.pi / np.arccos(1 - 1e-4 * np.sqrt(8))
    vertices = [(point.real, point.imag) for point in 50 + 60j + 30 * ROUND]
    assert len(check(dxf(lambda space: space.add_circle((50, 60), 30)), 50 + 60j + 30 * ROUND)) < 1.15 * least
    assert len(check(dxf(lambda space: space.add_lwpolyline(vertices)), 50 + 60j + 30 * ROUND)) < 1.15 * least
    assert len(check(svg('<circle cx="50" cy="40" r="30"/>'), 50 + 60j + 30 * ROUND)) < 1.15 * least


def test_an_ellipse(dxf):
    path = dxf(lambda space: space.add_ellipse((1, 2, 7), (0, 30), 0.5, 0, np.pi))
    check(path, 1 + 2j + 1j * (30 * HALF.real + 15j * HALF.imag))


@pytest.mark.parametrize(
    ("degree", "knots", "weights"),
    [
        (3, [0, 0, 0, 0, 1, 3, 4, 4, 4, 4], [1] * 6),
        (2, [0, 0, 0, 1, 1, 2, 3, 3, 3], [1, 3, 1, 0.5, 2, 1]),  # with a corner
        (3, range(10), [1] * 6),  # not clamped
    ],
)
def test_a_spline(dxf, degree, knots, weights):
    frame = np.array([0, 10 + 30j, 30 + 20j, 45 + 40j, 60 - 10j, 90 + 5j])
    path = dxf(lambda space: space.add_rational_spline([(z.real, z.imag) for z in frame], weights, degree, knots))
    along = np.linspace(knots[degree], knots[-degree - 1], 6001)
    check(path, BSpline(knots, frame * weights, degree)(along) / BSpline(knots, weights, degree)(along))


@pytest.mark.parametrize("degree", [2, 3])
@pytest.mark.parametrize("form", ["as LibreCAD saves it", "wrapped, with open knots", "periodic"])
def test_a_closed_spline_is_closed(dxf, degree, form):
    frame = np.array([0, 70 - 10j, 90 + 40j, 40 + 75j, 5 + 60j, -25 + 20j])
    wrapped = np.r_[frame, frame[:degree]]
    knots = np.arange(len(wrapped) + degree + 1.0)

    def draw(space):
        saved = frame if form == "as LibreCAD saves it" else wrapped
        spline = space.add_open_spline([(z.real, z.imag) for z in saved], degree, knots if form == "periodic" else None)
        spline.dxf.flags = 11

    check(dxf(draw), BSpline(knots, wrapped, degree)(np.linspace(degree, len(wrapped), 6001)))


def test_a_closed_spline_whose_ends_meet_keeps_its_corner(dxf):
    def draw(space):
        space.add_open_spline([(0, 0), (60, 10), (10, 60), (0, 0)]).closed = True

    t = np.linspace(0, 1, 3001)
    check(dxf(draw), 3 * t * (1 - t) * ((1 - t) * (60 + 10j) + t * (10 + 60j)))


@pytest.mark.parametrize(("start", "end"), [(None, None), (1j, None), (None, 0.6 - 0.8j), (1j, 0.6 - 0.8j)])
def test_a_spline_through_fit_points_heeds_each_tangent(dxf, start, end):
    points = np.array([0, 30 + 5j, 45, 80 + 10j])
    given = {"start_tangent": start, "end_tangent": end}
    tangents = {name: (2 * z.real, 2 * z.imag) for name, z in given.items() if z}
    path = dxf(lambda space: space.add_spline([(z.real, z.imag) for z in points], dxfattribs=tangents))
    along = np.r_[0, np.abs(np.diff(points)).cumsum()]
    cubic = CubicSpline(along, points, bc_type=[(1, z) if z else "natural" for z in (start, end)])
    check(path, cubic(np.linspace(0, along[-1], 6001)))


@pytest.mark.parametrize("seed", range(5))
def test_blocks_in_blocks_are_turned_mirrored_and_unevenly_scaled(dxf, seed):
    random = np.random.default_rng(seed)
    curve = SLOT

    def draw(space):
        nonlocal curve
        blocks = [space.doc.blocks.new(name, base_point=random.uniform(-9, 9, 2)) for name in "abc"]
        slot_with_bulges(blocks[0])
        for inner, outer in zip(blocks, [*blocks[1:], space], strict=True):
            x, y, side = random.choice([-1, 1], 3) * [*random.uniform(0.6, 2, 2), 1]
            at, angle = random.uniform(-50, 50, 2), random.uniform(0, 360)
            outer.add_blockref(inner.name, at, {"xscale": x, "yscale": y, "rotation": angle, "extrusion": (0, 0, side)})
            curve = curve - complex(*inner.base_point.vec2)
            curve = (x * curve.real + 1j * y * curve.imag) * np.exp(1j * np.radians(angle)) + complex(*at)
            curve = side * curve.real + 1j * curve.imag

    check(dxf(draw), curve)


def test_an_array_is_scaled_by_the_block_that_holds_it(dxf):
    def draw(space):
        space.doc.blocks.new("tooth").add_open_spline([(0, 0), (2, 3), (6, 0)], degree=1)
        space.doc.blocks.new("rack").add_blockref("tooth", (1, 0)).grid(size=(1, 2), spacing=(0, 6))
        space.add_blockref("rack", (0, 0), {"xscale": 3, "yscale": 2})

    assert read(dxf(draw))["points"] == [[3, 0], [9, 6], [21, 0], [27, 6], [39, 0]]


@pytest.mark.parametrize(
    ("outer", "inner", "shows"),
    [("off", "on", True), ("off", "0", False), ("frozen", "on", False), ("on", "off", False), ("on", "0", True)],
)
def test_only_a_frozen_layer_hides_a_whole_block(dxf, outer, inner, shows):
    def draw(space):
        for name in "off", "0":
            (space.doc.layers.get(name) if name == "0" else space.doc.layers.add(name)).off()
        space.doc.layers.add("frozen").freeze()
        space.doc.blocks.new("a").add_line((4, 0), (4, 3), {"layer": inner})
        space.doc.blocks.new("b").add_blockref("a", (0, 0))
        space.add_line((0, 0), (4, 0), {"layer": "on"})
        space.add_blockref("b", (0, 0), {"layer": outer})

    assert read(dxf(draw))["points"][-1] == ([4, 3] if shows else [4, 0])


def test_the_points_of_a_sketch_and_an_old_dimension_are_no_rivals_to_its_curve(dxf):
    def draw(space):
        slot_with_bulges(space)
        for point in (0, 0), (40, 20), (17, 20), (0, 10), (40, 10), (20, 10):  # on it, two centres, and one more
            space.add_point(point)
        for x in 3, 9:
            space.add_point((x, 50), {"layer": "Defpoints"})
        space.doc.blocks.new("*D1").add_line((0, 30), (40, 30))
        space.add_blockref("*D1", (0, 0))

    check(dxf(draw), SLOT)


def points_over_a_centre_line(space):
    space.add_line((0, -5), (60, -5), {"linetype": "CENTER"})
    for point in (0, 0), (25, 12), (60, 4):
        space.add_point(point)


def linked_drawing(space):
    space.doc.add_xref_def("cam.dxf", "cam")
    space.add_blockref("cam", (0, 0))
    space.add_line((0, 0), (9, 0))


def test_the_frame_of_a_smoothed_polyline_is_no_part_of_it(dxf):
    def draw(space):
        polyline = space.add_polyline2d([(0, 0), (5, 4), (9, 0)])
        polyline.append_vertices([(0, 0), (5, 8), (9, 0)], dxfattribs={"flags": 16})

    assert read(dxf(draw))["points"] == [[0, 0], [5, 4], [9, 0]]


@pytest.mark.parametrize(("units", "length"), [(0, 10), (1, 25.4), (4, 1), (6, 1000), (10, 914.4)])
def test_the_unit_of_a_dxf(dxf, units, length):
    assert read(dxf(lambda space: space.add_line((0, 0), (10, 0)), units), "cm")["points"] == [[0, 0], [length, 0]]


def test_a_dxf_with_no_header_has_no_unit(tmp_path):
    tags = "0 SECTION 2 ENTITIES 0 LINE 8 0 10 0 20 0 11 5 21 2 0 ENDSEC 0 EOF"
    (tmp_path / "a").write_text(" \r\n".join(tags.split()))
    assert read(tmp_path / "a", "in")["points"] == [[0, 0], [5, 2]]


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda space: [space.add_circle((0, 0), radius) for radius in (1, 2, 3)], "3 separate curves; keep only"),
        (lambda space: [space.add_line((x, 0), (x + 0.9, 0)) for x in (0, 1)], r"2 sep.*loose end at \(0.9, 0\)"),
        (lambda space: [space.add_line((0, 0), end) for end in ((1, 0), (0, 1), (1, 1))], r"fork at \(0, 0\)"),
        (lambda space: space.add_polyline3d([(0, 0, 0), (5, 0, 0), (5, 5, 1)]), "not flat"),
        (lambda space: space.add_spline([(0, 0), (5, 0), (5, 5)], dxfattribs={"flags": 1}), "only fit points"),
        (points_over_a_centre_line, r"points off it such as \(0, 0\).*give them as CSV"),
        (linked_drawing, '"cam" is not in the file'),
        (lambda space: [space.add_mline([(0, 5), (9, 8)]), space.add_line((0, 0), (9, 0))], "MLINE.*explode"),
        (lambda space: space.add_text("path"), "no visible curve"),
        (lambda space: space.add_lwpolyline([(x, x % 2 * 9) for x in range(2001)]), "more than 2000 points"),
    ],
)
def test_a_dxf_that_is_not_one_flat_curve_is_refused(dxf, draw, message):
    with pytest.raises(ProblemError, match=f"a.dxf: .*{message}"):
        read(dxf(draw))


def test_a_damaged_or_misused_dxf_is_refused(dxf):
    path = dxf(slot_in_pieces)
    with pytest.raises(ProblemError, match="only a path; give the poses as CSV"):
        read_point_file(path, "mm", "poses")
    whole = path.read_bytes()
    for data, message in (whole[: whole.index(b"AcDbArc")], "cannot be read"), (whole.ljust(20_000_001), "20 MB"):
        path.write_bytes(data)
        with pytest.raises(ProblemError, match=message):
            read(path)


@pytest.mark.parametrize(
    "body",
    [
        '<path d="M0 100h40a10 10 0 0 0 0-20H0A10 10 0 0 0 0 100z"/>',
        '<rect x="-10" y="80" width="60" height="20" rx="10"/>',
        '<g transform="translate(0 100)"><path transform="scale(2 -2)" d="M0 0h20a5 5 0 0 1 0 10M0 0a5 5 0 0 0 0 10"/>'
        '<line x1="0" y1="-20" x2="40" y2="-20"/></g>',
        '<defs><rect id="a" width="60" height="20" rx="10"/></defs><use href="#a" x="-10" y="80"/><text>slot</text>'
        '<marker><path d="M0 0L5 5"/></marker><circle r="3" style="display:none"/><circle r="4" visibility="hidden"/>'
        '<rect width="100%" height="100%" fill="white"/>',
        '<svg x="-10" y="80"><rect width="60" height="20" rx="10"/></svg>',
        '<svg viewBox="0 0 1 1"/><rect x="-5%" y="80%" width="30%" height="20%" ry="10%"/>',
        '<symbol id="a" viewBox="-3 -1 6 2"><rect x="-3" y="-1" width="6" height="2" rx="1"/></symbol>'
        '<use href="#a" x="-10" y="80" width="60" height="20"/>',
        '<switch><foreignObject/><a><rect x="-10" y="80" width="60" height="20" rx="10"/></a><circle r="3"/></switch>',
    ],
)
def test_a_slot_in_svg(svg, body):
    assert {0, 40, 40 + 20j, 20j} <= set(check(svg(body), SLOT))


HOOK = '<path id="hook" class="a b" d="M10 90H40V70" fill="none" stroke="red" {}/>'


@pytest.mark.parametrize(
    "other",
    [
        '<rect width="200" height="100" fill="white"/>',
        '<rect x=".25" y=".25" width="199.5" height="99.5" fill="none" stroke="black"/>',
        '<path d="M-20-10H220V110H-20z" fill="#eee"/>',
        '<g fill="none"><circle r="9"/></g>',
        '<circle r="9" style="fill-opacity:0;stroke:transparent"/>',
        '<g opacity="0.0"><circle r="9"/></g>',
        '<g id="off"><g><circle r="9"/></g></g><style>#off circle { display: none }</style>',
        '<flowRoot><flowRegion><rect width="30" height="9"/></flowRegion></flowRoot>',
    ],
)
def test_only_the_curve_that_shows_is_read(svg, other):
    assert read(svg(other + HOOK.format("")))["points"] == [[10, 10], [40, 10], [40, 30]]


@pytest.mark.parametrize("paint", ['fill="white"', 'fill="none"'])
def test_a_frame_or_an_unpainted_shape_is_the_curve_if_it_is_alone(svg, paint):
    assert read(svg(f'<rect width="200" height="100" {paint}/>'))["points"] == [[0, 100], [200, 100], [200, 0], [0, 0]]


@pytest.mark.parametrize(
    ("sheet", "attributes"),
    [
        ("path { transform-origin: 60px 80px; transform: rotate(90deg) }", ""),
        ("", 'transform="rotate(90)" transform-origin="30% 80%"'),
        ("", 'transform="rotate(90,60,80)"'),
        ("#hook { transform: translate(140px, 20%) rotate(.25TURN) } .a { transform: none }", 'transform="scale(2)"'),
        ("svg > .a.b { transform: matrix(0, 1, -1, 0, 140, 20) !important }", 'style="transform: scale(2)"'),
    ],
)
def test_a_transform_is_taken_as_a_browser_takes_it(svg, sheet, attributes):
    path = svg(f"{HOOK.format(attributes)}<style>{sheet}</style>")
    assert read(path)["points"] == [[50, 70], [50, 40], [70, 40]]


def test_a_radius_in_percent_is_of_the_mean_side(svg):
    check(svg('<circle cx="25%" cy="25%" r="8%"/>'), 50 + 75j + 0.08 * np.sqrt((200**2 + 100**2) / 2) * ROUND)


@pytest.mark.parametrize(
    ("short", "full"),
    [
        ("M0 9Q5 0 10 9S25 20 30 9", "M0 9Q5 0 10 9C10 9 25 20 30 9"),
        ("M0 9c3-9 7-9 10 0t10 0 10 5", "M0 9C3 0 7 0 10 9Q10 9 20 9Q30 9 30 14"),
        ("M0 9Q5 0 10 9T20 9s5 5 9 0 5-5 9 0", "M0 9Q5 0 10 9Q15 18 20 9C20 9 25 14 29 9C33 4 34 4 38 9"),
        ("M0 9L10. 9L20. 0.", "M0 9L10 9L20 0"),
    ],
)
def test_shorthand_in_a_path(svg, short, full):
    assert read(svg(f'<path d="{short}"/>')) == read(svg(f'<path d="{full}"/>'))


ILLUSTRATOR = "<!-- Generator: Adobe Illustrator 25.2.1, SVG Export Plug-In . SVG Version: 6.00 Build 0)  -->"
INKSCAPE = 'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" inkscape:version='


@pytest.mark.parametrize(
    ("before", "page", "inches"),
    [
        (ILLUSTRATOR, 'viewBox="0 0 612 792"', 5),
        (ILLUSTRATOR, 'width="612px" height="792px" viewBox="0 0 612 792"', 5),
        (ILLUSTRATOR, 'width="8.5in" height="11in" viewBox="0 0 612 792"', 5),
        (ILLUSTRATOR, 'width="612pt" height="792pt" viewBox="0 0 612 792"', 5),
        ("", 'id="Layer_1" data-name="Layer 1" viewBox="0 0 612 792"', 5),
        ("", f'width="744" height="1052" {INKSCAPE}"0.48.4 r9939"', 4),
        (ILLUSTRATOR, f'viewBox="0 0 612 792" {INKSCAPE}"0.92.4"', 3.75),
        ("", f'viewBox="0 0 612 792" {INKSCAPE}"1.3"', 3.75),
    ],
)
def test_a_pixel_is_that_of_the_program_that_saved_it(svg, before, page, inches):
    start, end = read(svg('<path d="M0 0H360"/>', page, before), "in")["points"]
    assert end[0] - start[0] == pytest.approx(inches)


@pytest.mark.parametrize(
    ("before", "page", "said"),
    [
        ("", PAGE, "360 × 0 mm (the file is in mm)"),
        ("", 'viewBox="0 0 612 792"', "95.25 × 0 mm (the file is in pixels, taken as 96 to the inch)"),
        (ILLUSTRATOR, 'viewBox="0 0 612 792"', "127 × 0 mm (the file is in pixels, taken as 72 to the inch)"),
    ],
)
def test_what_was_read_says_how_large_a_pixel_was_taken_to_be(svg, before, page, said):
    assert said in read_problem(svg('<path d="M0 0H360"/>', page, before)).as_read


def test_curves_in_svg(svg):
    t = np.linspace(0, 1, 3001)
    cubic = 3 * (1 - t) ** 2 * t * (90 + 50j) + 3 * (1 - t) * t**2 * (-30 + 50j) + t**3 * 60
    points = check(
        svg('<path d="M0 100C90 50-30 50 60 100q20 20 40 0"/>'), np.r_[cubic, 60 + 40 * t - 40j * t * (1 - t)]
    )
    assert (points[0], points[-1]) == (0, 100)
    assert 60 in points
    skewed = 20 * ROUND.real + 10 * ROUND.imag + 100j - 10j * ROUND.imag
    check(svg('<ellipse rx="20" ry="10" transform="skewX(45)"/>'), skewed)


@pytest.mark.parametrize(
    ("page", "scale", "foot"),
    [
        (PAGE, 1, 100),
        ('width="2in" height="1in" viewBox="0 0 200 100"', 0.254, 100),
        ('width="400MM" height="20 Cm" viewBox="0 0 200 100"', 2, 100),
        ('style="width: 4in; height: 2in" viewBox="0 0 200 100"', 0.508, 100),
        ('width="40cm" viewBox="0 0 200 100"', 2, 100),
        ('height="72pt" viewBox="0 -50 200 100"', 0.254, 50),
        ('width="200mm" height="127mm"', 25.4 / 96, 480),
        ('width="100%" height="100%" viewBox="0 0 200 100"', 25.4 / 96, 100),
        ("", 25.4 / 96, 0),
    ],
)
def test_an_svg_has_its_printed_size_and_looks_as_drawn(svg, page, scale, foot):
    keys = read(svg('<polygon points="0,0 96,0 96,0 96,48"/>', page))
    assert np.allclose(keys["points"], scale * np.array([[0, foot], [96, foot], [96, foot - 48]]), rtol=1e-6)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ('<path d="M0 0L9 9M20 0L30 9"/>', "2 separate curves"),
        ('<path d="M0 0L9 9L NaN 3"/>', 'stray "N"'),
        ('<path d="M0 0L9 9L3"/>', "incomplete"),
        ('<path d="M0 0L9 9"', "cannot be read"),
        ('<path d="M0 0L1e999 9"/>', "too large"),
        ('<line x2="5" transform="rotate(9)" transform-origin="center"/>', "transform-origin"),
        ('<line x2="5" style="transform: translate3d(1px, 2px, 0)"/>', "translate3d.*plain numbers"),
        ('<line x2="5" transform="rotate(9, 2)"/>', r"rotate\(9, 2\)"),
        ('<line x2="5" style="rotate: 9deg"/>', "rotate"),
        ('<line x2="5" style="transform: scale(2); transform-box: fill-box"/>', "transform-box"),
        ('<line x2="5em"/>', 'x2 "5em"'),
        ('<line x2="5"/><style>@media screen { line { transform: scale(2) } }</style>', "@media"),
        ('<path d="M0 0H200V100H0"/><path d="M50 50H70"/>', "2 separate curves"),
        ("<text>path</text><path/>", "no visible curve"),
        ('<use href="other.svg#a"/>', "unlink"),
        ('<g id="a"><use href="#a"/></g>', "cannot be read"),
        (
            '<g id="0"/>' + "".join(f'<g id="{n + 1}">' + f'<use href="#{n}"/>' * 9 + "</g>" for n in range(9)),
            "objects",
        ),
        ('<polyline points="' + "1,2 " * (capacity.DRAWING_VERTICES + 1) + '"/>', "100000 vertices"),
    ],
    ids=lambda value: value[:25],
)
@pytest.mark.filterwarnings("error")
def test_a_doubtful_svg_is_refused(svg, body, message):
    with pytest.raises(ProblemError, match=f"a.svg: .*{message}"):
        read(svg(body))


def test_entities_are_neither_fetched_nor_left_to_grow(svg, tmp_path):
    line = '<path d="M0 0L9 9"/>'
    (tmp_path / "line.xml").write_text(line)
    assert len(read(svg("&a;", before=f"<!DOCTYPE svg [<!ENTITY a '{line}'>]>"))["points"]) == 2
    nested = f'<!ENTITY e0 "{"a" * 999}">' + "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 9}">' for n in range(9))
    for entities in f'<!ENTITY e9 SYSTEM "{(tmp_path / "line.xml").as_uri()}">', nested:
        with pytest.raises(ProblemError, match="cannot be read"):
            read(svg("&e9;", before=f"<!DOCTYPE svg [{entities}]>"))


def test_a_drawing_is_a_problem_by_itself(dxf, svg, tmp_path):
    triangle = [(0, 0), (2, 0), (2, 1)]
    for path in (
        dxf(lambda space: space.add_lwpolyline(triangle, close=True), units=1),
        svg('<path d="M0 1H2V0z"/><!--' + " " * 1_100_000 + "-->", 'width="2in" height="1in" viewBox="0 0 2 1"'),
    ):
        problem = read_problem(path.rename(tmp_path / "cam"))
        assert (problem.name, problem.unit, problem.path.closed, problem.path.follow) == ("cam", "in", True, "curve")
        assert np.array_equal(problem.path.points, triangle)
