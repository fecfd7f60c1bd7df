"""Force with no sensor: 0 at rest and 1 at the user's own firm press of that finger."""

import math
from dataclasses import dataclass

import numpy as np

from muscleinput.arrays import Floats

STEADY_SPEED = 1  # the speed of log power that force follows
_SMOOTHING_SECONDS = 0.08


def peak_inputs(power: Floats, weights: Floats) -> Floats:
    """From log power of (..., speeds, channels): the log loudness at each speed, as one finger's muscles hear it."""
    return np.log(np.exp(power) @ weights) / 2


@dataclass(frozen=True, eq=False)
class ForceScale:
    rest: Floats  # (channels,): power
    shapes: Floats  # (names, channels): the power that a usual press adds
    weights: Floats  # (names, channels): how much each channel counts towards loudness
    firm: Floats  # (names,): the loudness of a firm press above that of rest
    exponent: float  # from loudness to force
    peak_weights: Floats  # (speeds,): from early log loudness to that of the peak
    peak_bias: Floats  # (names,)

    def scaled(self, index: int, loudness: float) -> float:
        above_rest = loudness - math.sqrt(self.rest @ self.weights[index])
        return min(1.0, max(0.0, above_rest / self.firm[index])) ** self.exponent

    def peak(self, index: int, power: Floats, pressed: list[int]) -> float:
        """The force that a press which has just begun will reach, from log power of (speeds, channels)."""
        if len(pressed) > 1:
            return self.now(power, pressed)[pressed.index(index)]
        told = peak_inputs(power, self.weights[index]) @ self.peak_weights + self.peak_bias[index]
        return self.scaled(index, math.exp(told))

    def now(self, power: Floats, pressed: list[int]) -> list[float]:
        """The force of each pressed name."""
        heard = np.exp(power[STEADY_SPEED])
        if len(pressed) == 1:
            return [self.scaled(pressed[0], math.sqrt(heard @ self.weights[pressed[0]]))]
        # Powers add, so a chord is shared out by least squares, drawn towards equal effort where shapes are alike.
        shapes = self.shapes[pressed] / (size := self.shapes[pressed].sum(axis=0) + self.rest + 1e-300)
        added = np.maximum(heard - self.rest, 0) / size
        even = added.sum() / shapes.sum()
        efforts = even + np.linalg.solve(
            shapes @ shapes.T + 0.1 * np.eye(len(pressed)), shapes @ (added - even * shapes.sum(axis=0))
        )
        own = self.rest + np.maximum(efforts, 0)[:, None] * self.shapes[pressed]
        return [
            self.scaled(index, math.sqrt(row @ self.weights[index])) for index, row in zip(pressed, own, strict=True)
        ]


class ForceFollower:
    """Each name's force: it starts at the press's expected peak, follows the muscles, and is 0 once released."""

    def __init__(self, scale: ForceScale, step_seconds: float) -> None:
        self._scale = scale
        self._gain = -math.expm1(-step_seconds / _SMOOTHING_SECONDS)
        self._held: dict[int, float] = {}

    def step(self, power: Floats, pressed: list[int]) -> dict[int, float]:
        before, self._held = self._held, {}
        for index, force in zip(pressed, self._scale.now(power, pressed) if pressed else (), strict=True):
            if index in before:
                self._held[index] = before[index] + self._gain * (force - before[index])
            else:
                self._held[index] = self._scale.peak(index, power, pressed)
        return self._held
