import os
import subprocess
import sys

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
        [sys.executable, "-m", "optimiser", "solve", "führung.toml", "--effort=quick", "--workers=1", "--seed=7"],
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
