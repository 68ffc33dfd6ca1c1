"""Bolts, bearings, shafts and mounting, judged by the exported solids as Newton's method moves them."""

import csv
import re
import shutil
import subprocess
from collections import Counter
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
import shapely
from plain_hardware import faults_of_hardware
from plain_machines import table_of, tracks_of
from plain_solids import meshes_of, slabs
from random_machines import random_table
from sample_machines import sample_machine

import optimiser
from fourbar import InputError
from optimiser.analysis.existing_stroke import own_design
from optimiser.exports import gaps
from problems import read_problem


def four_bar(*lengths, **more):
    return dict(zip(("ground", "input", "coupler", "follower", "along", "across"), lengths, strict=True)) | more


LEG = four_bar(44, 19, 48, 48, 90, -12, input_angle=105, input_turn=140)
GUIDE = four_bar(160, 200, 80, 200, 40, 0, input_angle=50, branch=-1, input_turn=25)
SLIDER = {
    "input_turn": 120,
    "points": {"ground_a": [0, 0], "pin_a": [15, 20], "pin_b": [95, 8], "tracer": [60, 50]},
    "bodies": {"ground": ["ground_a"], "input": ["ground_a", "pin_a"], "coupler": ["pin_a", "pin_b", "tracer"]},
    "slides": {"pin_b": {"body": "ground", "angle": 0}},
}
SIX_BAR = {
    "input_turn": 120,
    "points": {"ground_a": [0, 0], "pin_a": [0, 25], "pin_b": [70, 65], "ground_b": [80, 0], "pin_c": [20, 85]}
    | {"pin_d": [-60, 120], "pin_e": [-70, 30], "tracer": [-20, 160]},
    "bodies": {"ground": ["ground_a", "ground_b", "pin_e"], "input": ["ground_a", "pin_a"]}
    | {"coupler": ["pin_a", "pin_b", "pin_c"], "follower": ["ground_b", "pin_b"]}
    | {"rod": ["pin_c", "pin_d", "tracer"], "lever": ["pin_e", "pin_d"]},
}
DRAG_LINK = four_bar(40, 90, 95, 100, 50, 50, input_angle=105, input_turn=60)
TOY = {"material": "PLA", "joint": "M3", "shaft": "3 mm D", "mounting": ["M3", "flat"]}
JOBS = {
    "toy leg": (LEG, "crank", TOY),
    "steel guide": (
        GUIDE,
        "tracer",
        {"material": "steel", "joint": "608", "mounting": {"ground": "M8", "tracer": "M8"}},
    ),
    "slider": (SLIDER, "crank", {"joint": {"default": "M4", "pin_b": 624}, "mounting": "M4, NEMA 17"}),
    "six-bar": (SIX_BAR, "crank", {"joint": "623", "shaft": "5 mm D", "mounting": "M4"}),
    "thin plates": (LEG, "crank", {"joint": "624", "thickness": 2.5, "link_width": 18}),
    "dowels": (SIX_BAR, "crank", {"joint": "4 mm dowel", "shaft": "6 hex"}),
    "inch bolts": (SLIDER, "crank", {"joint": "#8", "shaft": "1/4 in square", "mounting": "#10"}),
    "servo": (LEG, "rocker", {"joint": "M3", "mounting": ["servo", "M3"]}),
    "micro servo": (LEG, "rocker", {"joint": "printed", "mounting": "SG90"}),
    "posts": (DRAG_LINK, "crank", {"joint": "625", "mounting": "M5"}),
    "one bearing": (SIX_BAR, "crank", {"joint": {"pin_a": "623"}, "gap": 9}),
}


def problem_of(linkage, drive, parts, **keys):
    return read_problem({"linkage": linkage, "drive": drive, "parts": parts} | keys)


@pytest.fixture
def export(tmp_path):
    def written(problem, suffix, **options):
        optimiser.export(problem, tmp_path / f"a.{suffix}", **options)
        return tmp_path / f"a.{suffix}"

    return written


def faults(export, problem, **options):
    return faults_of_hardware(table_of(own_design(problem)), problem.drive, export(problem, "3mf", **options), 37)


