import gzip
import io
import json
import re
import zipfile

import pytest
from sample_designs import KINDS, sample_design

import optimiser
from problems import ProblemError, example_names, example_text, read_linkage, read_problem
from problems.files import read_table


def zipped(*names):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name in names:
            archive.writestr(name, "[targets]\nstroke = 100\n")
    return data.getvalue()


def refusal(path, content=None, read=read_problem):
    if content is not None:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    with pytest.raises(ProblemError) as caught:
        read(path)
    return caught.value


@pytest.mark.parametrize(
    ("kind", "content"),
    [
        *(("a table", "x,y\n0,40\n20,40\n".replace(",", separator)) for separator in ",;\t| "),
        ("a table", "Points, as measured\n\nx;y\r\n0,5;40\r\n"),
        ("a table", "sep=;\nx;y\n0;40\n"),
        ("a table", '"name","value"\n"stroke","100"\n'),
        ("a table", "x\ty\n0\t40\n".encode("utf-16")),
        ("a table", "x,y\n" + "0,40\n" * 300_000),
        ("a spreadsheet", zipped("[Content_Types].xml", "xl/workbook.xml")),
        ("a word processor", zipped("[Content_Types].xml", "word/document.xml")),
        ("an Office", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0"),
        ("an archive", zipped("problem.toml")),
        ("an archive", gzip.compress(b"[targets]", mtime=0)),
        ("an image", b"\xff\xd8\xff\xe0\0\x10JFIF" + bytes(2_000_000)),
        ("a STEP", "ISO-10303-21;\nHEADER;\n#1=CARTESIAN_POINT('',(0.,0.,0.));\n"),
        ("an STL", "solid arm\n facet normal 0 0 1\n"),
        ("rich text", "{\\rtf1\\ansi\n[targets]\\par\nstroke = 100}"),
        ("an XML", '<?xml version="1.0"?>\n<robot\n name="arm"/>'),
        ("an XML", "<problem>\n<stroke>100</stroke></problem>"),
        ("YAML", "# arm\nname: Arm\ntargets:\n  stroke: 100\nline:\n  start: [0, 0]\n  end: [9, 0]\n"),
        ("YAML", "---\ntargets: {stroke: 100}\n"),
        ("a Python", 'import optimiser\n\nname = "arm"\ntext = """\n[targets]\nstroke = 1\n"""\n'),
        ("a Jupyter", json.dumps({"cells": [], "metadata": {}, "nbformat": 4}, indent=1)),
    ],
    ids=lambda value: ascii(value[:8]),  # A zip file has the time of day just after this.
)
@pytest.mark.parametrize("name", ["a.toml", "a.png"])
def test_the_content_tells_the_kind(tmp_path, kind, content, name):
    error = refusal(tmp_path / name, content, read_linkage if kind == "a table" else read_problem)
    assert re.fullmatch(f"this is {kind}.*, not a problem file", error.cause)
    assert error.file == str(tmp_path / name)


@pytest.mark.parametrize(
    ("name", "content", "kind"),
    [("a.STL", b"binary".ljust(84, b"\0") + b"\x80?", "STL"), ("a.csv", "x\n", "table"), ("a.yml", "a: 1", "YAML")],
)
def test_the_suffix_tells_when_the_content_does_not(tmp_path, name, content, kind):
    assert kind in refusal(tmp_path / name, content, read_linkage).cause
    assert kind not in refusal(tmp_path / "a.toml", content).cause


@pytest.mark.parametrize(("suffix", "kind"), [("dxf", "DXF"), ("svg", "SVG"), ("pdf", "PDF"), ("csv", "table (")])
def test_our_exports_are_known(tmp_path, suffix, kind):
    design, problem = sample_design(next(iter(KINDS)))
    optimiser.export(design, tmp_path / f"a.{suffix}", problem)
    assert kind in refusal((tmp_path / f"a.{suffix}").rename(tmp_path / "a"), read=read_linkage).cause


def test_the_files_of_a_result_are_known(tmp_path):
    design, problem = sample_design(next(iter(KINDS)))
    optimiser.Front(problem, (design,), 1).save(tmp_path)
    messages = {
        "result.json": "a saved result.*analyse.*export.*--resume",
        "front.csv": "a table of designs.*folder",
        "report.html": "an HTML page.*report",
        "front.png": "an image",
    }
    for name, message in messages.items():
        assert re.search(message, str(refusal((tmp_path / name).rename(tmp_path / "a"))))


@pytest.mark.parametrize("name", ["p.csv", "p.txt", "p.py", "p.yaml", "p.pdf"])
def test_a_problem_is_a_problem_whatever_it_is_called(tmp_path, name):
    (tmp_path / name).write_text("[targets]\nstroke = 100\n")
    assert read_problem(tmp_path / name).targets["stroke"].min == 100
    assert refusal(tmp_path / name, "[targets]\nstrok = 100\n").key == "targets.strok"
    for broken in (
        "",
        "[targets\n",
        "drive = crank",
        "name: Arm\nunit: mm\n[targets]\nstroke: 100\n",
        "import duty\n[targets]\nstroke = 100\n",
        "[space]\npivots = [\n0, 0,\n1, 1,\n",
        '{"line": {\n"start": [0, 0],\n"end": [1, 1],\n',
        *(example_text(example).replace("\nname = ", "\nname ", 1) for example in example_names()),
    ):
        assert refusal(tmp_path / name, broken).cause == refusal(tmp_path / name, read=read_table).cause
