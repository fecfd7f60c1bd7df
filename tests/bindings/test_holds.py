from collections import Counter

from hypothesis import given, settings
from hypothesis import strategies as st

from muscleinput.actions import Phase
from muscleinput.bindings.mapper import Mapper
from muscleinput.profiles.loader import parse_profile
from tests.profiles.playing import frames

FINGERS = ("thumb", "index", "ring")
TRIGGERS = [f"{trigger}: {finger}" for trigger in ("tap", "double_tap", "press", "hold") for finger in FINGERS]
TRIGGERS += ["chord: [index, ring]", "sequence: [thumb, ring]", "press: ring, force: hard"]
ACTIONS = ["keys: shift", "drag: left", "click: left", "note: C4 major", "octave: up", "move: up, speed: force"]
ACTIONS += ["layer: a", "layer: b", "layer: base", "unbind: true"]
BINDING = st.builds("{{{}, {}}}".format, st.sampled_from(TRIGGERS), st.sampled_from(ACTIONS))
BINDINGS = st.lists(BINDING | st.just("{follow: ring, scroll: up}"), min_size=3, max_size=8).map(", ".join)
MOVES = [sign + finger for sign in ("+", "-", "") for finger in FINGERS] + ["+ring:0.9", "20", "200", "600"]


@settings(derandomize=True, deadline=None, max_examples=120)
@given(BINDINGS, BINDINGS, BINDINGS, st.lists(st.sampled_from(MOVES), min_size=10), st.sets(st.integers(0, 200)))
def test_every_start_has_one_stop_in_any_profile(base, a, b, moves, interruptions):
    mapper = Mapper(parse_profile(f"longest_hold: 1\nbindings: [{base}]\nlayers: {{a: [{a}], b: [{b}]}}"))
    held = Counter()
    for step, frame in enumerate(frames(" ".join([*moves, "ring=0 3000"]))):
        for action in mapper.push(frame) + (mapper.release_all(frame.time) if step in interruptions else []):
            key = action.name, action.kind, action.value
            assert held[key] or action.phase in (Phase.ONCE, Phase.START)
            held[key] += {Phase.START: 1, Phase.STOP: -1}.get(action.phase, 0)
        assert step not in interruptions or held.total() == 0
    assert (held.total(), mapper.release_all(frame.time)) == (0, [])