def holes_of(mesh):
    """Each as a polygon, by its centre."""
    return {complex(*it.centroid.coords[0]): shapely.Polygon(it) for it in next(slabs(mesh))[2].interiors}


def diameter_at(mesh, place):
    hole = min(holes_of(mesh).items(), key=lambda it: abs(it[0] - place))[1]
    return 2 * hole.exterior.distance(shapely.Point(place.real, place.imag))


def words_of(path):
    return [text.text for text in ElementTree.parse(path).findall(".//{*}text")]


@pytest.mark.parametrize("job", JOBS)
def test_it_goes_through_its_motion_with_its_hardware(export, job):
    assert faults(export, problem_of(*JOBS[job])) == []


def test_so_does_a_level_six_bar_whose_input_is_two_plates(export):
    linkage = four_bar(90, 45, 112, 112, 225, 0, input_angle=105, input_turn=150)
    problem = problem_of(linkage, "crank", {"joint": "M4", "mounting": {"platform": "M3"}}, level=True)
    assert faults(export, problem) == []
    meshes = meshes_of(export(problem, "3mf"))
    assert "input 2" in meshes
    assert sorted(round(diameter_at(meshes["platform"], it), 6) for it in holes_of(meshes["platform"]))[:2] == [3.2] * 2


def test_so_does_a_random_linkage(export):
    table = random_table(np.random.default_rng(4), ("RRR", "RPR"))
    scale = 60 / min(
        abs(complex(*a) - complex(*b)) for a in table["points"].values() for b in table["points"].values() if a != b
    )
    table["points"] = {name: [scale * x, scale * y] for name, (x, y) in table["points"].items()}
    assert faults(export, problem_of(table, "rocker", {"joint": "M5", "mounting": "M5"})) == []


def test_the_check_sees_a_head_that_has_no_room(export, monkeypatch):
    monkeypatch.setattr(gaps, "_clashes", lambda *_: ())
    assert "ground hits pin_a bolt" in faults(export, problem_of(*JOBS["toy leg"]))


def test_holes_follow_from_the_joint(export):
    """A pin is tight in one plate, so that its joint has the slack that the figures allow for."""
    problem = problem_of(LEG, "crank", {"joint": {"default": "M3", "pin_b": "623"}, "shaft": "3 mm D"})
    meshes, at = meshes_of(export(problem, "3mf")), problem.machine.places
    found = {
        joint: sorted(diameter_at(meshes[plate], at[joint]) for plate in plates)
        for joint, plates in (
            ("pin_a", ("input", "coupler")),
            ("pin_b", ("coupler", "follower")),
            ("ground_a", ("input", "ground")),
        )
    }
    assert found == {
        "pin_a": pytest.approx([3, 3.2]),
        "pin_b": pytest.approx([3, 10]),
        "ground_a": pytest.approx([2, 3.2]),
    }
    assert (problem.conditions.clearance, problem.conditions.tolerance) == (0.2, 0.1)
    walls = (next(slabs(meshes[name]))[2] for name in ("coupler", "follower"))
    assert min(hole.distance(each.exterior) for each in walls for hole in each.interiors) >= 2
    # Spacers touch only the inner ring, whose shoulder is 5.2 across.
    assert {round(np.ptp(mesh.vertices[:, 0]), 6) for name, mesh in meshes.items() if "pin_b spacer" in name} == {5}


def test_a_build_clearance_sets_the_holes_and_a_looser_joint_is_warned_of(export, tmp_path):
    problem = problem_of(LEG, "crank", {"joint": "M3"}, build={"clearance": 0.3, "tolerance": 0.1})
    assert diameter_at(meshes_of(export(problem, "3mf"))["coupler"], problem.machine.places["pin_a"]) == pytest.approx(
        3.3
    )
    (warning,) = optimiser.export(problem_of(LEG, "crank", {"joint": "623"}), tmp_path / "b.dxf", joint="M3")
    assert "0.2 mm slack, and the design's figures allow for 0.02 mm" in warning


