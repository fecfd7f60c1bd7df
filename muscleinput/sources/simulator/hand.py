"""What the fingers do under a drive: the known forces, joint angles and joint positions."""

import numpy as np

from muscleinput.common.arrays import Floats
from muscleinput.common.names import FINGERS
from muscleinput.hand.kinematics import BONES, POINTS, locate
from muscleinput.hand.skeleton import FULL_CURL, JOINTS

_TWITCH = 0.02  # seconds by which force follows the drive, at its peak
_SWING = 0.04  # likewise for angles


def hand_targets(drive: Floats, rate: float, *, positions: bool = False) -> dict[str, Floats]:
    """From `drive`, (samples, muscles): `force_<finger>` from 0 to 1, and each bending joint's `angle_` in degrees.

    `positions` adds `pos_<point>_<axis>` in metres, for each point of the hand that moves.
    """
    targets = {}
    angles: dict[str, Floats] = {joint: np.zeros(len(drive)) for joint in JOINTS}
    for finger, activation in zip(FINGERS, drive.T, strict=False):  # the other muscles move no finger
        targets[f"force_{finger}"] = _follow(activation, _TWITCH * rate)
        curl = _follow(activation, _SWING * rate)
        for joint, degrees in FULL_CURL[finger].items():
            targets[f"angle_{joint}"] = angles[joint] = degrees * curl
    if positions:
        moving = {end for start, end in BONES if start != "wrist"}
        for point, place in zip(POINTS, locate(angles).transpose(1, 2, 0), strict=True):
            if point in moving:
                targets |= {f"pos_{point}_{axis}": values for axis, values in zip("xyz", place, strict=True)}
    return targets


def _follow(activation: Floats, lag: float) -> Floats:
    """The response of a critically damped system whose impulse response peaks after `lag` samples."""
    time = np.arange(round(8 * lag)) / lag
    kernel = time * np.exp(-time)
    return np.convolve(activation, kernel / kernel.sum())[: len(activation)]
