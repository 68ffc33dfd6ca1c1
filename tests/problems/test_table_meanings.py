"""What a table means: its units, which rows are points, their order, and whether they close."""

import math

import numpy as np
import pytest

from problems import ProblemError, read_problem

ARCH = "x,y\n0,0\n2,0.5\n5,0\n"
TIPPING = "x,y,angle\n0,0,0\n20,10,0.25\n50,15,0.75\n"
TURN = np.radians(np.arange(0, 360, 30))
EGG = 40 * np.cos(TURN) + 25j * np.sin(TURN)


@pytest.fixture
def read(tmp_path):
    def read(content, problem=None):
        """By itself, or as the file of `problem`."""
        file = tmp_path / "points.txt"
        file.write_text(content if isinstance(content, str) else "".join(f"{p.real:f},{p.imag:f}\n" for p in content))
        return read_problem(file if problem is None else problem | {"path": {"file": file, **problem.get("path", {})}})

    return read


@pytest.mark.parametrize(
    ("note", "millimetres"),
    [
        ("Every size is in inches, unless it says otherwise", 25.4),
        ("DIMENSIONS ARE INCHES", 25.4),
        ("Scoop lip (in)", 25.4),
        ("Scoop lip [inch] as measured", 25.4),
        ("Scoop lip, inches", 25.4),
        ('Scoop lip (")', 25.4),
        ("Coordinates in in.", 25.4),
        ("Units = in", 25.4),
        ("Unit,in", 25.4),
        ("# units: IN", 25.4),
        ("scoop_inches.csv", 25.4),
        ("Maße in cm", 10),
        ("x and y in centimeters from the datum", 10),
        ("Lengths in m from the hinge", 1000),
        ("ALL IN M", 1000),
        ("Jib tip in feet above the deck", 304.8),
        ("Lengths: ft; angles: degrees", 304.8),
        ("In µm", 0.001),
        *(
            (title, 1)
            for title in (
                "Points in order",
                "Lead-in",
                "Swings in and out",
                "In the workshop, 3 p.m.",
                "Bolt M8, by M. Roe",
            )
        ),
        *(
            (title, 1)
            for title in ("Foot path (foot)", "Visited in turn, rev 2", "Rad am Hebel", "I'm unit 3", "At 9 Nm")
        ),
        *((title, 1) for title in ("Pins are 6 mm", "Speed in m/s", "Two degrees of freedom", 'The "long" arm')),
    ],
)
def test_a_unit_is_taken_from_any_note(read, note, millimetres):
    beside = ARCH.replace("x,y", "x,y,note").replace("0.5", "0.5," + note.replace("#", ""))
    for content in f"{note}\n{ARCH}", f"{ARCH}\n{note}\n", ARCH.replace("2,", f"# {note}\n2,"), beside:
        assert read(content, {}).path.points[-1] == pytest.approx((5 * millimetres, 0))
    assert read(f"{note}\n{ARCH}").path.points[-1] == (5, 0)


@pytest.mark.parametrize(
    "note",
    [
        "For a 12 inch wheel",
        "Inch dimensions",
        "In thousandths of an inch",
        "Measured in inches, converted to mm",
        "Lengths m",
        "Scoop lip - in",
        "1 unit = 5 mm",
        "Units: cubits",
        "SI units",
        "Alle Maße in Zoll",
        "Traced in pixels",
    ],
)
def test_a_note_that_leaves_the_unit_in_doubt_is_refused_until_a_heading_settles_it(read, note):
    with pytest.raises(ProblemError, match=r'unit of x is unclear, as line 1 says.*"x \(mm\)"'):
        read(f"{note}\n{ARCH}")
    assert read(f"{note}\n{ARCH}".replace("x,y", "x (cm),y")).unit == "cm"