@pytest.mark.parametrize(
    ("shaft", "area", "free"),
    [("5 mm", 19.635, 5.2), ("5 mm D", 18.613, 5.2), ("4 square", 16, 5.857), ("hex 5", 21.651, 5.974)],
)
def test_a_shaft_fills_its_hole_in_the_input_and_turns_in_the_ground(export, shaft, area, free):
    problem = problem_of(LEG, "crank", {"joint": "M3", "shaft": shaft})
    meshes, axle = meshes_of(export(problem, "3mf")), problem.machine.places["ground_a"]
    section, hole = (
        next(slabs(meshes["ground_a shaft"]))[2],
        min(holes_of(meshes["input"]).items(), key=lambda it: abs(it[0] - axle))[1],
    )
    assert (section.area, hole.area, section.intersection(hole).area) == pytest.approx([area] * 3, rel=3e-3)
    assert diameter_at(meshes["ground"], axle) == pytest.approx(free, abs=1e-3)
    cuts = ezdxf.readfile(export(problem, "dxf", parts_only=True)).modelspace().query('LWPOLYLINE[layer=="CUT_HOLES"]')
    rims = [[point.vec2 for point in ezdxf.path.make_path(each).flattening(1e-4)] for each in cuts]
    assert [shapely.Polygon(rim).area for rim in rims] == pytest.approx([area] * (shaft != "5 mm"), rel=1e-3)


@pytest.mark.parametrize(("kind", "has"), [("crank", True), ("crossed rocker", True), ("guide", False)])
def test_what_a_motor_turns_has_a_shaft_unasked(tmp_path, kind, has):
    machine = sample_machine(kind)
    for options, expected in (({}, has), ({"shaft": "none"}, False)):
        optimiser.export(machine.subject, tmp_path / "a.3mf", machine.problem, **options)
        names = meshes_of(tmp_path / "a.3mf").keys()
        assert ("ground_a shaft" in names, "ground_a pin" in names) == (expected, not expected)


def test_a_nema_17_has_its_pattern_and_screws_that_do_not_bottom(export):
    problem = problem_of(*JOBS["slider"])
    meshes = meshes_of(export(problem, "3mf"))
    screws = [complex(*meshes[f"motor screw {n} bolt"].centroid[:2]) for n in range(1, 5)]
    assert np.abs(screws - np.roll(screws, 1)) == pytest.approx([31] * 4, abs=1e-6)
    assert [diameter_at(meshes["ground"], it) for it in (np.mean(screws), *screws)] == pytest.approx([22.5, *[3.2] * 4])
    assert abs(np.mean(screws)) < 1e-6
    face = meshes["ground_a motor"].bounds[1, 2] - 2
    assert 3 <= face - meshes["motor screw 1 bolt"].bounds[0, 2] <= 4.5
    assert meshes["ground_a shaft"].bounds[1, 2] - face == pytest.approx(24)


def test_a_flat_lies_along_the_line_in_the_middle_of_the_stroke(export):
    problem = problem_of(*JOBS["toy leg"])
    design = own_design(problem)
    at = tracks_of(table_of(design), np.linspace(0, design.input_turn / 2, 9))
    rim = shapely.get_coordinates(next(slabs(meshes_of(export(problem, "3mf"))["coupler"]))[2].exterior) @ [1, 1j]
    local = (rim - at["tracer"][0]) * (at["coupler", 1] - at["coupler", 0])[-1] / design.line.direction
    sole = local[np.abs(np.abs(local.imag) - 5) < 1e-6]
    assert (sole.real.min(), sole.real.max()) == pytest.approx((-10, 10), abs=1e-6)
    assert (local.imag * np.sign(sole[0].imag)).max() == pytest.approx(5)


