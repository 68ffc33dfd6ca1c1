"""The interactive report of one design."""

from fourbar import InputError
from optimiser.exports.linkage_file import toml_bytes
from optimiser.exports.subject import DesignSubject, Subject
from optimiser.report import render_design


def html_bytes(subject: Subject) -> bytes:
    if not isinstance(subject, DesignSubject):
        raise InputError("a dwell has no report; export it to .gif, .svg or .pdf")
    return render_design(subject.design, subject.problem, toml_bytes(subject).decode()).encode()
