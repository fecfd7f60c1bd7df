import numpy as np
import pytest

from muscleinput.common.names import FINGERS
from muscleinput.errors import MuscleInputError
from muscleinput.hand.fitted import FittedHand
from muscleinput.hand.matching import Pose, PoseMatcher
from muscleinput.hand.pose_file import read_poses
from muscleinput.hand.poses import POSES
from muscleinput.hand.skeleton import BONES, JOINTS, complete, constrain, curled, positions
from muscleinput.hand.survey import survey
from muscleinput.signal.one_euro import OneEuro

CURL = np.maximum(np.sin(np.arange(2000) / 50), 0)
INDEX = {"angle_index_mcp": 55, "angle_index_pip": 110, "angle_index_dip": 110 * 2 / 3}


def fitted(targets):
    emg = np.random.default_rng(0).normal(size=(len(CURL), 2)) * (0.1 + CURL[:, None])
    return FittedHand(survey({name: (x.min(), x.max()) for name, x in targets.items()}, [(emg, targets)]))


def test_ranges_and_couplings():
    assert len(JOINTS) == 21
    given = {"index_pip": 150, "index_dip": 0, "ring_abduction": -40, "thumb_mcp": 40, "thumb_ip": 0, "wrist": 999}
    assert list(constrain(given).values()) == pytest.approx([110, 110 * 2 / 3, -15, 40, 20, 999])
    assert complete({"angle_ring_dip": 40}) == pytest.approx(curled({"ring": 6 / 11}))
    assert complete({"angle_ring": 90}) == pytest.approx(curled({"ring": 0.5}))


def test_bones_keep_their_length_and_fingers_close_on_the_palm():
    hands = {name: {point: np.array(at) for point, at in positions(pose).items()} for name, pose in POSES.items()}
    lengths = [[np.linalg.norm(hand[a] - hand[b]) for a, b in BONES] for hand in hands.values()]
    assert np.ptp(lengths, axis=0).max() < 1e-12
    assert hands["open"]["middle_tip"] == pytest.approx([0, 0.19, 0], abs=0.005)
    assert hands["fist"]["middle_tip"] == pytest.approx([0, 0.08, -0.025], abs=0.01)
    assert np.linalg.norm(hands["pinch"]["thumb_tip"] - hands["pinch"]["index_tip"]) < 0.01


@pytest.mark.parametrize(
    "written",
    [lambda x: x, np.radians, lambda x: -x, lambda x: 180 - x, lambda x: np.radians(180 - x)],
    ids=["degrees", "radians", "negative", "inside", "inside radians"],
)
def test_joints_are_constrained_in_their_own_convention(written):
    hand = fitted({name: written(full * CURL) for name, full in INDEX.items()} | {"angle_1": 500 * CURL})
    for told, kept in [((50, 60, 5), (30, 60, 40)), ((-9, 130, 90), (0, 110, 110 * 2 / 3))]:
        targets = dict(zip(INDEX, map(written, told), strict=True)) | {"angle_1": 900}
        angles = hand.apply(targets)
        assert [targets[name] for name in INDEX] == pytest.approx(list(map(written, kept)))
        assert (angles["index_pip"], targets["angle_1"]) == pytest.approx((kept[1], 900))
        assert targets["curl_index"] == pytest.approx(sum(kept) / sum(INDEX.values()))


@pytest.mark.parametrize("written", [lambda x: x, lambda x: 300 + 500 * x, lambda x: 900 - 500 * x])
@pytest.mark.parametrize("columns", [list(INDEX), ["angle_index"]])
def test_unknown_units_pass_unchanged_and_still_give_a_curl(written, columns):
    targets = dict.fromkeys(columns, written(0.25))
    angles = fitted(dict.fromkeys(columns, written(CURL))).apply(targets)
    assert targets == pytest.approx(dict.fromkeys(columns, written(0.25)) | {"curl_index": 0.25}, abs=1e-3)
    assert angles == pytest.approx(curled({"index": 0.25}), abs=0.1)


def test_a_coupling_that_the_calibration_contradicts_is_dropped():
    hand = fitted(dict(zip(INDEX, (90 * CURL, 100 * CURL, 60 * CURL[::-1]), strict=True)))
    targets = dict(zip(INDEX, (80, 10, 50), strict=True))
    hand.apply(targets)
    assert [targets[name] for name in INDEX] == [80, 10, 50]


def test_smoothing_calms_a_still_hand_and_keeps_up_with_a_moving_one():
    noisy = np.repeat([0.0, 100.0], 200)[:, None] + np.random.default_rng(0).normal(0, 1, (400, 1))
    smooth = OneEuro(np.array([100.0]), 0.02)(noisy)
    assert smooth[20:200].std() < 0.5
    assert smooth[201] > 90


def pose_changes(script, names=("fist", "point")):
    """`script` has (steps, the index's curl, the other fingers' curl), or None for an interruption."""
    hand = fitted({f"angle_{finger}": CURL for finger in FINGERS})
    matcher = PoseMatcher(hand, [Pose(name, hand.in_columns(POSES[name])) for name in names], 0.02)
    changes = []
    for part in script:
        changes += [] if part else matcher.interrupt()
        for _ in range(part[0] if part else 0):
            changes += matcher.step({f"angle_{finger}": part[2] for finger in FINGERS} | {"angle_index": part[1]})[1]
    return " ".join(f"{'+' if down else '-'}{names[index]}" for index, down in changes)


REST, FIST, POINT = (60, 0, 0), (20, 1, 1), (20, 0, 1)


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ([REST, FIST, POINT, REST], "+fist -fist +point -point"),
        ([REST, (5, 0, 1), FIST], "+fist"),  # passing through
        ([REST, (99, 0.6, 0.6), (99, 1, 0)], ""),  # far from both
        ([REST, (20, 0.7, 0.7)], ""),
        ([REST, FIST, (20, 0.7, 0.7), (20, 0.45, 1), (2, 0, 0), FIST], "+fist"),  # hysteresis
        ([REST, FIST, None, (200, 1, 1)], "+fist -fist"),
        ([REST, FIST, None, FIST, REST, FIST], "+fist -fist +fist"),
    ],
)
def test_poses_press_and_release(script, expected):
    assert pose_changes(script) == expected


def test_a_pose_may_be_the_resting_hand():
    assert pose_changes([REST, FIST, REST], ("open", "fist")) == "+fist -fist +open"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_a_file_of_poses(tmp_path, encoding):
    (path := tmp_path / "poses.yaml").write_text("fist:\ngrab: pinch\nhook: {index_pip: 55, pinky: 1} # 55°", encoding)
    poses = read_poses([str(path), "open, Thumbs-up"])
    assert list(poses) == ["fist", "grab", "hook", "open", "thumbs_up"]
    assert poses["hook"] == pytest.approx(curled({"index": 0.5, "little": 1}))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a:\n  index_pop: 3", ":2: .*index_pip"),
        ("a: {index: 40}", "from 0 to 1"),
        ("a: {index_pip: nan}", "from 0 to 110"),
        ("a: [1]", "is a list"),
        ("fisst:", "Did you mean 'fist'"),
        ("", "not a group"),
        ("a: {", "not valid YAML"),
    ],
)
def test_a_bad_file_of_poses(tmp_path, text, message):
    (path := tmp_path / "poses.yaml").write_text(text)
    with pytest.raises(MuscleInputError, match=message):
        read_poses([str(path)])
