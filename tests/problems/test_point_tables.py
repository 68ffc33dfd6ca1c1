import math
import subprocess
import sys

import numpy as np
import pytest

from problems import ProblemError, capacity, read_problem
from problems.point_files import read_point_file

POINTS = [[0.5, 40], [20, -41.25], [1500, 7]]
PLAIN = "x,y\n0.5,40\n20,-41.25\n1500,7\n"
BARE = PLAIN.removeprefix("x,y\n")
GERMAN = PLAIN.replace(",", ";").replace(".", ",")


@pytest.fixture
def saved(tmp_path):
    def save(content, name="points.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save


@pytest.mark.parametrize(
    "content",
    [
        *(text.replace(",", separator) for text in (PLAIN, BARE) for separator in (*",;\t| ", ", ", "   ", ",\t")),
        *(text.replace(";", separator) for text in (GERMAN, GERMAN[4:]) for separator in ";\t "),
        *(f"Schaufel, größer\n\n{GERMAN}".encode(page) for page in ("utf-8-sig", "utf-16", "cp1252")),
        "sep=;\r\n" + GERMAN.replace("\n", ";;\r\n;;;\r\n"),
        GERMAN.replace("1500", "1.500"),
        PLAIN.replace("1500", '"1,500"'),
        GERMAN.replace("-41,25", "−41,250"),
        '"x","y"\n"0,5","40"\n"20","-41,25"\n"1 500","7"',
        "Bucket\nScale = 1\nOrigin,0,0\n\n" + PLAIN + "\nMeasured on Monday\n",
        "Project: arm\nDrawn: today\n" + BARE,
        "# measured\n" + PLAIN.replace("20,", "# 9,9\n// left out\n20,"),
        f"```csv\n{PLAIN}```\n",
        "Y,X\n40,0.5\n-41.25,20\n7,1500\n",
        "# y x\n4.0e+01 5.0e-01\n-41.25 20\n7 1500\n",
        ",x,y\n0,0.5,40\n1,20,-41.25\n2,1500,7\n",
        '#,x,y,z,remark\n1,0.5,40,3,\n2,20,-41.25,3,"two\nlines, 2 of them"\n5,1500,7,3,end\n',
        "1,0.5,40\n2,20,-41.25\n3,1500,7\n",
        "A,0.5,40,0\nB,20,-41.25,0\nC,1500,7,0\n",
        ",,\n,x,y\n,0.5,40\n,20,-41.25\n,1500,7\n",
    ],
    ids=ascii,
)
def test_a_table_reads_however_it_is_saved(saved, content):
    assert read_point_file(saved(content), "mm", "path") == {"points": POINTS}
    assert np.array_equal(read_problem(saved(content)).path.points, POINTS)


@pytest.mark.parametrize(
    "content",
    [
        "x (in),y [inches]\n1,2\n3,4",
        "x (in) y (in)\n1 2\n3 4",
        "x \uff08in\uff09,y\n1,2\n3,4",
        "x_in,y_in\n1,2\n3,4",
        "x,y (in)\n1,2\n3,4",
        "x;y\n[in];[in]\n1;2\n3;4",
        "x,y,unit\n1,2,in\n76.2,101.6,mm",
        "Units: inches\nx,y\n1,2\n3,4",
        '1 in,2"\n76.2mm,1/3 ft',
        "x (in),y (mm)\n1,50.8\n7.62 cm,101.6",
    ],
)
def test_lengths_are_converted(saved, content):
    points = read_point_file(saved(content), "cm", "path")["points"]
    assert np.allclose(points, 2.54 * np.array([[1, 2], [3, 4]]), rtol=1e-14)
    problem = read_problem(saved(content))
    assert problem.unit == "in"
    assert np.allclose(problem.path.points, [[1, 2], [3, 4]], rtol=1e-14)


@pytest.mark.parametrize(
    ("kind", "content", "keys"),
    [
        ("path", "timing,x,y\n0,1,2\n30°,3,4", {"points": [[1, 2], [3, 4]], "input_turns": [0, 30]}),
        ("path", "across,up\n1,2\n3,4\n1,2", {"points": [[1, 2], [3, 4], [1, 2]]}),
        ("poses", f"x,y,Angle (rad)\n1,2,0\n3,4,{math.pi}", {"list": [[1, 2, 0], [3, 4, pytest.approx(180)]]}),
        ("poses", "x,y,θ,turn\n1,2,5,0\n3,4,6,9", {"list": [[1, 2, 5], [3, 4, 6]], "input_turns": [0, 9]}),
        ("poses", "1,2,5\n2,4,5", {"list": [[1, 2, 5], [2, 4, 5]]}),
        ("function", "Output angle [°];Input angle (turn)\n5;0\n6;0,25", {"pairs": [[0, 5], [90, 6]]}),
        ("function", "Crank angle;Ram (in)\n0;0\n15;0,5", {"output": "slide", "pairs": [[0, 0], [15, 12.7]]}),
        ("function", "output,slider\n5,0\n6,20", {"input": "slide", "pairs": [[0, 5], [20, 6]]}),
        ("function", "0 5\n1 6", {"pairs": [[0, 5], [1, 6]]}),
    ],
)
def test_each_kind_of_table(saved, kind, content, keys):
    assert read_point_file(saved(content), "mm", kind) == keys


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("x,y\n0,1\nsecond part\n2,3", "line 3.*not a point"),
        ("x,y\n0,1\n2,3\nx,y\n4,5", "line 4.*not a point"),
        ("name,x,y\na,0,1\nb,2,3\nTotal,2,4", "line 4.*not a point"),
        ("x,y\n0,1\n\n2,\n4,5", r"line 4, column 2 \(y\).*empty"),
        ("x,y\n0,1\n2,NaN\n", "line 3, column 2.*not a number"),
        ("x,y\n0,1\n#N/A,3\n4,5", "line 3, column 1.*not a number"),
        ("O,1\n2,3\n4,5", "line 1, column 1"),
        ("nan,nan\n2,3\n4,5", "line 1"),
        ("0;1\n2,3\n4,5", "line 1"),
        ("x;y\n1,500;2\n3;4", "line 2.*decimal comma or a thousands.*1.500 or 1500"),
        ("x;y\n1.500;2,5\n3.5;4", "line 2.*one decimal mark"),
        ("x,y\n0,5,1\n2,3", "line 2 has 3 cells.*decimal point"),
        ("0,1\n2,5,3\n4,5", "lines 1 and 2.*decimal point"),
        ("0,0,5\n2,3,6\n4,5,7", "3 columns.*head the columns"),
        ("1,5,0\n2,3,0\n3,5,0", "3 columns"),
        ("x,y,z\n0,0,0\n1,1,1", "z varies"),
        ("x,y,speed\n0,0,5\n1,1,7", "speed.*unknown meaning"),
        ("x,y,x\n0,0,5\n1,1,7", "two columns for x"),
        ("y,height\n0,0\n1,1", "does not say what the columns are"),
        ("x,y,angle\n0,0,5\n1,1,7", r"do not suit \[path\]"),
        ("x (yards),y\n0,0\n1,1", "yards.*not a unit"),
        ("x,0,20,40\ny,40,40,40", "transpose"),
        ('x,y,note\n0,0,"a\n1,1,b\n2,2,c"', "line 2.*unclosed quote"),
        ("x,y\n", "no rows"),
        ("", "no rows"),
        ("%PDF-1.4", "a PDF.*save the points as CSV"),
    ],
)
def test_a_doubtful_table_is_refused(saved, content, message):
    with pytest.raises(ProblemError, match=f"points.csv: .*{message}"):
        read_point_file(saved(content), "mm", "path")


