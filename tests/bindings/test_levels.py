import pytest

from muscleinput.actions import Phase
from muscleinput.bindings.mapper import Mapper
from muscleinput.profiles.loader import parse_profile
from tests.profiles.playing import act, told

RAW = "dead_zone: 0, smoothing: 0"


def levels(binding, script):
    return [action.options["level"] for action in act(f"bindings: [{binding}]", script)]


@pytest.mark.parametrize(
    ("signal", "shape", "script", "expected"),
    [
        ("force", RAW, "100 ring=0.5 100 ring=2 100 ring=0", [0.5, 1, 0]),
        ("index", RAW, "ring=0.9 index=0.2 100", [0.2]),
        ("force_index", RAW, "ring=0.9 index=0.2 100", [0.2]),
        ("curl_pinky", RAW, "100 curl_little=0.4 100 curl_little=nan 100", [0.4]),
        ("angle_wrist", RAW + ", input: [90, -90]", "angle_wrist=0 20 angle_wrist=-45", [0.5, 0.75]),
        ("force", "smoothing: 0, dead_zone: 0.2", "ring=0.19 20 ring=0.6", [0.5]),
        ("force", RAW + ", curve: hard, range: [0.2, 0.6]", "20 ring=0.5 20 ring=0", [0.3, 0.2]),
    ],
)
def test_following(signal, shape, script, expected):
    assert levels(f"{{follow: {signal}, cc: 1, level: {{{shape}}}}}", "20 " + script) == expected


def test_smoothing_has_its_time_constant_and_arrives():
    rise = levels("{follow: force, cc: 1, level: {smoothing: 100 ms}}", "20 ring=1 3000")
    assert rise[4] == pytest.approx(0.632, abs=0.001)
    assert (rise == sorted(set(rise)), rise[-1]) == (True, 1)


def test_a_held_binding_follows_its_own_finger():
    profile = f"bindings: [{{hold: ring, scroll: down, speed: {{{RAW}}}}}]"
    actions = act(profile, "index=1 +ring:0.9 100 ring=0.2 400 ring=0.6 100 -ring")
    assert told(actions) == "+down@400 ~down@500 -down@600"
    assert [action.options["level"] for action in actions[:2]] == [0.2, 0.6]


@pytest.mark.parametrize("action", ["scroll: up, speed", "lifx: {dim: up}, level"])
def test_what_keeps_going_is_stopped_at_rest_and_at_the_longest_hold(action):
    profile = f"longest_hold: 1\nbindings: [{{follow: ring, {action}: {{{RAW}}}}}]"
    actions = act(profile, "20 ring=0.5 100 ring=0 100 ring=0.5 2000 ring=0.6 100")
    assert [(one.phase, one.time) for one in actions] == [
        (Phase.START, 0.02),
        (Phase.STOP, 0.12),
        (Phase.START, 0.22),
        (Phase.STOP, 1.22),
    ]


def test_release_all_centres_a_bend_but_leaves_a_controller():
    mapper = Mapper(parse_profile("bindings: [{follow: force, pitch_bend: up}, {follow: force, cc: 7}]"))
    act(mapper, "ring=1 500")
    assert [(action.kind, action.options["level"]) for action in mapper.release_all(1)] == [("pitch_bend", 0)]
    assert mapper.release_all(1) == []


def test_options():
    profile = """bindings:
    - {tap: ring, keys: a, duration: 50 ms}
    - {tap: ring, click: left, count: 2}
    - {tap: ring, lifx: {power: on}}
    - {tap: ring, cc: 64}
    """
    actions = act(profile, "ring")
    assert actions[2].value == {"power": "on"}
    assert [action.options for action in actions] == [
        {"force": 0.5, "duration": 0.05},
        {"force": 0.5, "count": 2},
        {"force": 0.5},
        {"force": 0.5, "level": 1, "channel": 1, "port": None},
    ]