@pytest.mark.parametrize(
    ("options", "message", "key"),
    [
        (
            {"joint": "608", "link_width": 25},
            r"at ground_a, the 608 bearing needs links at least (30) mm wide",
            "link_width",
        ),
        (
            {"joint": "626", "thickness": 2},
            r"at ground_a, a 626 bearing needs plates at least (3) mm thick",
            "thickness",
        ),
        ({"joint": "M3", "gap": 1}, r"at \w+, the \w+ of the M3 bolt needs a gap of at least ([\d.]+) mm", "gap"),
        (
            {"joint": {"pin_d": "M8"}, "link_width": 12},
            r"at pin_d, the M8 bolt needs links at least (16) mm",
            "link_width",
        ),
        (
            {"joint": "M16"},
            r"ground_a and pin_a are 25 mm apart in the input link.* at least 31.5 mm; use the (M12)",
            "joint",
        ),
        ({"joint": "M2", "thickness": 12}, r"at \w+, an M2 bolt would have to be .* use (M\S+),", "joint"),
    ],
)
def test_hardware_that_cannot_fit_names_its_joint_and_a_size_that_does(export, tmp_path, options, message, key):
    problem = problem_of(SIX_BAR, "crank", {})
    with pytest.raises(InputError, match=message) as refusal:
        export(problem, "3mf", **options)
    assert not list(tmp_path.iterdir())
    named = re.search(message, str(refusal.value))[1]
    assert faults(export, problem, **options | {key: named}) == []
    if key != "joint":
        with pytest.raises(InputError, match="at least"):
            export(problem, "3mf", **options | {key: float(named) - 0.5})


@pytest.mark.parametrize(
    ("job", "options", "message"),
    [
        (
            SLIDER,
            {"joint": ["M3", "ground_a=608"], "shaft": "5 D"},
            "at ground_a, a 608 bearing needs a round or D shaft of 8",
        ),
        (
            LEG | {"ground": 24, "input": 10},
            {"mounting": "NEMA17"},
            "at ground_a, the NEMA 17 would meet ground_b, .* at least 2",
        ),
        (SLIDER, {"mounting": "NEMA17", "thickness": 15}, "shaft reaches .* and needs at least"),
        (SLIDER, {"mounting": "NEMA17", "shaft": "8 D"}, "has its own shaft"),
        (SLIDER, {"joint": "pin_x=M3"}, '"pin_x" is not a joint of this linkage'),
        (SLIDER, {"joint": "M3", "pin": 3}, "no joint has a printed pin"),
        (
            LEG | {"along": 4, "across": 0},
            {"mounting": "tracer=M4"},
            "at the tracer, a hole of 4.3 mm must be at least",
        ),
    ],
)
def test_what_cannot_be_built_is_refused(export, job, options, message):
    with pytest.raises(InputError, match=message):
        export(problem_of(job, "crank", {}), "dxf", **options)


def test_a_large_hole_on_a_small_pin_has_walls_and_spacers_that_stay_on(export):
    meshes = meshes_of(export(problem_of(SIX_BAR, "crank", {}), "3mf", pin=3, hole=10))
    plate = next(slabs(meshes["follower"]))[2]
    assert min(hole.distance(plate.exterior) for hole in plate.interiors) > 2.5
    assert np.sqrt(4 / np.pi * next(iter(holes_of(meshes["pin_b spacer"]).values())).area) < 4


def test_options_override_the_table(export):
    problem = problem_of(
        LEG, "crank", {"joint": {"default": "M3", "pin_b": "623"}, "thickness": 4, "mounting": "M3, flat"}
    )
    names = meshes_of(export(problem, "3mf", joint="pin_a=dowel", mounting={"ground": "none"})).keys()
    assert {"pin_a dowel", "pin_b bearing", "ground_b bolt"} <= names
    assert "mount 1 bolt" not in names
    meshes = meshes_of(export(problem, "3mf", joint="printed", thickness="0.5 cm"))
    assert {"pin_b pin", "mount 1 bolt"} <= meshes.keys()
    assert meshes["ground"].extents[2] == pytest.approx(5)


