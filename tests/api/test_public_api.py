import pytest
from public_surface import broken, promised, surface

NOW = surface()


def test_nothing_promised_is_removed_or_changed():
    lost = broken(promised(), NOW)
    assert not lost, "Users rely on these. Restore them, and add any new form beside the old:\n  " + "\n  ".join(lost)


def test_nothing_becomes_public_by_accident():
    added = sorted(set(NOW) - set(promised()))
    assert not added, (
        "These are new. To promise them for good, run `python tests/public_surface.py`; "
        "otherwise make them private:\n  " + "\n  ".join(added)
    )


@pytest.mark.parametrize(
    ("old", "new", "breaks"),
    [
        ("f(a)", "f(a, b=1)", False),
        ("f(a)", "f(a, *, b=None, c='x')", False),
        ("f()", "f(a=1)", False),
        ("f(a)", "f(a, b)", True),
        ("f(a)", "f(a, *, b)", True),
        ("f(a)", "f(ab=1)", True),
        ("f(a, b)", "f(b, a)", True),
        ("f(a=1)", "f(a=10)", True),
        ("f(a)", "g(a)", True),
        ("column id", "column ids", True),
    ],
)
def test_only_what_could_break_a_caller_counts_as_a_change(old, new, breaks):
    assert broken([old], [new]) == ([old] if breaks else [])
