import numpy as np
import pytest
from coupler_sextic import sextic_along
from hypothesis import assume, given
from hypothesis import strategies as st

from fourbar import Linkage, LinkageError, cognates
from fourbar.roberts import cognate_joints
from fourbar.synthesis import synthesise

offsets = st.floats(-2, 2)


@given(st.floats(0.2, 2), st.floats(0.7, 1.5), st.floats(0.7, 1.5), offsets, offsets | st.just(0.0))
def test_cognates_have_the_same_sextic(crank, coupler, follower, along, across):
    linkage = Linkage.from_lengths(1, crank, coupler, follower, complex(along, across)).moved(2 + 1j, 25)
    assume(min(linkage.arm_a, linkage.arm_b) > 0.05)
    for cognate in cognates(linkage):
        assert cognate.tracer == linkage.tracer
        for point, direction in ((0, 1), (1j, 0.6 + 0.8j)):
            first, second = (
                sextic_along(each, point, direction) / each.size ** np.arange(7) for each in (linkage, cognate)
            )
            assert second / second[-1] == pytest.approx(first / first[-1], rel=1e-7, abs=1e-7)


def test_the_second_cognate_keeps_the_timing():
    linkage = Linkage.from_lengths(1, 0.4, 1.1, 0.9, 0.7 + 0.8j)
    turns = np.arange(0, 360, 10)
    assert cognates(linkage)[1].poses(turns).tracer == pytest.approx(linkage.poses(turns).tracer)


def test_chebyshevs_linkage_is_a_cognate_of_hoekens():
    _, crossed, _ = synthesise("cognates", input=0.5, coupler=1.25, follower=1.25, angle=180, along=2)
    assert list(crossed.linkage.lengths.values()) == pytest.approx([2, 2.5, 1, 2.5, 0.5, 0.5])


def test_a_batch_keeps_its_rows_apart_without_warnings():
    linkage = Linkage.from_lengths(1, 0.4, 1.1, 0.9, 0.7 + 0.8j)
    joints = cognate_joints(np.stack([linkage.joints, np.zeros(5, complex)]))
    assert joints[0] == pytest.approx(np.array([each.joints for each in (linkage, *cognates(linkage))]))
    assert not np.isfinite(joints[1]).all()


def test_a_tracer_on_a_pin_has_none():
    with pytest.raises(LinkageError, match="on a pin"):
        cognates(Linkage(0, 1j, 2 + 1j, 3, 1j))