@pytest.mark.parametrize("job", ["toy leg", "six-bar", "inch bolts"])
def test_the_bill_lists_every_solid_and_bolts_of_stock_lengths(export, job):
    problem = problem_of(*JOBS[job])
    meshes, flat = meshes_of(export(problem, "3mf")), meshes_of(export(problem, "3mf", parts_only=True))
    rows = list(csv.DictReader(export(problem, "csv", bom=True).read_text("ascii").splitlines()))
    counts = Counter(row["source"] for row in rows for _ in range(int(row["quantity"])))
    assert counts == {"make": len(flat), "buy": len(meshes) - len(flat)}
    assert not any(re.search("bolt|nut|washer|bearing|shaft|collar", name) for name in flat)
    stock = {8, 10, 12, 16, 20, 25, 30, 35, 40, *(25.4 * n / 8 for n in (4, 5, 6, 7, 8, 10, 12, 14))}
    for row in (row for row in rows if "cap screw" in row["part"]):
        words = re.search(r" x (.*) socket", row["part"])[1]
        length = read_problem({"parts": {"gap": words}}).parts.gap
        assert min(abs(length - each) for each in stock) < 1e-9
        for joint in row["where"].split(", "):
            back, front, _ = min(slabs(meshes[f"{joint} bolt"]), key=lambda slab: slab[2].area)
            assert front - back == pytest.approx(length)
    shown = [each.replace("×", "x").replace("Ø", "dia ") for each in words_of(export(problem, "svg"))]
    assert {row["part"] for row in rows} <= set(shown)


def test_the_same_hardware_in_inches(export):
    inches = {name: value / 25.4 if "input_" not in name else value for name, value in LEG.items()}
    parts = {"joint": "623", "link_width": "15 mm", "thickness": "4 mm", "gap": "8 mm", "mounting": "NEMA 17"}
    ours, theirs = (
        meshes_of(export(it, "3mf"))
        for it in (problem_of(LEG, "crank", parts), problem_of(inches, "crank", parts, unit="in"))
    )
    for name in ("pin_a bearing", "pin_b nut", "coupler", "ground_a shaft"):
        assert theirs[name].volume * 25.4**3 == pytest.approx(ours[name].volume, rel=1e-6)


def test_the_drawing_has_callouts_the_tolerance_and_the_material(export):
    words = words_of(export(problem_of(*JOBS["toy leg"]), "svg"))
    assert {"ground_a Ø3 D (2.5 to flat) press", "pin_a Ø3 snug", "ground_b Ø3.2", "Material: PLA."} <= set(words)
    assert {"48.00", "90.00", "12.00"} <= set(words)
    assert any(each.startswith("Tolerance: ±0.1 ") for each in words)


def test_in_step_each_part_has_its_own_frame_at_its_first_joint(export):
    from build123d import import_step

    problem = problem_of(*JOBS["inch bolts"])
    meshes, at = meshes_of(export(problem, "3mf")), problem.machine.places
    parts = {part.label.replace("_", " "): part for part in import_step(export(problem, "step")).children}
    for name, mesh in meshes.items():
        part = parts[name.replace("_", " ")]
        assert part.is_valid
        assert (part.volume, *part.center()) == pytest.approx((mesh.volume, *mesh.center_mass), rel=5e-3, abs=0.01)
    for name, first, second in (("coupler", "pin_a", "pin_b"), ("input", "ground_a", "pin_a")):
        frame = parts[name].location
        assert tuple(frame.position) == pytest.approx((at[first].real, at[first].imag, meshes[name].bounds[0, 2]))
        assert pytest.approx(np.angle(at[second] - at[first], deg=True)) == frame.orientation.Z


@pytest.mark.skipif(not shutil.which("prusa-slicer"), reason="needs PrusaSlicer")
def test_prusaslicer_slices_the_toy_with_no_support(export, tmp_path):
    flat = export(problem_of(*JOBS["toy leg"]), "3mf", parts_only=True)
    options = ["--merge", "--support-material", "--support-material-auto", "--center", "100,100"]
    command = ["prusa-slicer", "--export-gcode", *options, "--datadir", tmp_path, "-o", tmp_path / "a.gcode", flat]
    subprocess.run(command, check=True, capture_output=True)
    kinds = set(re.findall(r";TYPE:(.*)", (tmp_path / "a.gcode").read_text("utf-8")))
    assert "External perimeter" in kinds
    assert not any("Support" in kind or "Overhang" in kind for kind in kinds)
