"""The interactive report of one design."""

from optimiser.exports.linkage_file import toml_bytes
from optimiser.exports.subject import Subject
from optimiser.report import render_design


def html_bytes(subject: Subject) -> bytes:
    return render_design(subject.design, subject.problem, toml_bytes(subject).decode()).encode()
