"""A hand is always in some pose, which must not get in the way of the lock or of a double tap."""

from muscleinput import Event, Frame
from muscleinput.bindings.lock import Lock
from muscleinput.bindings.mapper import Mapper
from muscleinput.profiles.loader import load_profile

NAMES = ("middle", "ring", "open", "fist")


def frames(script):
    """One change every tenth of a second, from 1 s on."""
    for step, word in enumerate(script.split()):
        time, name = 1 + step / 10, word[1:]
        yield Frame(time, {}, 0.5, {}, {}, (Event(time, name, word[0] == "+", 1, 1, name in NAMES[2:]),))


def profile(tmp_path, text):
    (path := tmp_path / "p.yaml").write_text(f"lock: true\n{text}")
    return load_profile(str(path))


def test_a_resting_pose_neither_blocks_the_wake_pattern_nor_keeps_the_lock_open(tmp_path):
    lock = Lock(profile(tmp_path, "bindings: [{tap: fist, keys: a}]"), NAMES)
    assert lock.locked
    for frame in frames("+open +middle -open -middle +open +ring -ring +middle -middle -open +open"):
        lock.push(frame)
    assert not lock.locked
    for second in range(3, 600):
        lock.push(Frame(second, {}, 0, {}, {}))
    assert lock.locked


def test_poses_alone_can_wake(tmp_path):
    lock = Lock(profile(tmp_path, "bindings: [{tap: fist, keys: a}]"), NAMES[2:])
    for frame in frames("-open +fist -fist +open " * 2):
        lock.push(frame)
    assert not lock.locked
    assert lock.push(Frame(2, {}, 0.5, {}, {})).force == 0.5


def test_a_double_tap_may_pass_through_an_unbound_pose(tmp_path):
    mapper = Mapper(profile(tmp_path, "bindings: [{double_tap: fist, keys: a}]"))
    assert len([action for frame in frames("+fist -fist +open +fist") for action in mapper.push(frame)]) == 1
