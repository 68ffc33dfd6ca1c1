"""The [parts] table: how it is read, and what it means for the figures."""

import tomllib

import jsonschema
import numpy as np
import pytest
import shapely

import optimiser
from fourbar import InputError
from optimiser.analysis.existing_stroke import own_design
from problems import ProblemError, json_schema, read_problem

LINKAGE = {"ground": 100, "input": 30, "coupler": 110, "follower": 80, "along": 70, "across": 50, "input_turn": 90}


def problem_of(parts, **keys):
    return read_problem({"parts": parts} | keys)


@pytest.mark.parametrize(
    ("joint", "pin", "hole"),
    [
        *((name, 3, 3.2) for name in ("M3", " m3 ", "M 3", "M3 bolt")),
        *((name, 2.5, 2.7) for name in ("M2.5", "M2,5")),
        *((name, 4.1656, 4.3656) for name in ("#8", "#8-32", "8-32")),
        *((name, 6.35, 6.55) for name in ("1/4", '1/4"', "1/4-20")),
        *((name, 8, 22) for name in ("608", 608, "608ZZ", "608-2RS", "608 bearing")),
        *((name, 4, 4.02) for name in ("4 mm dowel", "dowel 4", "Ø4 dowel pin", "0.4 cm Dowel")),
    ],
)
def test_a_joint_is_read_as_people_name_it(joint, pin, hole):
    fastener = problem_of({"joint": joint}).parts.fastener("pin_a", "mm")
    assert (fastener.pin, fastener.hole) == pytest.approx((pin, hole))


@pytest.mark.parametrize(
    ("shaft", "profile", "size"),
    [
        *((name, "D", 5) for name in ("5 mm D", "5mm d-shaft", "D5", "5D")),
        *((name, "round", 5) for name in (5, "5 mm", "5 mm round", "Ø5")),
        ("1/4 in hexagon", "hex", 6.35),
        ("square", "square", 0),
    ],
)
def test_so_is_a_shaft(shaft, profile, size):
    found = problem_of({"shaft": shaft}).parts.own_shaft("mm")
    assert (found.profile, found.size) == (profile, pytest.approx(size))


@pytest.mark.parametrize(
    "mounting",
    [["M4", "NEMA 17", "flat"], "m4, nema17; Flat", {"ground": "M4", "motor": "nema-17", "platform": "flat"}],
)
def test_and_a_mounting(mounting):
    problem = problem_of({"mounting": mounting, "joint": {"default": "M3", "pin_a": 623}, "material": "Aluminum"})
    assert (problem.parts.motor("mm").name, problem.parts.mounted("tracer")) == ("NEMA 17", "flat")
    assert read_problem(problem.to_dict()) == problem
    for data in (problem.to_dict(), {"parts": {"mounting": mounting}}):
        jsonschema.validate(data, json_schema())


@pytest.mark.parametrize(
    ("parts", "keys", "message"),
    [
        ({"joint": "M7"}, {}, r'parts.joint: "M7" is not a joint that we know; .*M6, M8.*608'),
        ({"joint": {"pin_z": "M3"}}, {}, '"pin_z" is not a joint of this linkage'),
        ({"joint": ["M3", "M4"]}, {}, '"M3" and "M4" are both given'),
        ({"joint": {"pin_a": ["M3"]}}, {}, "parts.joint.pin_a: .* not the name of a part"),
        ({"joint": True}, {}, "not the name of a part"),
        ({"joint": "-3 dowel"}, {}, "negative"),
        ({"joint": "M3", "pin": 3}, {}, "no joint has a printed pin"),
        ({"shaft": "splined"}, {}, "parts.shaft: .* round, D, square or hex"),
        ({"material": "balsa"}, {}, "not a material that we know; use one of: PLA"),
        ({"mounting": "NEMA 99"}, {}, "not a mounting that we know"),
        ({"mounting": {"ground": "flat"}}, {}, "parts.mounting.ground: .* not a bolt"),
        ({"mounting": "servo"}, {"drive": "tracer"}, "pushed at its tracer, and has no use for a servo"),
        ({}, {"build": {"material": "PLA"}}, r"it belongs under \[parts\]"),
        ({}, {"targets": {"hole_spacing": 9}}, "needs links of a known width"),
    ],
)
def test_a_mistake_is_named_with_its_remedy(parts, keys, message):
    with pytest.raises(ProblemError, match=message):
        problem_of(parts, **keys)


