import os
import subprocess
import sys

from plain_pictures import contents

from optimiser import load

PROBLEM = """
name = "Führung 漢"
unit = "in"
objectives = ["stroke"]
[targets]
size = 4
deviation = 0.004
"""


def test_a_whole_solve_on_an_ascii_terminal(tmp_path):
    (tmp_path / "führung.toml").write_text(PROBLEM, "utf-8")
    run = subprocess.run(
        [sys.executable, "-m", "optimiser", "solve", "führung.toml", "--effort=quick", "--workers=1", "--seed=7", "-v"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
        capture_output=True,
        encoding="ascii",
    )
    assert (run.returncode, run.stderr) == (0, "")
    folder = tmp_path / "results" / "führung"
    front = load(folder)
    assert (front.seed, front.problem.name) == (7, "Führung 漢")
    assert front[0].measures["deviation"] <= 0.004
    assert all(text in run.stdout for text in (f"{front[0].measures['stroke']:.5g}", "stroke (in)", "sweep (deg)"))
    assert {"front.csv", "front.png", "report.html"} < {path.name for path in folder.iterdir()}


COMMANDS = """
import sys
from optimiser.cli.app import app

for line in sys.argv[1:]:
    app(line.split(), standalone_mode=False)
"""


def test_matplotlib_settings_change_no_file(tmp_path):
    lines = [
        "solve half-turn --effort=quick --workers=1 --out=out",
        "export out --to drawing.pdf",
        "analyse out --plot analysis.png",
        "synth watt input=1 follower=1 --plot watt.png",
    ]
    plain, odd = tmp_path / "plain", tmp_path / "odd"
    for folder in (plain, odd):
        folder.mkdir()
    (odd / "matplotlibrc").write_text("text.usetex: True\naxes.facecolor: black\nsavefig.bbox: tight\nfont.size: 30")
    for folder, backend in ((plain, "agg"), (odd, "module://matplotlib_inline.backend_inline")):
        variables = os.environ | {"MPLBACKEND": backend, "PATH": ""}
        run = subprocess.run([sys.executable, "-c", COMMANDS, *lines], cwd=folder, env=variables, capture_output=True)
        assert (run.returncode, run.stderr) == (0, b"")
    (odd / "matplotlibrc").unlink()
    assert {"out/front.png", "out/report.html", "drawing.pdf", "analysis.png", "watt.png"} < set(contents(odd))
    assert contents(odd) == contents(plain)
