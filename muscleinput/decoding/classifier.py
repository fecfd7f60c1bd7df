"""Everything that a model has learnt about presses."""

from dataclasses import dataclass
from itertools import compress

import numpy as np

from muscleinput.common.arrays import Floats
from muscleinput.decoding.activity import ActivityDetector
from muscleinput.decoding.adaptation import Patterns
from muscleinput.decoding.courses import Courses, course
from muscleinput.decoding.force import ForceScale
from muscleinput.decoding.onsets import OnsetDetector, channel_stride


@dataclass(frozen=True, eq=False)
class Classifier:
    """A move is one finger, gesture or chord, or else a kind of ordinary movement, which has no members."""

    names: tuple[str, ...]
    members: Floats  # (moves, names): 1 where the move includes that name
    durations: Floats  # (moves,): seconds that a short one lasts
    blends: bool  # whether moves run into each other with no rest between
    activity: ActivityDetector
    onsets: OnsetDetector | None  # None where moves blend, or a network names them
    patterns: Patterns
    courses: Courses | None  # None where moves blend
    force: ForceScale
    reach: Floats  # (names,): the mean peak score that its own bursts got in cross-validation

    @property
    def moves(self) -> list[tuple[str, ...]]:
        """Those that have members, which come first."""
        return [tuple(compress(self.names, row)) for row in self.members if row.any()]

    def check(self, channels: int) -> None:
        """Raise ValueError for what only a burst would meet."""
        if self.onsets and self.onsets.perceptron.weights[-1].shape[1] != 2 + 2 * len(self.moves):
            raise ValueError("its onset detector is for other moves")
        terms = len(course(np.zeros((1, channels))[:, :: channel_stride(channels)]))
        if self.courses and (self.courses.means.shape[2], self.courses.ages[0]) != (terms, 1):
            raise ValueError("its courses are for other channels")
