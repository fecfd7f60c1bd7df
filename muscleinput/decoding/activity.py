"""Is any finger or gesture under way? Which one is a separate question, so that loudness need not answer it."""

from dataclasses import dataclass

import numpy as np

from muscleinput.common.arrays import Floats
from muscleinput.decoding.perceptron import Perceptron
from muscleinput.signal.features import Features

_LINEAR_SHARE = 0.4  # of the log odds; the two err on different steps, so nearly even shares do best
SUREST_LOG_ODDS = 8.0  # neither is to be believed beyond this
_LOG_ODDS_PER_EVIDENCE = 4.0  # so that a step counts in full only when it is all but certain


def perceptron_inputs(power: Floats) -> Floats:
    """From (steps, speeds, channels). The sorted half stays the same when the band turns."""
    return np.concatenate([power, np.sort(power, axis=2)], axis=2).reshape(len(power), -1)


def linear_inputs(features: Features) -> Floats:
    power, pattern = features
    return np.concatenate([power.reshape(len(power), -1), pattern[:, : pattern.shape[1] // 2]], axis=1)


def as_evidence(log_odds: Floats) -> Floats:
    """From -1 (surely nothing) to 1 (surely a press)."""
    return np.tanh(log_odds / _LOG_ODDS_PER_EVIDENCE)


@dataclass(frozen=True, eq=False)
class ActivityDetector:
    """A perceptron, which learns the shape of a burst, beside a linear discriminant, which needs few examples."""

    perceptron: Perceptron
    linear_weights: Floats  # (inputs, classes); the first `idle_classes` are no press
    linear_bias: Floats
    idle_classes: int

    def evidence(self, features: Features) -> Floats:
        """For each step."""
        classes = linear_inputs(features) @ self.linear_weights + self.linear_bias
        idle, active = np.logaddexp.reduceat(classes, [0, self.idle_classes], axis=1).T
        both = np.array([self.perceptron(perceptron_inputs(features.power))[:, 0], active - idle])
        return as_evidence(np.dot([1 - _LINEAR_SHARE, _LINEAR_SHARE], both.clip(-SUREST_LOG_ODDS, SUREST_LOG_ODDS)))
