import json
import tomllib

import pytest

from problems import ProblemError, read_linkage, read_problem

TEXT = """\
# for the café
name = "Bras de levée"
drive = "crank"

[targets]
stroke = 100.5
deviation = { max = "20 µm", enough = 0.001 }
transmission = "30°"
link_length = { min = 5 }

[line]
start = [0, 25.4]
end = [100, 25.4]
"""
EXPECTED = read_problem(tomllib.loads(TEXT))


@pytest.fixture
def read(tmp_path):
    def read(content, name="Übung 設計.toml"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_problem(tmp_path / name)

    return read


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_however_it_was_saved(read, encoding, line_end):
    assert read(TEXT.replace("\n", line_end).encode(encoding)) == EXPECTED


@pytest.mark.parametrize(
    ("page", "name"),
    [("cp1252", "Größe über"), ("cp1250", "Ramię podnośnika"), ("cp1251", "Важіль приводу"), ("cp932", "搬送アーム")],
)
def test_windows_code_pages(read, page, name):
    assert read(f'name = "{name}"'.encode(page)).name == name


def test_a_declared_code_page_settles_a_doubt(read):
    saved = b'name = "Ties\xebs"'
    assert read(b"# encoding: cp1257\n" + saved).name == "Tiesės"
    assert read(b"# encoding: cp1252\n" + saved).name == "Tiesës"


@pytest.mark.parametrize(
    ("plain", "typed"),
    [
        ("100.5", "100,5"),
        ("100.5", "10,05 cm  # as drawn, 1,5"),
        ("0.001", "0,001"),
        ("0.001", ".001"),
        ('"20 µm"', "20 µm"),
        ('"30°"', "30°"),
        ("[0, 25.4]", "[0 mm, 1 in]"),
        ("link_length", "Link Length"),
        ("link_length", "LINK-LENGTH"),
        ("[targets]", "[Targets]"),
        ('"crank"', '" Crank"'),
        (" = ", "\u00a0=\u00a0"),
        ("é", "e\u0301"),
        (TEXT, f"```toml\n{TEXT}```\n"),
        (TEXT, TEXT + "\x1a"),
    ],
)
def test_however_it_was_typed(read, plain, typed):
    assert read(TEXT.replace(plain, typed)) == EXPECTED


def test_mending_leaves_text_alone(read):
    assert read('name = "a b = 1,5 # [[x"\n[targets]\nstroke = 1,5').name == "a b = 1,5 # [[x"


@pytest.mark.parametrize("name", ["p.json", "p.txt"])
def test_json_has_the_same_keys(read, name):
    text = json.dumps({"$schema": "http://example.org/a.json", "load": None} | tomllib.loads(TEXT), indent=1)
    assert read(text.encode("utf-16"), name) == EXPECTED
    assert read(f"// exported\n{text[:-1]}, }} /* end */", name) == EXPECTED


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("name = 'a'\n\n[targets\n", "broken TOML on line 3"),
        ("[targets]\r\nstroke = 1\r\nstroke = 2\r\n", "line 3.*each key and each .table. once"),
        ("drive = crank", 'line 1.*put words in "quotes"'),
        ("name = “a”", "straight quotes"),
        ("[line]\nstart = [0, 0", "line 2.*closing bracket"),
        ("[line]\nstart = [0,05, 2]", "line 2.*decimal comma"),
        ("[line]\nstart = [0,5, 2]\nend = [1, 1]", "line.start.*decimal comma"),
        ("[targets]\nstroke = 1,500", "targets.stroke.*decimal comma.*1.500 or 1500"),
        ("[targets]\nstroke = nan", "targets.stroke.*not a finite number"),
        ("[targets]\nstroke = " + "9" * 5000, "not a number|too many digits"),
        ('{"targets":\n{"stroke": 1,5}}', "JSON on line 2.*decimal comma"),
        ('{"unit": "m", "unit": "in"}', "unit: given twice"),
        ('{"targets": {"stroke": 1e999}}', "not a finite number"),
        ("[1, 2]", "not a table"),
        ("# nothing yet\n", "empty"),
        (b"\x7fELF\x02\x00\x00\x08\xff", "not a text file"),
        ("#" * 1_000_001, "too large.*1 MB"),
        ("a = " + "[" * 100_000, "nested more than 16"),
        ('{"a":' * 100_000, "nested more than 16"),
        ("a." * 100_000 + "a = 1", "nested more than 16"),
    ],
    ids=lambda value: ascii(value[:30]),
)
def test_a_broken_file_is_named_with_its_fault(read, content, message):
    with pytest.raises(ProblemError, match=f"bad.toml: .*({message})") as caught:
        read(content, "bad.toml")
    assert caught.value.file.endswith("bad.toml")


def test_a_file_that_is_not_there(tmp_path):
    (tmp_path / "crane.toml").write_text("unit = 'm'")
    with pytest.raises(ProblemError, match=r"crain.toml: no such file; did you mean .*crane.toml"):
        read_problem(str(tmp_path / "crain.toml"))
    with pytest.raises(ProblemError, match="fourbar example walker"):
        read_problem(tmp_path / "walker")
    with pytest.raises(ProblemError, match="this is a folder"):
        read_problem(tmp_path)
    with pytest.raises(ProblemError, match=r"crane.toml: linkage: missing; add a \[linkage\]"):
        read_linkage(tmp_path / "crane.toml")