@pytest.mark.parametrize(
    "content",
    [
        "0,0,in\n2,0.5,in\n5,0,in",
        "0 0 in\n2 0.5 in\n5 0 in",
        "0,in,0,mm\n2,in,12.7,mm\n5,in,0,mm",
        "0in 0in 0in\n2in 0.5in 0in\n5in 0in 0in",
        "t,x,y\ns,in,in\n0,0,0\n0.2,2,0.5\n0.3,5,0",
        "point (inches),x,y\nL,0,0\nM,2,0.5\nN,5,0",
        'x,y\n0,0\n2",0.5\n5",0',
    ],
)
def test_a_unit_is_taken_from_any_column(read, content):
    problem = read(content)
    assert (problem.unit, problem.path.points) == ("in", ((0, 0), (2, 0.5), (5, 0)))


@pytest.mark.parametrize(
    "content",
    [
        *(f"{note}\n{TIPPING}" for note in ("Lengths in mm and angles in radians", "Tilt (rad)", "θ in rad from x")),
        f"{TIPPING}\nAngles are radians.",
        TIPPING.replace("5\n", "5,rad\n"),
        "x,y,angle,unit\n0,0,0,rad\n20,10,0.25,rad\n50,15,0.75,rad",
        f"x,y,cos(θ),sin(θ)\n0,0,1,0\n20,10,{math.cos(0.25)},{math.sin(0.25)}\n50,15,{math.cos(0.75)},{math.sin(0.75)}",
    ],
)
def test_the_angles_of_poses(read, content):
    assert np.allclose(read(content).poses.list, [[0, 0, 0], [20, 10, 14.323945], [50, 15, 42.971835]])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("x,y\n0,0\n2 in,1\n5,3", 'unit of x is unclear, as other numbers are in "in"'),
        ("0,0,in\n2,1\n5,3", "unit of x is unclear"),
        ("0,0,yd\n2,1,yd\n5,3,yd", 'line 1 says "yd"'),
        ("t,x,y\n0,0,0\n2,5,3\n1,2,1", "time goes back on line 4"),
        ("0,0,in\n2,1,carry\n5,3,out", 'line 1 says "in"'),
        ("input (rad),follower\n0,0\n1,0.5", "unit of follower is unclear"),
        ("x,y,cos,sin\n0,0,1,0\n5,5,0.5,0.5", "line 3: no angle has"),
        ("x,y,cos\n0,0,1\n5,5,0.5", "do not suit"),
        ("x,y,t (deg)\n0,0,1\n5,5,7", "unknown meaning"),
        ("no,x,y\n1,0,0\n2,4,3\n3,9,1\nMin,0,0\nMax,9,3", "line 5.*not a point"),
        ("no,x,y\nP1,0,0\nP2,4,3\nP3,9,1\nDrehpunkt,5,-8", "line 5.*not a point"),
        ("x,y,name\n5,-8,Motor shaft\n0,0,A\n4,3,B\n9,1,C", "line 2.*not a point"),
        (",x,y\n,0,0\n,4,3\n,9,1\nSumme,13,4", "line 5.*not a point"),
        (",x,y\npick,0,0\nlift,4,3\ndrop,9,1\n\nhinge,5,-8", "line 6.*not a point"),
        ("no,x,y\n#1,0,0\n2,4,3\n3,9,1", "line 2.*a point or a comment"),
    ],
)
def test_what_may_be_misread_is_refused(read, content, message):
    with pytest.raises(ProblemError, match=message):
        read(content)


@pytest.mark.parametrize(
    "labels", ["#1 #2 #3 #4", "start 1 2 end", "pick lift carry drop", "A apex B C", "in top top out", "K L M N"]
)
def test_labels_leave_points_alone(read, labels):
    rows = (f"{label};{x};{x * x}\n" for x, label in enumerate(labels.split(), 2))
    assert read("name;x;y\n" + "".join(rows), {}).path.points == ((2, 4), (3, 9), (4, 16), (5, 25))


def test_a_hash_before_a_coordinate_leaves_the_row_out(read):
    assert len(read(TIPPING.replace("20,", "#20,")).poses.list) == 2


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ((170, 178, -171), (170, 178, 189)),
        ((15, 350, 10), (15, -10, 10)),
        ((175, -175), (175, 185)),
        ((0, 200, 340), (0, 200, 340)),
    ],
)
def test_a_follower_that_wraps_counts_on(read, written, meant):
    table = "input,follower\n" + "".join(f"{150 * index},{angle}\n" for index, angle in enumerate(written))
    assert tuple(follower for _, follower in read(table).function.pairs) == meant


