"""Follow each burst of activity, and score every finger and gesture while it lasts."""

import math
from dataclasses import dataclass
from itertools import compress

import numpy as np

from muscleinput.arrays import Floats
from muscleinput.decoding.force import ForceScale
from muscleinput.decoding.gate import Gate
from muscleinput.decoding.votes import Votes
from muscleinput.decoding.wearing import Patterns, Wearing
from muscleinput.signal.electrodes import Dead
from muscleinput.signal.frontend import SignalSpec

TAP_SECONDS = 0.25
_PATIENCE_SECONDS, _PATIENCE_POWER, _LONGEST_PATIENCE = 0.047, 0.85, 0.7
_RELEASE_SECONDS, _RELEASE_GROWTH, _LONGEST_GROWTH = 0.03, 0.03, 3.0  # a long hold survives a longer dip
_TRUST = 0.2  # in a pattern after 0.1 s; steps overlap, so they are far from independent
_LONGEST_MEAN_SECONDS = 3.0
_CHORD_MEMORY_SECONDS = 0.25
_REJECT_NOVELTY = 8.0
_REST_STEPS_TO_ARM = 5


@dataclass(frozen=True, eq=False)
class Classifier:
    """A move is one finger, gesture or chord, or else a kind of ordinary movement, which has no members."""

    names: tuple[str, ...]
    members: Floats  # (moves, names): 1 where the move includes that name
    durations: Floats  # (moves,): seconds that a short one lasts
    blends: bool  # whether moves run into each other with no rest between
    gate: Gate
    patterns: Patterns
    force: ForceScale

    @property
    def moves(self) -> list[tuple[str, ...]]:
        """Those that have members, which come first."""
        return [tuple(compress(self.names, row)) for row in self.members if row.any()]


class Scorer:
    """Scores never depend on thresholds, so the tuner can try any of those on one pass of scores."""

    def __init__(self, classifier: Classifier, spec: SignalSpec, votes: Votes | None = None) -> None:
        self.wearing = votes or Wearing(classifier.patterns, spec.channels)
        self._classifier = classifier
        self._step = spec.step_seconds
        slowness = np.maximum(1, classifier.durations / TAP_SECONDS)
        # A move that is always held for long can afford to gather more evidence than a tap.
        self._patience = np.minimum(_PATIENCE_SECONDS * slowness**_PATIENCE_POWER, _LONGEST_PATIENCE)
        self._least_patience = float(self._patience.min())
        self._release = _RELEASE_SECONDS * float(np.median(slowness)) ** 0.3
        self._worth_learning = max(1.5 * self._patience.min(), 0.25 * classifier.durations.min())
        self._memory = max(_CHORD_MEMORY_SECONDS, self._patience.min())
        self._idle = [0.0] * len(classifier.names)
        self._mean: Floats = np.zeros(1)
        self.restart()

    def restart(self) -> None:
        """Score nothing until the hand has been seen at rest, so that a gap in mid-press causes no press."""
        self._rest_wanted = _REST_STEPS_TO_ARM
        self._end_burst()

    def _end_burst(self) -> None:
        self.age = 0.0  # seconds since the burst began; 0 between bursts
        self._support = self._most_support = self._doubt = self._weight = 0.0

    def steps_to_reach(self, threshold: float, *, afresh: bool) -> int:
        """The fewest in which any score could; with `afresh`, in the burst after this one.

        Evidence lies between -1 and 1, and a score is under what its support allows.
        """
        needed = -self._least_patience * math.log1p(-min(threshold, 0.999))
        if afresh:
            return self._steps_for(min(self._support, self._release - self._doubt)) + self._steps_for(needed)
        return self._steps_for(needed - self._support)

    def _steps_for(self, seconds: float) -> int:
        return max(1, math.ceil(seconds / self._step - 1e-6))

    def step(self, evidence: float, pattern: Floats, dead: Dead) -> list[float]:
        """A score for each name. All are 0 between bursts, and only then."""
        if self._rest_wanted:
            self._rest_wanted = self._rest_wanted - 1 if evidence < 0 else _REST_STEPS_TO_ARM
            return self._idle
        if not self.age and evidence <= 0:
            return self._idle
        self.age += self._step
        self._support += evidence * self._step
        self._most_support = max(self._most_support, self._support)
        # Only clear rest ends a burst quickly; an unsure dip counts for little.
        self._doubt = max(0.0, self._doubt - (evidence if evidence > 0 else evidence**3) * self._step)
        if self._support <= 0 or self._doubt > self._release + _RELEASE_GROWTH * min(self._support, _LONGEST_GROWTH):
            if self._most_support > self._worth_learning and not self._classifier.blends:
                self.wearing.learn(self._mean)
            self._end_burst()
            return self._idle
        self._average(evidence, pattern)
        self.wearing.leave_out(dead)
        heard = min(self._support, 2 * self._memory) if self._classifier.blends else self._support
        odds, novelty = self.wearing.odds(self._mean, _TRUST * math.sqrt(heard / 0.1))
        familiar = 1 / (1 + (novelty / _REJECT_NOVELTY) ** 4)
        scores = (odds * np.expm1(-self._support / self._patience)) @ self._classifier.members
        return [min(1.0, 1e-9 - familiar * score) for score in scores.tolist()]

    def _average(self, evidence: float, pattern: Floats) -> None:
        """The burst's mean pattern, in which its uncertain start counts for less."""
        if self._classifier.blends:
            self._weight *= 1 - self._step / self._memory
        elif self.age > _LONGEST_MEAN_SECONDS:
            return
        weight = (max(evidence, 0.0) + 0.01) * math.sqrt(self.age)
        self._weight += weight
        self._mean = self._mean + weight / self._weight * (pattern - self._mean)
