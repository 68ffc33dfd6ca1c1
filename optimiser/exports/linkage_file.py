"""A [linkage] file, at full precision, that reads back with the same figures."""

import tomli_w

from optimiser.exports.goals import SHOWN
from optimiser.exports.subject import DesignSubject, DwellSubject, Subject
from optimiser.text.dwell import rebuilding
from optimiser.text.linkage_file import LinkageFiles, comments, level_key, linkage_text, table_text


def toml_bytes(subject: Subject) -> bytes:
    if isinstance(subject, DwellSubject):
        return _dwell_text(subject).encode()
    assert isinstance(subject, DesignSubject)
    design = subject.design
    if subject.problem:
        files = LinkageFiles.of(subject.problem)
    else:  # as much of it as the design itself tells
        top = {"unit": design.unit, "drive": design.drive} | level_key(design)
        files = LinkageFiles(top | SHOWN[design.goal.kind].tables(design))
    return "".join(files.pieces(design)).encode()


def _dwell_text(subject: DwellSubject) -> str:
    command = f"For the figures of its dwell: fourbar dwell FILE {rebuilding(subject.dwell)}"
    known = subject.problem.to_dict() if subject.problem else {}
    return (
        comments([*subject.description, command])
        + tomli_w.dumps({"name": subject.title, "unit": subject.unit, "drive": "crank"})
        + linkage_text(subject.mechanism.machine, subject.mechanism.input_turn)
        + "".join(table_text(name, known[name]) for name in ("build", "space") if name in known)
    )