@pytest.mark.parametrize(
    ("parts", "build", "tolerance", "clearance"),
    [
        ({"joint": "M3"}, {}, 0.1, 0.2),
        ({"joint": "608"}, {"tolerance": 0.05}, 0.05, 0.02),
        ({"joint": {"pin_a": "608"}}, {}, 0.1, 0.2),
        ({"joint": "M3"}, {"clearance": 0.1}, None, 0.1),
        ({"pin": 3, "hole": 3.3}, {}, 0.15, 0.3),
        ({"link_width": 10}, {}, None, None),
    ],
)
def test_the_slack_follows_from_the_joint_where_build_gives_none(parts, build, tolerance, clearance):
    conditions = problem_of(parts, build=build).conditions
    assert (conditions.tolerance, conditions.clearance) == (tolerance, clearance)


def test_bearings_limit_the_force_in_the_joints_unless_it_is_given():
    keys = {"load": {"force": [0, -100]}}
    assert problem_of({"joint": "608"}, **keys).limits["pin_force"].max == 685
    assert problem_of({"joint": "608"}, targets={"pin_force": 900}, **keys).limits["pin_force"].max == 900
    assert "pin_force" not in problem_of({"joint": {"pin_a": "608"}}, **keys).limits


def test_a_motor_counts_in_the_space(tmp_path):
    """Its corners are 29.9 from its shaft, and its sides 21.15."""
    linkage, space = LINKAGE | {"input": 12}, {"envelope": {"box": [[-21, -50], [200, 200]]}}
    problem = problem_of({"joint": "M3", "mounting": "NEMA 17"}, linkage=linkage, drive="crank", space=space)
    assert own_design(problem).measures["space_gap"] == pytest.approx(21 - 29.91, abs=0.01)
    with pytest.raises(InputError, match=r"with its mounting, would be 0.15 mm outside space.envelope"):
        optimiser.export(problem, tmp_path / "a.dxf")


def test_gaps_are_from_the_edges_of_links_of_a_known_width():
    keys = {"linkage": LINKAGE, "drive": "crank", "space": {"envelope": {"box": [[-50, -50], [200, 200]]}}}
    thin, wide = (own_design(problem_of(parts, **keys)).measures for parts in ({}, {"link_width": 12}))
    assert (thin["space_gap"], wide["space_gap"], wide["hole_spacing"]) == pytest.approx((20, 14, 30))
    assert wide["pivot_gap"] == pytest.approx(thin["pivot_gap"] - 6)


@pytest.mark.parametrize(("unit", "mm"), [("mm", 1), ("in", 25.4)])
@pytest.mark.parametrize("across", [50, 0])
def test_the_material_gives_each_plate_its_mass(unit, mm, across):
    """Against the same linkage with masses worked out here, from a grid of points in each outline."""
    linkage = {
        name: value / mm if name != "input_turn" else value for name, value in (LINKAGE | {"across": across}).items()
    }
    keys = {"drive": "crank", "unit": unit, "load": {"speed": 200}}
    problem = problem_of({"material": "steel", "link_width": "20 mm", "thickness": "5 mm"}, linkage=linkage, **keys)
    at, masses = problem.machine.places, {}
    for body in problem.machine.topology.bodies[1:]:
        plate = shapely.MultiPoint([(at[it].real, at[it].imag) for it in body.points]).convex_hull.buffer(10 / mm, 64)
        x, y = np.meshgrid(*(np.linspace(*ends, 500) for ends in np.reshape(plate.bounds, (2, 2)).T))
        inside, mass = (x + 1j * y)[shapely.contains_xy(plate, x, y)], plate.area * mm**2 * 5 * 7.85e-6
        masses[body.name] = {"mass": mass, "centre": list(plate.centroid.coords[0]), "inertia": mass * inside.var()}
    ours, theirs = own_design(problem), own_design(problem_of({}, linkage=linkage | {"masses": masses}, **keys))
    for name in ("torque", "pin_force", "shaking_force"):
        assert ours.measures[name] == pytest.approx(theirs.measures[name], rel=5e-3)


def test_a_link_weight_overrides_the_material():
    keys = {"linkage": LINKAGE, "load": {"link_weight": 0.01}}
    plain, steel = (own_design(problem_of(parts, **keys)).measures for parts in ({}, {"material": "steel"}))
    assert plain["torque"] == steel["torque"]


def test_a_width_that_was_assumed_for_the_mass_goes_with_an_exported_file(tmp_path):
    keys = {"linkage": LINKAGE, "load": {"force": [0, -1]}}
    problem = problem_of({"material": "steel", "joint": {"pin_a": "dowel"}}, **keys)
    assert own_design(problem).measures["torque"] > 2 * own_design(problem_of({}, **keys)).measures["torque"]
    optimiser.export(problem, tmp_path / "a.toml")
    assert tomllib.loads((tmp_path / "a.toml").read_text("utf-8"))["parts"]["link_width"] == 12
    assert own_design(read_problem(tmp_path / "a.toml")).measures == pytest.approx(own_design(problem).measures)
