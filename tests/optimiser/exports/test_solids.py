"""3MF, STL and STEP, read back by other libraries and measured."""

import itertools
import re
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
import trimesh
from plain_solids import meshes_of, slabs
from sample_designs import HOSTILE_NAME
from sample_machines import HOEKEN, MACHINES, four_bar_machine, sample_machine

import optimiser
from fourbar import InputError
from problems.units import MILLIMETRES


@pytest.fixture
def export(tmp_path):
    def written(machine, suffix, **options):
        path = tmp_path / f"a.{suffix}"
        return path, optimiser.export(machine.subject, path, machine.problem, **options)

    return written


def model_of(path):
    with zipfile.ZipFile(path) as archive:
        return ElementTree.fromstring(archive.read("3D/3dmodel.model"))


def bores(mesh):
    """The centre and the clear diameter of each hole."""
    holes = next(slabs(mesh))[2].interiors
    return [(complex(*ring.centroid.coords[0]), 2 * ring.distance(ring.centroid)) for ring in holes]


@pytest.mark.parametrize("kind", MACHINES)
def test_every_mesh_is_watertight_even_where_parts_touch(export, kind):
    machine = sample_machine(kind, clearance=None)
    meshes = meshes_of(export(machine, "3mf")[0])
    assert all(mesh.is_volume and mesh.body_count == 1 for mesh in meshes.values())
    whole = trimesh.load(export(machine, "stl")[0])
    assert (whole.is_volume, whole.body_count) == (True, len(meshes))
    assert whole.volume == pytest.approx(sum(mesh.volume for mesh in meshes.values()), rel=2e-4)


@pytest.mark.parametrize("kind", ["drag link", "level crank", "slider"])
def test_parts_to_print_lie_apart_on_the_bed_and_need_no_support(export, kind):
    machine = sample_machine(kind)
    assembled = meshes_of(export(machine, "3mf")[0])
    flat = meshes_of(export(machine, "3mf", parts_only=True)[0])
    assert {name: mesh.volume for name, mesh in flat.items()} == pytest.approx(
        {name: mesh.volume for name, mesh in assembled.items() if name != "ground_a shaft"}, rel=1e-4
    )
    for mesh in flat.values():
        assert mesh.bounds[0, 2] == 0 < mesh.bounds[0, :2].min()
        assert (mesh.triangles[mesh.face_normals[:, 2] < -0.5][..., 2] == 0).all()
    boxes = [shapely.box(*mesh.bounds[:, :2].ravel()) for mesh in flat.values()]
    assert min(one.distance(other) for one, other in itertools.combinations(boxes, 2)) > 2
    # Turned over, a bent coupler would draw another curve.
    pin_a, pin_b, tracer = (machine.tracks[name][0] for name in ("pin_a", "pin_b", "tracer"))
    holes = itertools.permutations(centre for centre, _ in bores(flat["coupler"]))
    assert min(abs((c - a) / (b - a) - (tracer - pin_a) / (pin_b - pin_a)) for a, b, c in holes) < 1e-6


@pytest.mark.parametrize(
    ("clearance", "options", "pin", "hole", "warning"),
    [
        (0.2, {}, 4, 4.2, None),
        (0.2, {"pin": "1/8 in"}, 3.175, 3.375, None),
        (0.2, {"hole": 5}, 4.8, 5, None),
        (0.2, {"pin": 3, "hole": 3.1}, 3, 3.1, "too fine to print: the pins are 0.1 mm slack"),
        (0.2, {"pin": 3, "hole": 3.5}, 3, 3.5, "0.5 mm slack, and the design's figures allow for 0.2 mm"),
    ],
)
def test_holes_follow_the_clearance(export, clearance, options, pin, hole, warning):
    path, warnings = export(sample_machine("crank", clearance), "3mf", **options)
    meshes = meshes_of(path)
    for name in ("input", "pin_a spacer"):
        assert [diameter for _, diameter in bores(meshes[name])] == pytest.approx([hole] * len(bores(meshes[name])))
    assert np.ptp(next(slabs(meshes["pin_a pin"]))[2].exterior.xy[0]) == pytest.approx(pin)
    assert [warning in each for each in warnings] == [True] * bool(warning)


@pytest.mark.parametrize("options", [{}, {"pin": 3}, {"hole": 5}])
def test_without_a_clearance_holes_have_the_slack_that_is_stated(export, options):
    machine = sample_machine("crank", None)
    stated = re.search(
        r"more\s+than\s+([\d.]+)", " ".join(ElementTree.parse(export(machine, "svg")[0]).getroot().itertext())
    )
    meshes = meshes_of(export(machine, "3mf", **options)[0])
    pin = np.ptp(next(slabs(meshes["pin_a pin"]))[2].exterior.xy[0])
    assert bores(meshes["input"])[0][1] - pin == pytest.approx(float(stated[1]))
    assert pin == pytest.approx(options.get("pin", 5 - float(stated[1]) if options else 4))


@pytest.mark.parametrize(
    ("suffix", "unit", "tolerance", "clearance", "warned"),
    [
        ("3mf", "mm", 0.1, 0.2, False),
        ("3mf", "mm", 0.02, 0.2, True),
        ("stl", "mm", 0.1, 0.05, True),
        ("3mf", "in", 0.005, 0.01, False),
        ("dxf", "mm", 0.02, 0.02, False),
    ],
)
def test_a_design_that_is_too_fine_to_print_says_so(export, suffix, unit, tolerance, clearance, warned):
    machine = four_bar_machine(HOEKEN, 150, "crank", unit=unit, build={"tolerance": tolerance, "clearance": clearance})
    assert ["too fine to print" in each and "[build]" in each for each in export(machine, suffix)[1]] == [True] * warned