def test_shuffled_points_are_refused_unless_they_are_written_inline(read):
    points = np.random.default_rng(1).permutation(EGG)
    with pytest.raises(ProblemError, match="seem to be out of order"):
        read(points)
    assert len(read_problem({"path": {"points": list(points)}}).path.points) == len(EGG)


def test_points_that_double_back_are_read_and_queried(read):
    assert "doubles back at lines 3 and 4" in read(EGG[[0, 1, 3, 2, 4, 5, 6]]).as_read
    assert len(read(np.arange(12) + 30j * (np.arange(12) % 2)).path.points) == 12


@pytest.mark.parametrize(
    "points",
    [
        40 * np.sin(TURN + 0.1) + 15j * np.sin(2 * TURN + 0.2),
        np.array([0, 100 + 5j, 20 + 12j, 25 + 60j]),
        np.linspace(0, 100, 1500) + np.random.default_rng(2).normal(0, 0.3, (1500, 2)) @ [1, 1j],
    ],
    ids=["eight", "sharp", "noisy"],
)
def test_honest_paths_are_not_queried(read, points):
    assert "order" not in read(points).as_read


def test_a_loop_is_closed_for_a_crank(read):
    for problem in read(EGG), read(EGG, {}), read(EGG, {"drive": "crank"}), read_problem(read(EGG)):
        assert (problem.path.closed, problem.drive, len(problem.path.points)) == (True, "crank", 12)
        assert problem.as_read.count("closed = false") == 1
        assert read_problem(problem.to_dict()) == problem


@pytest.mark.parametrize(
    "problem", [{"path": {"closed": False}}, {"drive": "rocker"}, {"drive": "tracer"}, {"targets": {"sweep": 200}}]
)
def test_a_loop_stays_open_where_the_problem_says_so(read, problem):
    assert not read_problem(read(EGG, problem)).path.closed


def test_a_loop_written_inline_stays_open():
    assert not read_problem({"path": {"points": list(EGG)}}).path.closed


@pytest.mark.parametrize(("step", "closed"), [(30, True), (15, False)])
def test_a_timed_loop_is_closed_if_its_turn_is_nearly_whole(read, step, closed):
    rows = (f"{point.real:f},{point.imag:f},{step * index}\n" for index, point in enumerate(EGG))
    assert read("x,y,turn\n" + "".join(rows)).path.closed == closed


@pytest.mark.parametrize(
    ("points", "unclear"), [(EGG[:10], True), (np.array([0, 50j, 30 + 50j, 30]), True), (EGG[:5], False)]
)
def test_ends_that_are_apart_stay_open(read, points, unclear):
    problem = read(points)
    assert (problem.path.closed, problem.drive) == (False, "rocker")
    assert ("repeat the first point" in problem.as_read) == unclear


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (ARCH, "an open path of 3 points, 5 × 0.5 mm (unit assumed)."),
        (
            f"In radians\n{TIPPING}",
            "3 poses, 50 × 15 mm (unit assumed); the body turns 42.97° (the file is in radians).",
        ),
        ("input,follower\n10,5\n70,-20", "2 pairs: the input turns 60°, the follower 25° (unit assumed)."),
        ("t,x,y\n0,0,0\n.5,2,1", "an open path of 2 points, 2 × 1 mm (unit assumed). The times are not used"),
        (
            '<svg width="9cm" height="9cm" viewBox="0 0 9 9"><rect width="4" height="3"/></svg>',
            "a closed path of 4 points, 4 × 3 cm (the file is in cm).",
        ),
    ],
)
def test_a_problem_says_what_it_read(read, content, said):
    assert read(content).as_read.startswith(f"Read {said}")


def test_what_was_read_outlasts_a_change_and_is_no_part_of_the_problem(read):
    named = read(ARCH.replace("x,", "x (in),"), {})
    assert named.as_read == "Read an open path of 3 points, 127 × 12.7 mm (the file is in inches)."
    assert read_problem(named.written() | {"search": {"seed": 3}}).as_read == named.as_read
    inline = read_problem(named.to_dict())
    assert inline == named
    assert inline.as_read is None
