"""For tests that save many results and do not look at the pictures."""


def draw_plainly(monkeypatch):
    """Stand in for the slow renderers with ones whose output still differs from front to front."""
    monkeypatch.setattr("optimiser.report.render_report", repr)
    monkeypatch.setattr("optimiser.plot.front_png", lambda front: repr(front).encode())


def contents(folder):
    """Every file under `folder`, hidden ones included."""
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
