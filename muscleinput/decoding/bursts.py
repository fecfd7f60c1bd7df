"""A burst is the muscle activity of one move. This sums up what has been heard of it so far."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from muscleinput.common.arrays import Floats
from muscleinput.decoding.onsets import PULSE_STEPS

TAP_SECONDS = 0.25  # how long a finger's tap shows in the muscles
LONGEST_HEARD_SECONDS = 3.0  # by then a move is named, and a hold only drifts
_SUPPORT_SECONDS = 0.044  # of sure activity before a tap is scored; anything shorter is a twitch
_SUPPORT_GROWTH = 0.85  # exponent: a slow move needs nearly as much more as it is longer
_MOST_SUPPORT_SECONDS = 0.7  # or a long grasp would feel sluggish
_RELEASE_SECONDS = 0.03  # of sure rest that ends a tap
_RELEASE_GROWTH = 0.03  # seconds more for each second of support, since a hold has dips
_HOLD_SECONDS = 0.7  # longer than two taps of a run that were heard as one
_REFRACTORY_SHARE = 0.4  # of a move's duration, in which its own rise may still look like an onset
_BLEND_MEMORY_SECONDS = 0.25  # time constant of a chord's mean pattern, which must follow the fingers
_LEAST_SHARE = 1e-4  # of an onset's probability: one step cannot rule a move out


class Step(NamedTuple):
    evidence: float  # of activity, from -1 to 1
    pattern: Floats
    power: Floats  # (channels,): log power
    onsets: Floats  # (moves,): the probability that each has just begun; empty with no onset detector
    foreign: float  # the probability that this is some other movement


class Pace:
    """How long things take for this wearer's moves, in steps."""

    def __init__(self, durations: Floats, time_scale: float, step_seconds: float) -> None:
        usual = float(np.median(durations))
        self.slowness = slowness = max(1.0, usual / TAP_SECONDS)
        self.durations = durations / step_seconds
        self.support = min(_SUPPORT_SECONDS * slowness**_SUPPORT_GROWTH, _MOST_SUPPORT_SECONDS) / step_seconds
        self.longest_heard = LONGEST_HEARD_SECONDS / step_seconds
        self.blend_memory = max(_BLEND_MEMORY_SECONDS / step_seconds, self.support)
        self.hold = max(_HOLD_SECONDS, 2 * usual) / step_seconds
        self.pulse = len(PULSE_STEPS) * time_scale
        self.onset_window = (PULSE_STEPS.stop + 1) * time_scale
        self.refractory = max(_REFRACTORY_SHARE * usual / step_seconds, PULSE_STEPS.stop * time_scale)
        self._release = _RELEASE_SECONDS * slowness**0.3 / step_seconds

    def release(self, support: float) -> float:
        """How much rest ends a burst."""
        return self._release + _RELEASE_GROWTH * min(support, self.longest_heard)


@dataclass(eq=False)
class Burst:
    pace: Pace
    blends: bool
    overlapped: bool = False  # it began before the hand had gone slack
    age: int = 0  # steps
    support: float = 0.0  # the evidence of activity, summed
    most_support: float = 0.0
    pattern: Floats = field(default_factory=lambda: np.zeros(1))  # the mean
    powers: list[Floats] = field(default_factory=list)
    onsets: Floats = field(default_factory=lambda: np.zeros(1))  # (moves,): probability, summed over its first steps
    _log_shares: Floats = field(default_factory=lambda: np.zeros(1))
    _weight: float = 0.0

    def add(self, step: Step) -> None:
        self.age += 1
        self.support += step.evidence
        self.most_support = max(self.most_support, self.support)
        if len(step.onsets) and self.age <= self.pace.onset_window:
            total = step.onsets.sum() + 1e-30
            self.onsets = self.onsets + step.onsets
            self._log_shares = self._log_shares + total * np.log(step.onsets / total + _LEAST_SHARE)
        if self.blends:
            self._weight *= 1 - 1 / self.pace.blend_memory
        elif self.age <= self.pace.longest_heard:
            self.powers.append(step.power)
        else:
            return
        weight = (max(step.evidence, 0.0) + 0.01) * math.sqrt(self.age)  # its start is the least telling part
        self._weight += weight
        self.pattern = self.pattern + weight / self._weight * (step.pattern - self.pattern)

    @property
    def onset_log_odds(self) -> Floats:
        """(moves,): how the onset detector names it, against its first choice."""
        mean = self._log_shares / (self.onsets.sum() + 1e-30)
        return mean - mean.max()
