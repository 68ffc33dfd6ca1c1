"""Exported plates, moved through their motion and held against the regions of [space] by Shapely."""

import re

import numpy as np
import pytest
import shapely
from plain_solids import plates_in_motion
from sample_machines import four_bar_machine

import optimiser
from fourbar import InputError, Linkage

# Links of 10 by default. The crank's pin reaches x = -30, and the tracer about x = -28 and y = 147.
HOEKEN = Linkage.from_lengths(60, 30, 75, 75, 150, input_angle=105)
DRAG_LINK = Linkage.from_lengths(30, 70, 75, 80, 40 + 40j, input_angle=105)


@pytest.fixture
def plates(tmp_path):
    def exported(space, linkage=HOEKEN, level=False, **options):
        build = {"tolerance": 0.1, "clearance": 0.2}
        machine = four_bar_machine(linkage, 150, "crank", level, poses=361, space=space, build=build)
        warnings = optimiser.export(machine.subject, tmp_path / "a.3mf", machine.problem, **options)
        return plates_in_motion(tmp_path / "a.3mf", machine.tracks), warnings

    return exported


def box(left, bottom, right, top):
    return {"box": [[left, bottom], [right, top]]}


def gap(plates, shape):
    return min(shapely.distance(poses, shape).min() for poses in plates.values())


def width_of(plates):
    _, bottom, _, top = plates["ground"][0].bounds
    return top - bottom


def test_links_with_room_keep_their_width(plates):
    found, warnings = plates({"keep_out": box(-90, -40, -35, 10)})
    assert (width_of(found), warnings) == (pytest.approx(10, abs=0.01), ())


def test_links_are_narrowed_to_clear_a_keep_out(plates):
    found, (warning,) = plates({"keep_out": box(-90, -40, -33.2, 10)})
    assert width_of(found) == pytest.approx(6, abs=0.01)
    assert gap(found, shapely.box(-90, -40, -33.2, 10)) == pytest.approx(0.2, abs=0.01)
    assert warning == "The links are 6 mm wide, as at 10 mm the input would be 1.8 mm inside space.keep_out."


def test_the_envelope_holds_all_but_the_arm_that_reaches_to_the_tracer(plates):
    found, _ = plates({"envelope": box(-50, -34, 90, 85)})
    room = shapely.box(-50, -34, 90, 85).buffer(1e-6)
    assert width_of(found) == pytest.approx(8, abs=0.01)
    assert {name for name, poses in found.items() if not shapely.covers(room, poses).all()} == {"coupler"}


def test_stowed_holds_every_plate_at_the_start_alone(plates):
    top = HOEKEN.tracer.imag + 2.6
    found, _ = plates({"stowed": box(-20, -20, 140, top)})
    room = shapely.box(-20, -20, 140, top)
    assert width_of(found) == pytest.approx(5, abs=0.01)
    assert all(room.covers(poses[0]) for poses in found.values())
    assert not shapely.covers(room, found["input"]).all()


def test_the_ground_plate_counts(plates):
    rocking = Linkage.from_lengths(100, 20, 90, 60, 40 + 30j, input_angle=90)
    found, (warning,) = plates({"keep_out": {"centre": [60, -9], "radius": 6}}, rocking)
    assert gap(found, shapely.Point(60, -9)) >= 6 - 1e-6
    assert "the ground would be 2 mm inside" in warning


def test_the_links_of_a_level_platform_count(plates):
    tracks = four_bar_machine(HOEKEN, 150, "crank", True, poses=361).tracks
    left = tracks["level_end"].real.min() - 3.1
    assert left < min(tracks[name].real.min() for name in ("pin_a", "tracer")) - 10
    found, _ = plates({"keep_out": box(-400, -200, left, 300)}, level=True)
    assert gap(found, shapely.box(-400, -200, left, 300)) == pytest.approx(0.1, abs=0.02)


def test_posts_go_where_they_may_or_are_refused(plates):
    usual = plates({}, DRAG_LINK)[0]["ground"][0]
    corner = max(usual.exterior.coords, key=lambda point: np.hypot(point[0] - 15, point[1]))
    found, _ = plates({"keep_out": {"centre": list(corner), "radius": 4}}, DRAG_LINK)
    assert "ground 2" in found
    assert gap(found, shapely.Point(corner)) >= 4
    with pytest.raises(
        InputError, match=r"the ground plate, with its posts, would be [\d.]+ mm outside space.envelope"
    ):
        plates({"envelope": {"centre": [20, 0], "radius": 96}}, DRAG_LINK)


@pytest.mark.parametrize("options", [{"link_width": 12}, {"pin": 5}])
def test_a_size_that_does_not_fit_is_refused_with_one_that_does(plates, options):
    space = {"keep_out": [box(300, 0, 310, 10), box(-90, -40, -33.2, 10)]}
    with pytest.raises(InputError, match=r"12 mm wide, the input would be 2.8 mm inside space.keep_out 2") as refusal:
        plates(space, **options)
    assert ("leave out --pin" in str(refusal.value)) == ("pin" in options)
    found, _ = plates(space, link_width=re.search(r"--link-width ([\d.]+)", str(refusal.value))[1])
    assert 0 < gap(found, shapely.box(-90, -40, -33.2, 10)) < 1


def test_a_design_hard_against_the_edge_is_refused(plates, tmp_path):
    with pytest.raises(InputError, match=r"the input would be 4.9 mm outside space.envelope; put link_width = 10 und"):
        plates({"envelope": box(-30.1, -50, 90, 90)})
    assert not list(tmp_path.iterdir())


def test_a_pivot_that_is_fixed_on_the_edge_is_mounted_there(plates):
    space = {"ground_b": [60, 0], "envelope": box(-50, -50, 90, 90), "keep_out": box(60, -40, 100, 0)}
    found, (warning,) = plates(space)
    assert width_of(found) == pytest.approx(10, abs=0.01)
    assert "5 mm inside space.keep_out, as you fixed" in warning
