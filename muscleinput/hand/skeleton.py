"""A right hand with NeuroPose's 21 degrees of freedom. Angles are in degrees, and 0 is a flat, open hand.

Flexion is positive. So is abduction: of a finger towards the thumb, and of the thumb away from the palm.
"""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from muscleinput.common.arrays import Floats
from muscleinput.common.names import FINGERS

Point = tuple[float, float, float]

# The paper bounds PIP, DIP and abduction. The other ranges are ours, wide enough for a fist and a pinch.
_THUMB = {"tm": (0.0, 50.0), "tm_abduction": (-15.0, 60.0), "mcp": (0.0, 70.0), "abduction": (-15.0, 15.0)}
_FINGER = {"mcp": (0.0, 90.0), "abduction": (-15.0, 15.0), "pip": (0.0, 110.0), "dip": (0.0, 90.0)}
JOINTS = {f"thumb_{joint}": span for joint, span in (_THUMB | {"ip": (0.0, 90.0)}).items()} | {
    f"{finger}_{joint}": span for finger in FINGERS[1:] for joint, span in _FINGER.items()
}

# A joint that a tendon ties to another: that other, and the share of its angle.
COUPLED = {"thumb_ip": ("thumb_mcp", 1 / 2)} | {f"{finger}_dip": (f"{finger}_pip", 2 / 3) for finger in FINGERS[1:]}
# A joint that bends no further than a share of another in relaxed movement. A pinch or a tight fist goes beyond it.
CAPPED = {f"{finger}_mcp": (f"{finger}_pip", 1 / 2) for finger in FINGERS[1:]}
# The joints that curl each finger, with their angles at a curl of 1.
FULL_CURL = {"thumb": {"thumb_tm": 25.0, "thumb_mcp": 60.0, "thumb_ip": 30.0}} | {
    finger: {f"{finger}_mcp": 55.0, f"{finger}_pip": 110.0, f"{finger}_dip": 110 * 2 / 3} for finger in FINGERS[1:]
}

# Forward kinematics, for an adult's hand of about 19 cm.
_CHAIN_JOINTS = [("tm", "mcp", "ip")] + [("mcp", "pip", "dip")] * 4
_CHAINS = [[f"{finger}_{joint}" for joint in (*own, "tip")] for finger, own in zip(FINGERS, _CHAIN_JOINTS, strict=True)]
POINTS = ("wrist", *(point for chain in _CHAINS for point in chain))
BONES = tuple(bone for chain in _CHAINS for bone in pairwise(["wrist", *chain]))

# For each digit, in millimetres: its first joint, and the lengths of its three bones.
_ROOTS = np.array([(-22, 22, -8), (-24, 88, 0), (-3, 91, 2), (16, 85, 0), (33, 76, -4)]) / 1000
_LENGTHS = np.array([(45, 33, 28), (43, 25, 22), (47, 29, 24), (44, 27, 24), (35, 20, 21)]) / 1000
# At rest, in degrees: the fingers fan out a little, and the thumb is rolled so that it bends across the palm.
_FAN, _DROOP, _ROLL = np.array([(42, 5, -1, -5, -11), (14, 0, 0, 0, 0), (-60, 0, 0, 3, 7)], dtype=float)
_X, _Y, _Z = range(3)


def constrain(angles: Mapping[str, float]) -> dict[str, float]:
    """The joints within their ranges and COUPLED. Other names pass unchanged."""
    kept = dict(angles)
    for joint in kept.keys() & JOINTS.keys():
        low, high = JOINTS[joint]
        kept[joint] = min(max(kept[joint], low), high)
    for joint, (leader, share) in COUPLED.items():
        if joint in kept and leader in kept:
            kept[joint] = share * kept[leader]
    return kept


def curled(curls: Mapping[str, float]) -> dict[str, float]:
    """All 21 angles of a hand whose fingers are curled from 0 to 1. A finger that is left out is straight."""
    bent = {joint: full * curl for finger, curl in curls.items() for joint, full in FULL_CURL[finger].items()}
    return dict.fromkeys(JOINTS, 0.0) | bent


def curl_of(finger: str, angles: Mapping[str, float]) -> float:
    """From 0 to 1, going by those of the finger's joints that are given."""
    given = [joint for joint in FULL_CURL[finger] if joint in angles]
    full = sum(FULL_CURL[finger][joint] for joint in given)
    return min(max(sum(angles[joint] for joint in given) / full, 0.0), 1.0) if given else 0.0


def complete(targets: Mapping[str, float]) -> dict[str, float]:
    """All 21 angles from some, named with or without `angle_`. A missing joint follows its finger's curl.

    That is `curl_<finger>`, or else the curl of the given joints, or else `angle_<finger>`: the angle inside the
    bend, 180 when straight. A decoded frame has its own `angles`, which also allow for other units and directions.
    """
    named = {name.removeprefix("angle_"): value for name, value in targets.items()}
    given = constrain({joint: named[joint] for joint in JOINTS if joint in named})
    curls = {}
    for finger in FINGERS:
        curl = curl_of(finger, given) or 1 - named.get(finger, 180.0) / 180
        curls[finger] = min(max(named.get(f"curl_{finger}", curl), 0.0), 1.0)
    angles = curled(curls) | given
    for joint, (leader, share) in COUPLED.items():
        if joint in given and leader not in given:
            angles[leader] = given[joint] / share
    return constrain(angles)


def positions(angles: Mapping[str, float]) -> dict[str, Point]:
    """Where each of POINTS lies, in metres; see `locate` for the axes. A joint that is left out is at 0."""
    places = locate({joint: np.asarray(angles.get(joint, 0.0)) for joint in JOINTS})
    return {point: (x, y, z) for point, (x, y, z) in zip(POINTS, places.tolist(), strict=True)}


def _turn(axis: int, degrees: Floats) -> Floats:
    """(..., 3, 3): a right-handed rotation for each angle."""
    radians, first, second = np.radians(degrees), (axis + 1) % 3, (axis + 2) % 3
    matrix = np.zeros((*radians.shape, 3, 3))
    matrix[..., axis, axis] = 1
    matrix[..., first, first] = matrix[..., second, second] = np.cos(radians)
    matrix[..., second, first] = np.sin(radians)
    matrix[..., first, second] = -matrix[..., second, first]
    return matrix


_AT_REST = _turn(_Z, _FAN) @ _turn(_X, -_DROOP) @ _turn(_Y, _ROLL)


def locate(angles: Mapping[str, Floats]) -> Floats:
    """From all 21 angles, each of any one shape, to (..., POINTS, 3) in metres.

    The wrist is the origin; x points to the little finger's side, y along the fingers, z out of the back of the hand.
    """
    none: Floats = np.zeros(np.shape(angles["thumb_tm"]))
    spreads: list[list[Floats]] = [
        [angles["thumb_tm_abduction"], *(angles[f"{finger}_abduction"] for finger in FINGERS[1:])],
        [angles["thumb_abduction"], none, none, none, none],
        [none] * 5,
    ]
    facing = _AT_REST
    places = [np.broadcast_to(_ROOTS, (*none.shape, 5, 3))]
    for bone, spread in enumerate(spreads):
        flexion = np.stack([angles[chain[bone]] for chain in _CHAINS], axis=-1)
        facing = facing @ _turn(_Z, np.stack(spread, axis=-1)) @ _turn(_X, -flexion)
        places.append(places[-1] + facing[..., _Y] * _LENGTHS[:, bone, None])
    digits = np.stack(places, axis=-2).reshape(*none.shape, -1, 3)
    return np.concatenate([np.zeros((*none.shape, 1, 3)), digits], axis=-2)
