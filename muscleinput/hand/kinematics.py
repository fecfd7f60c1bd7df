"""Forward kinematics of an adult's right hand, about 19 cm long."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from muscleinput.common.arrays import Floats
from muscleinput.common.names import FINGERS

_JOINTS = [("tm", "mcp", "ip")] + [("mcp", "pip", "dip")] * 4
_CHAINS = [[f"{finger}_{joint}" for joint in (*own, "tip")] for finger, own in zip(FINGERS, _JOINTS, strict=True)]
POINTS = ("wrist", *(point for chain in _CHAINS for point in chain))
BONES = tuple(bone for chain in _CHAINS for bone in pairwise(["wrist", *chain]))

# For each digit, in millimetres: its first joint, and the lengths of its three bones.
_ROOTS = np.array([(-22, 22, -8), (-24, 88, 0), (-3, 91, 2), (16, 85, 0), (33, 76, -4)]) / 1000
_LENGTHS = np.array([(45, 33, 28), (43, 25, 22), (47, 29, 24), (44, 27, 24), (35, 20, 21)]) / 1000
# At rest, in degrees: the fingers fan out a little, and the thumb is rolled so that it bends across the palm.
_FAN, _DROOP, _ROLL = np.array([(42, 5, -1, -5, -11), (14, 0, 0, 0, 0), (-60, 0, 0, 3, 7)], dtype=float)
_X, _Y, _Z = range(3)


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