@pytest.mark.parametrize(
    ("suffix", "options", "message"),
    [
        ("3mf", {"pin": 5, "hole": 4}, "a pin of 5 mm does not go in a hole of 4 mm"),
        ("3mf", {"hole": 0.2}, "leaves no pin"),
        ("stl", {"thickness": 0}, "thickness: 0 is zero"),
        ("step", {"gap": "-1 mm"}, "gap: .*negative"),
        ("step", {"gap": 1e-5}, "too small for STEP"),
        ("3mf", {"scale": 2}, "no use for the scale option"),
        ("gif", {"thickness": 2}, r"no use for the thickness option.*\.3mf"),
    ],
)
def test_sizes_that_cannot_be_made_are_refused(export, tmp_path, suffix, options, message):
    with pytest.raises(InputError, match=message):
        export(sample_machine("crank"), suffix, **options)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("unit", ["in", "m", "thou", "km"])
def test_units_are_true(export, unit):
    machine = four_bar_machine(HOEKEN.scaled(1 / MILLIMETRES[unit]), 150, "crank", unit=unit)
    for suffix in ("3mf", "stl"):
        path, warnings = export(machine, suffix, link_width="10 mm", thickness="3 mm", gap="1 mm")
        stated = model_of(path).get("unit") if suffix == "3mf" else "millimeter"
        low, high = trimesh.load(path).bounds * {"millimeter": 1, "inch": 25.4, "meter": 1000}[stated]
        assert [low[0], high[2]] == pytest.approx([HOEKEN.pin_a.real - 5, 11.6], rel=1e-3)
        assert any(f"in mm, not {unit}" in warning for warning in warnings) == (stated == "millimeter")


def test_far_from_the_origin_the_3mf_stays_put_and_the_stl_comes_back(export):
    machine = four_bar_machine(HOEKEN.moved(1e7), 150, "crank")
    holes = [
        centre for centre, _ in bores(meshes_of(export(machine, "3mf")[0])["ground"].apply_translation([-1e7, 0, 0]))
    ]
    assert np.sort_complex(holes) == pytest.approx([HOEKEN.ground_a, HOEKEN.ground_b], abs=1e-6)
    path, warnings = export(machine, "stl")
    assert trimesh.load(path).is_volume
    assert "ground_a is moved to the origin" in warnings[-1]


def test_the_name_stays_text(export):
    path, _ = export(four_bar_machine(HOEKEN, 150, "crank", name=f"{HOSTILE_NAME}\x1b"), "3mf")
    assert model_of(path).find("{*}metadata").text == HOSTILE_NAME


def test_step_has_a_valid_named_solid_for_each_part_with_true_holes(export):
    from build123d import GeomType, import_step

    for kind in ("level crank", "slotted"):
        machine = sample_machine(kind)
        meshes = meshes_of(export(machine, "3mf")[0])
        parts = {part.label.replace("_", " "): part for part in import_step(export(machine, "step")[0]).children}
        assert list(parts) == [name.replace("_", " ") for name in meshes]
        for part, mesh in zip(parts.values(), meshes.values(), strict=True):
            assert (part.is_valid, len(part.solids())) == (True, 1)
            assert part.volume == pytest.approx(mesh.volume, rel=2e-3)
        holes = {"coupler": ("pin_a", "pin_b", "tracer"), "follower": ("ground_b", "pin_b")}
        holes |= {"input 2": ("ground_a", "pin_a", "level_pin")} if kind == "level crank" else {}
        for name, joints in holes.items():
            circles = [edge for edge in parts[name].edges().filter_by(GeomType.CIRCLE) if edge.is_closed]
            assert [edge.radius for edge in circles] == pytest.approx([2.1] * 2 * len(joints))
            for joint in joints:
                place = machine.tracks[joint][0]
                assert sum(abs(complex(edge.arc_center.X, edge.arc_center.Y) - place) < 1e-8 for edge in circles) == 2


LOADING = """
import sys
sys.modules["build123d"] = None
import optimiser
from problems import read_problem
linkage = dict(ground=60, input=30, coupler=75, follower=75, along=150, input_angle=105, input_turn=150)
for suffix in ("toml", "svg", "3mf", "step"):
    try:
        optimiser.export(read_problem({"linkage": linkage}), f"a.{suffix}")
    except optimiser.InputError as error:
        print(error)
    else:
        print(*(name for name in ("shapely", "manifold3d") if name in sys.modules))
"""


def test_libraries_load_on_need_and_a_missing_extra_gives_its_command(tmp_path):
    done = subprocess.run([sys.executable, "-c", LOADING], cwd=tmp_path, capture_output=True, text=True, check=True)
    *loaded, message = done.stdout.splitlines()
    assert loaded == ["", "shapely", "shapely manifold3d"]
    project = tomllib.loads((Path(__file__).parents[3] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    (library,) = project["optional-dependencies"]["step"]
    assert message.endswith(f"run: {sys.executable} -m pip install '{library}'")
