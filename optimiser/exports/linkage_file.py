"""A [linkage] file, at full precision, that reads back with the same figures."""

from optimiser.exports.goals import SHOWN
from optimiser.exports.subject import Subject
from optimiser.text.linkage_file import LinkageFiles, level_key


def toml_bytes(subject: Subject) -> bytes:
    design = subject.design
    if subject.problem:
        files = LinkageFiles.of(subject.problem)
    else:  # as much of it as the design itself tells
        top = {"unit": design.unit, "drive": design.drive} | level_key(design)
        files = LinkageFiles(top | SHOWN[design.goal.kind].tables(design))
    return "".join(files.pieces(design)).encode()