def test_the_limits(saved, tmp_path):
    rows = [f"{index},{index % 7}\n" for index in range(capacity.POINTS + 1)]
    assert len(read_point_file(saved("".join(rows[:-1] + rows[:1])), "mm", "path")["points"]) == capacity.POINTS + 1
    for content, message in ("".join(rows), "2001 rows.*2000"), ("1,2\n" * 300_000, "too large.*1 MB"):
        with pytest.raises(ProblemError, match=message):
            read_point_file(saved(content), "mm", "path")
    with pytest.raises(ProblemError, match=r"point.csv: no such file; did you mean.*points.csv"):
        read_point_file(tmp_path / "point.csv", "mm", "path")


@pytest.mark.parametrize("name", ["arm.csv", "arm.txt", "arm"])
def test_a_table_is_a_problem_by_itself(saved, name):
    def read(header, rows="0,0,10\n20,5,25\n30,20,45"):
        return read_problem(saved(f"{header}\n{rows}", name))

    assert read("x,y,turn").name == "arm"
    assert list(read("x,y,turn").path.input_turns) == [10, 25, 45]
    assert read("x,y,rotation").poses is not None
    assert read("no,input,follower").function is not None
    assert read("x,y", "0,0\n10,3.33\n30,10").path.follow == "curve"
    assert read("x,y", "0,0\n10,4\n30,10").path.follow == "points"
    with pytest.raises(ProblemError, match=f"{name}: the header on line 1.*for a path.*for poses.*for a function"):
        read("time,height", "0,0\n10,4\n30,10")


def test_a_file_is_found_beside_its_problem_and_then_needed_no_more(saved):
    table = saved(PLAIN)
    problem = read_problem(saved('[path]\nfile = "points.csv"\n', "arm.toml"))
    table.unlink()
    assert np.array_equal(read_problem(problem.written()).path.points, POINTS)


def test_a_table_loads_no_library_for_drawings(saved):
    code = (
        "import pathlib, sys; from problems.point_files import read_point_file;"
        "read_point_file(pathlib.Path(sys.argv[1]), 'mm', 'path'); assert not {'ezdxf', 'svgelements'} & {*sys.modules}"
    )
    subprocess.run([sys.executable, "-c", code, saved(PLAIN)], check=True)
