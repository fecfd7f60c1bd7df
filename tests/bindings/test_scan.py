"""`scan` holds each press back, and gives it the greatest force that was measured meanwhile."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from muscleinput.actions import Phase
from muscleinput.bindings.controller import Controller, Setup, Wiring
from muscleinput.bindings.mapper import Mapper
from muscleinput.errors import ProfileError
from muscleinput.profiles.choice import Catalog
from muscleinput.profiles.loader import parse_profile
from tests.profiles.playing import act, frames, told

KEYS = "bindings: [{press: index, keys: a}, {press: ring, keys: b}, {tap: little, lock: true}]"
NOTE = "bindings: [{press: index, note: C4, velocity: {from: force, range: [1, 100]}}]"


def scanning(bindings, scan="100 ms"):
    return f"scan: {scan}\n{bindings}"


def velocities(scan, script):
    started = [action for action in act(scanning(NOTE, scan), script) if action.phase is Phase.START]
    return [action.options["velocity"] for action in started]


@pytest.mark.parametrize(
    ("scan", "script", "expected"),
    [
        ("0", "+index 200 -index 200", "+a@0 -a@200"),
        ("100 ms", "+index 200 -index 200", "+a@100 -a@300"),
        ("100 ms", "+index 40 -index 200", "+a@100 -a@140"),
        ("50 ms", "+index 200 -index 200", "+a@60 -a@260"),
        ("100 ms", "+index 20 +ring 20 -index 20 -ring 200", "+a@100 +b@120 -a@140 -b@160"),
    ],
)
def test_presses_come_later_but_keep_their_length_and_order(scan, script, expected):
    assert told(act(scanning(KEYS, scan), script)) == expected


@pytest.mark.parametrize(
    ("scan", "script", "expected"),
    [
        ("0", "+index:0.2 40 index=0.8 200", [21]),
        ("0.1", "+index:0.2 40 index=0.8 20 index=0.4 200", [80]),
        ("0.1", "+index:0.8 20 index=0.2 200", [21]),
        ("0.1", "+index:0.2 120 index=0.8 200", [21]),
        ("0.1", "+index:0.2 +ring:0.8 200", [21]),
        ("0.1", "+index:0.8 20 -index 200", [80]),
        ("0.3", "+index:0.2 100 -index 60 +index:0.8 100 -index 400", [21, 80]),
    ],
    ids=["off", "peak", "predicted too high", "too late", "other finger", "too short to measure", "next tap"],
)
def test_velocity_is_the_peak_of_that_press_within_the_scan(scan, script, expected):
    assert velocities(scan, script) == expected


def test_soft_or_hard_is_decided_by_the_measured_force():
    profile = "bindings: [{tap: index, keys: s}, {tap: index, force: hard, keys: h}]"
    script = "+index:0.4 60 index=0.9 100 -index 200"
    assert (told(act(profile, script)), told(act(scanning(profile), script))) == ("s@0", "h@100")


def test_holds_and_double_taps_are_told_apart_as_without_it():
    profile = "bindings: [{tap: index, keys: t}, {hold: index, keys: h}, {double_tap: index, keys: d}]"
    script = "+index 380 -index 800 +index 420 -index 800 index 280 index 800"
    plain, late = act(profile, script), act(scanning(profile), script)
    assert [(one.value, one.phase) for one in late] == [(one.value, one.phase) for one in plain]
    assert [one.time for one in late] == pytest.approx([one.time + 0.1 for one in plain])
    assert [one.value for one in late] == ["t", "h", "h", "d"]


@given(
    st.lists(st.sampled_from(["+index", "-index", "+ring", "-ring", "20", "60", "200"]), max_size=20),
    st.integers(0, 30),
)
def test_releasing_everything_leaves_nothing_held_and_nothing_to_come(words, count):
    mapper, played = Mapper(parse_profile(scanning(KEYS))), list(frames(" ".join(words)))[:count]
    actions = [action for frame in played for action in mapper.push(frame)] + mapper.release_all(len(played) / 50)
    for key in "ab":
        phases = [action.phase for action in actions if action.value == key]
        assert phases == [Phase.START, Phase.STOP] * (len(phases) // 2)
    assert [action for frame in list(frames("2000"))[len(played) :] for action in mapper.push(frame)] == []


def controlled(profile, script, at=None):
    """`at` maps a time in milliseconds to what is then done to the controller."""
    actions = []
    catalog = Catalog({"keys": parse_profile(profile, "keys")})
    control = Controller(catalog, ("index", "middle", "ring", "little"), Setup("keys"), Wiring(actions.extend))
    for frame in frames(script):
        (at or {}).get(round(1000 * frame.time), lambda _: None)(control)
        control.push(frame)
    return told(action for action in actions if action.kind == "keys")


def test_the_wake_taps_do_not_act_late():
    profile = scanning(f"lock: {{wake: [ring, middle, ring]}}\n{KEYS}")
    assert controlled(profile, "index 1000 ring middle ring 200 index 200") == "+a@2100 -a@2200"


def test_a_press_behind_the_one_that_locks_never_acts():
    assert controlled(scanning(KEYS), "+little 40 +index 200 -little -index 400", {160: Controller.unlock}) == ""


@pytest.mark.parametrize(("stop", "go"), [(Controller.lock, Controller.unlock), (Controller.pause, Controller.resume)])
@pytest.mark.parametrize(("time", "expected"), [(40, ""), (240, "+a@100 -a@220")], ids=["press", "release"])
def test_locking_or_pausing_in_mid_scan_leaves_nothing_behind(stop, go, time, expected):
    done = controlled(scanning(KEYS), "+index 200 -index 400 ring 200", {time: stop, time + 20: go})
    assert done == f"{expected} +b@700 -b@800".strip()


@pytest.mark.parametrize("scan", ["60", "-0.1", "soon"])
def test_a_scan_that_is_no_short_time_is_refused(scan):
    with pytest.raises(ProfileError, match=scan):
        parse_profile(scanning(KEYS, scan))
