"""A burst's course: how each channel's power rises and falls. It tells a snap or a double pinch from a held shape."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from muscleinput.common.arrays import Floats

_TERMS = 3  # of a cosine series: a slope, a hump, and two humps
_FREEDOM = 3.0  # few degrees of it give heavy tails: a move's timing varies more than its pattern does


def course(power: Floats) -> Floats:
    """From log power of (..., steps, channels) to (..., features)."""
    return (_cosines(power.shape[-2]) @ power).reshape(*power.shape[:-2], -1)


@cache
def _cosines(steps: int) -> Floats:
    return np.cos(np.pi * np.arange(1, _TERMS + 1)[:, None] * (np.arange(steps) + 0.5) / steps) / steps


@dataclass(frozen=True, eq=False)
class Courses:
    ages: Floats  # (ages,): steps since a burst began, rising from 1
    means: Floats  # (ages, moves, features): of each move's course up to that age
    whiteners: Floats  # (ages, features, features)

    def log_likelihood(self, powers: list[Floats]) -> Floats:
        """(moves,), up to a constant, from each step's log power."""
        index = int(self.ages.searchsorted(len(powers), "right")) - 1
        offsets = (course(np.array(powers[: int(self.ages[index])])) - self.means[index]) @ self.whiteners[index]
        return -_FREEDOM / 2 * np.log((offsets * offsets).sum(axis=1) + 1e-9)
