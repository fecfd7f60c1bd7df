from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

from muscleinput.outputs.ledger import Ledger


def fail():
    raise OSError("gone")


def test_release_goes_backwards_and_past_failures():
    ledger, released = Ledger(), []

    def hold_three():
        for name in "abc":
            ledger.hold("index", (name,), list, fail if name == "b" else partial(released.append, name))

    hold_three()
    assert list(ledger.release_all()) == [("b",)]
    hold_three()
    with pytest.raises(OSError, match="gone"):
        ledger.release("index")
    assert released == ["c", "a", "c", "a"]
    assert ledger.held == ()


def test_a_failed_press_is_not_held():
    ledger = Ledger()
    with pytest.raises(OSError, match="gone"):
        ledger.hold("index", ("a",), fail, list)
    assert ledger.held == ()


@given(st.lists(st.tuples(st.sampled_from(["hold", "strike", "release", "all"]), *[st.integers(0, 2)] * 2)))
def test_a_thing_is_down_exactly_while_it_has_a_holder(steps):
    ledger, down, claims = Ledger(), [], set()
    for step, holder, thing in steps:
        if step == "all":
            assert ledger.release_all() == {}
            claims.clear()
        elif step == "release":
            ledger.release(holder)
            claims = {claim for claim in claims if claim[0] != holder}
        else:
            press, release = partial(down.append, thing), partial(down.remove, thing)
            ledger.hold(holder, (thing,), press, release, restrike=step == "strike")
            claims.add((holder, thing))
        assert sorted(down) == sorted({thing for _, thing in claims})
