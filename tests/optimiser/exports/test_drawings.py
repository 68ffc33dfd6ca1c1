"""The SVG and the PDF, measured as a printer would place them, and the GIF, by its pixels."""

import itertools
import math
import re
import zlib
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from PIL import Image, ImageSequence
from sample_designs import HOSTILE_NAME, marked_out, sample_design
from sample_fronts import design_of, hoeken, sample_problem

import optimiser
from fourbar import InputError

A_SHEETS = [(210, 297), (297, 420), (420, 594), (594, 841), (841, 1189)]
SCALES = [("flat crank", None, 1), ("bent rocker", None, 25.4), ("mirrored rocker", "1:2", 500), ("guide", 2, 2)]


def svg_of(tmp_path, design, problem, **options):
    optimiser.export(design, tmp_path / "a.svg", problem, **options)
    return ElementTree.parse(tmp_path / "a.svg").getroot()


def assert_holes_are_true(holes, linkage, factor):
    """`holes` are the centres on the parts, in millimetres of paper with y upwards."""
    pairs = [(0, 1), (0, 2), (1, 2), (3, 4), (5, 6), (7, 8)]
    lengths = [linkage.lengths[name] * factor for name in ("coupler", "arm_a", "arm_b", "follower", "input", "ground")]
    assert [abs(holes[i] - holes[j]) for i, j in pairs] == pytest.approx(lengths, abs=1e-5)
    shape = (linkage.tracer - linkage.pin_a) / (linkage.pin_b - linkage.pin_a)
    assert (holes[2] - holes[0]) / (holes[1] - holes[0]) == pytest.approx(shape, abs=1e-5)


@pytest.mark.parametrize(("kind", "scale", "factor"), SCALES)
def test_the_svg_is_to_scale_and_gives_every_length(tmp_path, kind, scale, factor):
    design, problem = sample_design(kind)
    root = svg_of(tmp_path, design, problem, scale=scale)
    _, _, width, height = root.get("viewBox").split()
    assert (root.get("width"), root.get("height")) == (f"{width}mm", f"{height}mm")
    assert tuple(sorted([float(width), float(height)])) in A_SHEETS
    holes = [complex(float(hole.get("cx")), -float(hole.get("cy"))) for hole in root.find("{*}g[@id='CUT_HOLES']")]
    assert_holes_are_true(holes, design.linkage, factor)
    shown = [text.text for text in root.findall("{*}g[@id='DIMENSIONS']/{*}text")]
    assert sorted(map(float, shown[1:])) == pytest.approx(marked_out(design.linkage), rel=1e-4)
    places = np.array(re.findall(r"(-?[\d.]+),(-?[\d.]+)", (tmp_path / "a.svg").read_text(encoding="utf-8")), float)
    assert (places > 0).all()
    assert (places < [float(width), float(height)]).all()


@pytest.mark.parametrize(("kind", "scale", "factor"), SCALES)
def test_the_pdf_is_to_scale_whatever_matplotlib_s_settings(tmp_path, kind, scale, factor):
    design, problem = sample_design(kind)
    with matplotlib.rc_context({"savefig.bbox": "tight", "savefig.dpi": 300, "figure.dpi": 50}):
        optimiser.export(design, tmp_path / "a.pdf", problem, scale=scale)
    data = (tmp_path / "a.pdf").read_bytes()
    millimetres = 25.4 / 72
    page = [round(float(side) * millimetres, 3) for side in re.search(rb"MediaBox \[ 0 0 (\S+) (\S+)", data).groups()]
    assert tuple(sorted(page)) in A_SHEETS
    content = zlib.decompress(re.search(rb"stream\n(.*?)\nendstream", data, re.DOTALL)[1]).decode("latin-1")
    circles = []
    for path in re.findall(r"\S+ \S+ m\n(?:[-\d. ]+ [lc]\n)+h", content):
        ends = np.array(re.findall(r"(\S+) (\S+) c", path), float).reshape(-1, 2) @ [millimetres, 1j * millimetres]
        if len(ends) and np.ptp(np.abs(ends - ends.mean())) < 1e-4:
            circles.append(ends.mean())
    assert len(circles) == 5 + 9
    assert_holes_are_true(circles[5:], design.linkage, factor)


def test_the_name_stays_text(tmp_path):
    design, problem = sample_design(name=f"{HOSTILE_NAME}\x1b\uffff")
    root = svg_of(tmp_path, design, problem)
    assert root.find("{*}title").text == HOSTILE_NAME
    assert HOSTILE_NAME in " ".join(text.text for text in root.findall(".//{*}text"))
    assert root.find(".//{*}b") is None
    optimiser.export(design, tmp_path / "a.pdf", problem)  # As mathtext, $x^$ would raise.


@pytest.mark.parametrize("suffix", ["svg", "pdf"])
@pytest.mark.parametrize(("size", "warning"), [(1, "too small to read.* 60:1"), (3000, "too long.* 1:50")])
def test_a_linkage_unfit_for_full_size_is_drawn_with_advice(tmp_path, suffix, size, warning):
    design = design_of(sample_problem(), hoeken(2.2, 180, size), 180)
    (given,) = optimiser.export(design, tmp_path / f"a.{suffix}")
    assert re.search(warning, given)
    assert optimiser.export(design, tmp_path / f"a.{suffix}", scale=given.split()[-1].rstrip(".")) == ()


def test_a_linkage_too_large_for_any_sheet_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"too large to draw.* 1:2000000"):
        optimiser.export(design_of(sample_problem(unit="km"), hoeken(2.2, 180), 180), tmp_path / "a.pdf")


@pytest.mark.parametrize("scale", [0, "1:0", "1:", "big", "-1:2", "1:2:3", math.inf])
def test_a_wrong_scale_is_refused(tmp_path, scale):
    with pytest.raises(InputError, match=r"not a scale; write 1:5"):
        svg_of(tmp_path, *sample_design(), scale=scale)


@pytest.mark.parametrize(("kind", "far_end"), [("clockwise crank", -180), ("bent rocker", 20)])
def test_the_gif_loops_through_the_motion(tmp_path, kind, far_end):
    design, problem = sample_design(kind, HOSTILE_NAME)
    optimiser.export(design, tmp_path / "a.gif", problem)
    with Image.open(tmp_path / "a.gif") as gif:
        assert (gif.info["loop"], gif.n_frames) == (0, 72)
        frames = [
            np.asarray(frame.convert("RGB"), int) for frame in itertools.islice(ImageSequence.Iterator(gif), 0, 72, 18)
        ]
    assert (frames[0][0, 0] == 255).all()
    # The input is the one blue thing. Its middle, in pixels, must be a scaled copy of the true one.
    rows_and_columns = [np.nonzero(frame[..., 2] - frame[..., 0] > 120) for frame in frames]
    seen = np.array([complex(columns.mean(), -rows.mean()) for rows, columns in rows_and_columns])
    turns = far_end * np.array([0, 0.5, 1, 1.5 if problem.drive == "crank" else 0.5])
    true = design.linkage.poses(turns).pin_a
    zoom = np.ptp(seen.real) / np.ptp(true.real)
    assert np.ptp(seen.real) > 20
    assert np.abs(seen - seen.mean() - zoom * (true - true.mean())).max() < 4
