"""Force with no sensor: 0 at rest and 1 at the user's own firm press of that finger."""

import math
from collections import deque
from dataclasses import dataclass

import numpy as np

from muscleinput.common.arrays import Floats

STEADY_SPEED = 1  # the speed of log power that force follows
_SMOOTHING_SECONDS = 0.05  # time constant: it steadies a held level, with no lag that a hand would feel
_ATTACK_SECONDS = 0.15  # a tap's rise: for so long after its press, force is the peak of as long a past
_NOTHING = 0.005  # smoothing alone would never reach 0


def log_loudness(power: Floats) -> Floats:
    """From log power of (..., speeds, channels) to the log RMS of all channels together, (..., speeds)."""
    return np.log(np.exp(power).sum(axis=-1)) / 2


@dataclass(frozen=True, eq=False)
class ForceScale:
    rest: Floats  # (channels,): power
    quiet: float  # the loudness that rest stays under
    shapes: Floats  # (names, channels): the power that a usual press adds
    firm: Floats  # (names,): the loudness of a firm press, above `quiet`
    exponent: float  # from loudness to force
    peak_weights: Floats  # (speeds,): from early log loudness to that of the peak
    peak_bias: Floats  # (names,)

    def scaled(self, loudness: float, firm: float) -> float:
        return float(min(1.0, max(0.0, (loudness - self.quiet) / firm)) ** self.exponent)

    def peak(self, index: int, power: Floats) -> float:
        """The force that a press which has just begun will reach, from log power of (speeds, channels)."""
        return self.scaled(math.exp(log_loudness(power) @ self.peak_weights + self.peak_bias[index]), self.firm[index])

    def shared(self, heard: Floats, pressed: list[int]) -> list[float]:
        """Each force in a chord. Powers add, so by least squares, drawn to equal effort where shapes are alike."""
        size = self.shapes[pressed].sum(axis=0) + self.rest
        shapes, added = self.shapes[pressed] / size, np.maximum(heard - self.rest, 0) / size
        even = added.sum() / shapes.sum()
        efforts = even + np.linalg.solve(
            shapes @ shapes.T + 0.1 * np.eye(len(pressed)), shapes @ (added - even * shapes.sum(axis=0))
        )
        own = self.rest.sum() + np.maximum(efforts, 0) * self.shapes[pressed].sum(axis=1)
        return [self.scaled(math.sqrt(power), firm) for power, firm in zip(own, self.firm[pressed], strict=True)]


class ForceFollower:
    """A name's force starts at its press's expected peak, keeps the peak heard, then follows the muscles to release.

    The whole hand's is the greatest of those or, with nothing pressed, the effort on a usual finger's scale.
    """

    def __init__(self, scale: ForceScale, step_seconds: float) -> None:
        self._scale = scale
        self._firm: list[float] = scale.firm.tolist()
        self._usual_firm = float(np.median(scale.firm))
        self._gain = -math.expm1(-step_seconds / _SMOOTHING_SECONDS)
        self._attack_steps = round(_ATTACK_SECONDS / step_seconds)
        self._ages: dict[int, int] = {}  # in steps
        self._held: dict[int, float] = {}
        self._recent: deque[float] = deque(maxlen=self._attack_steps)  # loudness: a late press has had its peak
        self._hand = 0.0

    def step(self, power: Floats, pressed: list[int]) -> tuple[float, dict[int, float]]:
        """From log power of (speeds, channels): the hand's force, and that of each pressed name."""
        scale, before = self._scale, self._held
        if len(pressed) > 1 or any(index not in pressed for index in before):
            self._recent.clear()  # it was another press's
        loudness = math.sqrt(np.exp(power[STEADY_SPEED]).sum())
        self._recent.append(loudness)
        if len(pressed) > 1:
            now = peaks = scale.shared(np.exp(power[STEADY_SPEED]), pressed)
        else:
            firm = self._firm[pressed[0]] if pressed else self._usual_firm
            now, peaks = [scale.scaled(loudness, firm)], [scale.scaled(max(self._recent), firm)]
        self._held = {}
        for index, force, peak in zip(pressed, now, peaks, strict=False):
            age = self._ages[index] = self._ages[index] + 1 if index in before else 0
            if age > self._attack_steps:
                self._held[index] = before[index] + self._gain * (force - before[index])
            elif age == 0 and len(pressed) == 1:
                self._held[index] = max(peak, scale.peak(index, power))
            else:
                self._held[index] = peak
        self._hand += self._gain * (max(now) - self._hand)
        return self._hand if self._hand > _NOTHING else 0.0, self._held
