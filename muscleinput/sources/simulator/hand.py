"""What the fingers do under a drive: the known forces and joint angles."""

import numpy as np

from muscleinput.arrays import Floats
from muscleinput.names import FINGERS

_TWITCH = 0.02  # seconds by which force follows the drive, at its peak
_SWING = 0.04  # likewise for angles
_FULL_FLEXION = {"mcp": 55.0, "pip": 110.0, "dip": 110.0 * 2 / 3}  # degrees; the tendons couple a finger's joints


def hand_targets(drive: Floats, rate: float) -> dict[str, Floats]:
    """From `drive`, (samples, muscles): `force_<finger>` from 0 to 1, and `angle_<finger>_<joint>` in degrees."""
    targets = {}
    for finger, activation in zip(FINGERS, drive.T, strict=False):  # the other muscles move no finger
        targets[f"force_{finger}"] = _follow(activation, _TWITCH * rate)
        curl = _follow(activation, _SWING * rate)
        targets |= {f"angle_{finger}_{joint}": degrees * curl for joint, degrees in _FULL_FLEXION.items()}
    return targets


def _follow(activation: Floats, lag: float) -> Floats:
    """The response of a critically damped system whose impulse response peaks after `lag` samples."""
    time = np.arange(round(8 * lag)) / lag
    kernel = time * np.exp(-time)
    return np.convolve(activation, kernel / kernel.sum())[: len(activation)]
